"""The aliasing lab in the window."""
