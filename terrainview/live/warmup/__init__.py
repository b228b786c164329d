"""Compiling shaders before they are needed, and without freezing the window."""
