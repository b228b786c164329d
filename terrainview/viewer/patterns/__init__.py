"""A user's pattern in the viewer: watching its file, asking before it runs, and its controls."""
