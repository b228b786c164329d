"""A flight as a video: drawing its frames, labelling them, and encoding them."""
