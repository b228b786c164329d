"""The loop for a GPU: every frame is drawn whole, and nothing waits for the GPU."""
