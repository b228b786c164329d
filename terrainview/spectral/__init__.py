"""Spectral textures: tiles, layer stacks and fitting."""
