"""What a frame is: the request, its buffers, and the contract of a pass."""
