"""The height field, its quadtree and picking."""
