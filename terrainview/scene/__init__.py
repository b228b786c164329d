"""The scene, its file, the presets and undo history."""
