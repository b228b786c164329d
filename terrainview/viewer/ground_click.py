"""Asking the user for a point of the ground."""

from collections.abc import Callable

from imgui_bundle import imgui

from terrainview.arrays import Float64
from terrainview.viewer.app import App


def clicked_picture(app: App) -> bool:
    released = app.hovering and imgui.is_mouse_released(0)
    return released and not imgui.internal.is_mouse_drag_past_threshold(0)


class GroundClick:
    """Waits for one click on the picture. A drag still aims the camera meanwhile."""

    def __init__(self, app: App) -> None:
        self.asked: Callable[[Float64], None] | None = None
        self._app = app

    def toggle(self, take: Callable[[Float64], None]) -> None:
        """Start waiting on behalf of `take`, or stop."""
        self.asked = None if self.asked == take else take

    def update(self, prompt: str) -> None:
        """Call it in every frame."""
        app = self._app
        if imgui.is_key_pressed(imgui.Key.escape):
            self.asked = None
        if self.asked is None or not app.hovering:
            return
        imgui.set_mouse_cursor(imgui.MouseCursor_.hand)
        imgui.set_tooltip(f"{prompt} Esc cancels.")
        if not clicked_picture(app):
            return
        point = app.ground_at(*app.mouse)
        if point is None:
            app.notices.info("That is sky. Click the ground.")
        else:
            take, self.asked = self.asked, None
            take(point)
