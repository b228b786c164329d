"""OpenGL plumbing that knows nothing of terrain."""
