"""Writing grids and meshes."""
