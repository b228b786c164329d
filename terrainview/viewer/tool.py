"""How a feature plugs into the window. `tools.py` lists those that do."""

from terrainview.viewer.app import App
from terrainview.viewer.hooks import Command, Hooks

__all__ = ["Command", "Tool"]


class Tool(Hooks):
    def __init__(self, app: App) -> None:
        self.app = app
