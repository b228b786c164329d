"""The Rocks section, and placing rocks by clicking the ground."""

import random

import numpy as np
from imgui_bundle import ImVec2, imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.arrays import Array
from terrainview.render.rocks import rock_spheres
from terrainview.scene.scene import Scene
from terrainview.settings.describe import parameter
from terrainview.settings.rocks import MAX_ROCKS, Rock
from terrainview.terrain import lens
from terrainview.terrain.field import field_of
from terrainview.viewer.app import App
from terrainview.viewer.ground_click import GroundClick
from terrainview.viewer.tool import Tool
from terrainview.viewer.ui import fields, theme, widgets
from terrainview.viewer.ui.theme import em, packed

_APPARENT_RADIUS = 0.06  # of a new rock, in picture heights, so that it shows from anywhere


def _position(point: Array) -> tuple[float, float]:
    return round(float(point[0]), 2), round(float(point[2]), 2)


class RockTool(Tool):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self.selected = 0
        self._click = GroundClick(app)
        self._listed = -1  # the last `app.panel_count` that had the section open

    def update(self, dt: float) -> None:
        self._click.update("Click the ground.")

    def _move(self, point: Array) -> None:
        if self.selected < len(self.app.scene.rocks.placed):
            self.app.edit({f"rocks.placed.{self.selected}.position": _position(point)})

    def _add(self, point: Array) -> None:
        app, placed = self.app, self.app.scene.rocks.placed
        camera, limits = app.scene.camera, parameter(Rock, "radius")
        span = np.linalg.norm(point - camera.position) * lens.pixel_size(camera, (1, 1))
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
        widgets.row("Rock", "The one to change. It is ringed in the picture.")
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
                centre, reach = self._centre(), 4 * placed[index].radius
                app.flight.glide_to(app.scene.camera, centre, app.floor, reach)
            app.wake()
        imgui.same_line()
        if widgets.button("Remove"):
            app.edit({"rocks.placed": placed[:index] + placed[index + 1 :]})

    def _centre(self) -> Array:
        scene = self.app.shown
        return rock_spheres(field_of(scene), scene.rocks.placed)[self.selected, :3]

    def overlay(self) -> None:
        app, placed = self.app, self.app.scene.rocks.placed
        if self._listed != app.panel_count or self.selected >= len(placed) or app.picture.fault:
            return
        camera, rock = app.scene.camera, placed[self.selected]
        x, y, ahead = lens.project(camera, app.size, self._centre()).tolist()
        if ahead > 2 * rock.radius:
            radius = 1.6 * rock.radius / (ahead * lens.pixel_size(camera, app.size))
            draw = imgui.get_background_draw_list()
            draw.push_clip_rect(ImVec2(0, 0), ImVec2(*app.size))
            color = packed(theme.ACCENT, 0.8)
            draw.add_circle(ImVec2(x, y), max(radius, em(0.5)), color, thickness=em(0.1))
            draw.pop_clip_rect()
