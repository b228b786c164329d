"""GPU data that outlives a frame."""
