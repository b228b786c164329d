"""The picture of a window, frame after frame: one loop for a GPU, and one for a software driver."""
