"""GLSL as text: its tokens, and the reading of a user's pattern. Nothing here needs OpenGL."""
