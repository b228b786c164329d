"""Reading and writing heightmaps, images and meshes."""
