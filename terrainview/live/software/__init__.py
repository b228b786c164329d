"""The loop for a software driver: key frames, drawn in slices and warped to the camera."""
