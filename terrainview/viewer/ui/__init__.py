"""Dear ImGui on moderngl and pyglet, and the widgets that the panels share."""
