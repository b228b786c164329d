"""Choosing the mesh: for one picture, or for a stream of them."""
