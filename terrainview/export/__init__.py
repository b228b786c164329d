"""Baking a region for other programs."""
