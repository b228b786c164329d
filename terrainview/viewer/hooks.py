"""What the window asks of a feature. A feature subclasses `Tool`, which adds the app."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import moderngl

from terrainview.scene.scene import Scene
from terrainview.settings.view import Camera


@dataclass(frozen=True)
class Command:
    """An action. One with `keys`, such as "V" or "Ctrl+Shift+S", is listed by F1."""

    label: str
    run: Callable[[], object]
    keys: str = ""
    in_file_menu: bool = False
    group: Literal["Camera", "Window", "Lab", "Scene"] = "Scene"  # its heading in that list

    @property
    def shown_keys(self) -> str:
        """The first of its chords, as this platform's keyboard has it."""
        first = self.keys.partition(" or ")[0]
        return first.replace("Ctrl", "Cmd") if sys.platform == "darwin" else first


class Hooks:
    """Hooks that do nothing; override those that the feature needs."""

    tab_title = ""  # a tool with a title gets a tab of the panel

    def commands(self) -> list[Command]:
        """Asked once, at the start."""
        return []

    def housekeep(self) -> None:
        """About ten times a second, also while no frames are drawn."""

    def update(self, dt: float) -> None:
        """Start of each frame. Frames stop unless `app.wake()` or `app.repaint()` is called."""

    def flown(self, before: Camera, dt: float) -> None:
        """Keys and pointer have had this frame's turn, and found the camera at `before`."""

    def pointer(self) -> bool:
        """The pointer is on the picture or dragging from it. True keeps it from the camera."""
        return False

    def drop(self, path: Path) -> bool:
        """A file was dropped at `app.mouse`. True takes it; else it is opened as a scene."""
        return False

    def drop_together(self, paths: list[Path]) -> bool:
        """Several files were dropped at once. True takes them all; else `drop` gets the first."""
        return False

    def needs_true_pixels(self) -> bool:
        """True has every pixel that is shown drawn in every frame: none is warped or stretched."""
        return False

    def compose(self, scene: Scene, size: tuple[int, int]) -> moderngl.Texture | None:
        """The picture in linear colour, in place of the plain one. Asked when it is stale."""
        return None

    def tab(self) -> None:
        """The widgets of this tool's tab."""

    def terrain_controls(self) -> None:
        """Sections of the Ground tab, before the octaves if there is a heightmap."""

    def material_controls(self, key: str) -> None:
        """Widgets for the selected material, such as `materials.0`, in its section."""

    def tile_controls(self, key: str) -> None:
        """Widgets for a tile: `materials.0.tile`, `clouds.tile` or a layer's (maybe None)."""

    def world_controls(self) -> None:
        """Sections at the end of the World tab."""

    def view_controls(self) -> None:
        """Sections of the View tab, after the bookmarks."""

    def overlay(self) -> None:
        """Windows of its own and drawing over the picture, with or without the panel."""

    def release(self) -> None:
        """Free GL objects at the end."""
