"""The passes of one frame, and the offscreen renderer."""
