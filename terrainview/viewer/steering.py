"""Turns keys and drags into camera motion."""

import math

import msgspec
from imgui_bundle import imgui

from terrainview.settings.view import Camera
from terrainview.viewer.app import App
from terrainview.viewer.flight import BOOST
from terrainview.viewer.notices import EXPECTED

CONTROLS = (
    ("W A S D, arrows", "Move"),
    ("Q / E", "Down / up"),
    ("Shift", "Boost"),
    ("Drag", "Look around"),
    ("Wheel", "Change speed"),
    ("Double-click", "Fly to that point"),
)
_LOOK = 1.5  # fields of view for a drag across the picture's height

_Key = imgui.Key
_AXES = (
    ((_Key.d, _Key.right_arrow), (_Key.a, _Key.left_arrow)),
    ((_Key.e, _Key.page_up), (_Key.q, _Key.page_down)),
    ((_Key.w, _Key.up_arrow), (_Key.s, _Key.down_arrow)),
)


class Steering:
    def __init__(self, app: App) -> None:
        self._app = app
        self._looking = False
        self._origin = app.origin

    def update(self, dt: float) -> None:
        app, flight = self._app, self._app.flight
        if app.origin is not self._origin:  # another scene, with a view of its own
            self._origin, flight.walking = app.origin, False
            flight.stop()
        captured = app.hovering and any(tool.pointer() for tool in app.tools)
        before = camera = app.scene.camera
        try:
            if app.hovering and not captured:
                camera = self._follow_pointer(camera)
            else:
                self._looking = False
            camera = flight.step(camera, self._push(), dt, app.floor)
        except EXPECTED:
            flight.stop()  # the ground cannot be read, and the picture says why
        if camera != app.scene.camera:
            app.history.drift(msgspec.structs.replace(app.scene, camera=camera))
        for tool in app.tools:
            tool.flown(before, dt)
        if flight.moving:
            app.wake()

    def _follow_pointer(self, camera: Camera) -> Camera:
        app, io = self._app, imgui.get_io()
        if io.mouse_wheel:
            app.flight.turn_wheel(io.mouse_wheel)
        if imgui.is_mouse_double_clicked(0):
            self._looking = False
            point = app.ground_at(*app.mouse)
            if point is not None:
                app.flight.glide_to(camera, point, app.floor)
        elif imgui.is_mouse_clicked(0) or imgui.is_mouse_clicked(1):
            self._looking = True
        elif self._looking:
            self._looking = imgui.is_any_mouse_down()
            moved, degrees = io.mouse_delta, _LOOK * camera.fov / app.size[1]
            if moved.x or moved.y:
                return app.flight.look(camera, moved.x * degrees, -moved.y * degrees)
        return camera

    def _push(self) -> tuple[float, float, float]:
        io, down = imgui.get_io(), imgui.is_key_down
        if self._app.typing or io.key_ctrl or io.key_alt or io.key_super:
            return (0.0, 0.0, 0.0)
        right, up, forward = (any(map(down, more)) - any(map(down, less)) for more, less in _AXES)
        gain = (BOOST if io.key_shift else 1.0) / (math.hypot(right, up, forward) or 1.0)
        return (right * gain, up * gain, forward * gain)
