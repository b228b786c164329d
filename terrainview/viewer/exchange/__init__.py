"""Heightmaps in, and regions out."""
