"""The panel, one file a subject."""
