"""The Rocks section, and placing rocks by clicking the ground."""

import math
import random

import numpy as np
from imgui_bundle import ImVec2, imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.arrays import Array
from terrainview.scene.scene import Scene
from terrainview.settings.describe import parameter
from terrainview.settings.rocks import MAX_ROCKS, Rock
from terrainview.terrain import pinhole
from terrainview.terrain.field import field_of
from terrainview.terrain.rocks import rock_spheres
from terrainview.viewer.app import App
from terrainview.viewer.ground_click import GroundClick, clicked_picture
from terrainview.viewer.tool import Tool
from terrainview.viewer.ui import fields, theme, widgets
from terrainview.viewer.ui.theme import em, packed

_APPARENT_RADIUS = 0.06  # of a new rock, in picture heights, so that it shows from anywhere
_RING = 1.4  # radii


def _position(point: Array) -> tuple[float, float]:
    return round(float(point[0]), 2), round(float(point[2]), 2)


class RockTool(Tool):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self.selected = 0
        self._click = GroundClick(app)
        self._listed = -1  # the last `app.panel_count` that had the section open

    def update(self, dt: float) -> None:
        app, asked = self.app, self._click.asked
        self._click.update("Click the ground.")
        if self._in_sight and not asked and clicked_picture(app):
            spots = enumerate(self._on_screen())
            hits = [(far, n) for n, (x, y, r, far) in spots if math.dist((x, y), app.mouse) < r]
            self.selected = min(hits)[1] if hits else self.selected

    @property
    def _in_sight(self) -> bool:
        """Whether the section is open, with rocks in it and a picture of them."""
        app = self.app
        listed = self._listed == app.panel_count
        return listed and self.selected < len(app.scene.rocks.placed) and not app.picture.fault

    def _move(self, point: Array) -> None:
        if self.selected < len(self.app.scene.rocks.placed):
            self.app.edit({f"rocks.placed.{self.selected}.position": _position(point)})

    def _add(self, point: Array) -> None:
        app, placed = self.app, self.app.scene.rocks.placed
        camera, limits = app.scene.camera, parameter(Rock, "radius")
        span = np.linalg.norm(point - camera.position) * pinhole.pixel_size(camera, (1, 1))
        radius = min(max(float(f"{span * _APPARENT_RADIUS:.2g}"), limits.low), limits.high)
        rock = Rock(_position(point), radius, seed=random.randrange(100_000))
        app.edit({"rocks.enabled": True, "rocks.placed": (*placed, rock)})
        self.selected = len(placed)

    def world_controls(self) -> None:
        app, rocks = self.app, self.app.scene.rocks
        if not widgets.section("Rocks", active=rocks.enabled and bool(rocks.placed)):
            return
        self._listed = app.panel_count
        count, adding = len(rocks.placed), self._click.asked == self._add
        label = f"{icons.ICON_FA_CIRCLE_PLUS}  Place a rock ({count} of {MAX_ROCKS})###place"
        help = "Then click the ground."
        if widgets.button(label, help, width=-1, enabled=count < MAX_ROCKS, lit=adding):
            self._click.toggle(self._add)
        if rocks.placed:
            self._selected_rock()
        with widgets.fold("All rocks", open=bool(rocks.placed)) as shown:
            if shown:
                self._material()
                fields.controls(app, "rocks", skip=("material",))

    def _material(self) -> None:
        app, key = self.app, "rocks.material"
        names, worn = [material.name for material in app.scene.materials], app.scene.rocks.material
        imgui.push_id(key)
        widgets.row("Material", "Which material they wear.", key)
        picked = widgets.combo("value", names, min(worn, len(names) - 1))
        if fields.reset_button(worn, fields.opened(app, key), parameter(Scene, key)):
            picked = fields.opened(app, key)
        imgui.pop_id()
        if picked is not None:
            app.edit({key: picked})

    def _selected_rock(self) -> None:
        app, placed = self.app, self.app.scene.rocks.placed
        self.selected = min(self.selected, len(placed) - 1)
        widgets.row("Rock", "The one to change, which is ringed. Or click it in the picture.")
        names = [
            f"{n}:  {widgets.metres(2 * rock.radius)} wide" for n, rock in enumerate(placed, 1)
        ]
        picked = widgets.combo("rock", names, self.selected)
        index = self.selected = self.selected if picked is None else picked
        fields.controls(app, f"rocks.placed.{index}")
        if widgets.button("Move", "Then click the ground.", lit=self._click.asked == self._move):
            self._click.toggle(self._move)
        imgui.same_line()
        if widgets.button("Fly to it"):
            with app.notices.catching():
                centre, reach = self._centres()[self.selected], 4 * placed[index].radius
                app.flight.glide_to(app.scene.camera, centre, app.floor, reach)
            app.wake()
        imgui.same_line()
        if widgets.button("Remove"):
            app.edit({"rocks.placed": placed[:index] + placed[index + 1 :]})

    def _centres(self) -> Array:
        scene = self.app.shown
        return rock_spheres(field_of(scene), scene.rocks.placed)[:, :3]

    def _on_screen(self) -> list[tuple[float, float, float, float]]:
        """Each rock's x, y and radius in pixels, and its depth. One not ahead has no radius."""
        camera, size = self.app.scene.camera, self.app.size
        places, pixel = (
            pinhole.project(camera, size, self._centres()),
            pinhole.pixel_size(camera, size),
        )
        return [
            (x, y, max(rock.radius / (far * pixel), em(0.3)) if far > 2 * rock.radius else 0, far)
            for (x, y, far), rock in zip(places.tolist(), self.app.scene.rocks.placed, strict=True)
        ]

    def overlay(self) -> None:
        if not self._in_sight:
            return
        x, y, radius, _ = self._on_screen()[self.selected]
        draw = imgui.get_background_draw_list()
        draw.push_clip_rect(ImVec2(0, 0), ImVec2(*self.app.size))
        draw.add_circle(ImVec2(x, y), _RING * radius, packed(theme.ACCENT, 0.8), thickness=em(0.1))
        draw.pop_clip_rect()
