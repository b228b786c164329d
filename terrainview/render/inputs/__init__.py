"""The uniforms of each shader library, made from a scene."""
