"""The video dialog's choices, and the film that they make of what the window shows."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal, TypeAlias

from terrainview.export.video.encoders import FORMATS
from terrainview.export.video.film import Film, checked_size, frames_in
from terrainview.export.video.shot import Shot, Side, named_sides
from terrainview.lab.flights import FRAME_RATE
from terrainview.lab.routes import at_rest, route_of
from terrainview.scene.scene import Scene
from terrainview.settings.declare import Section, about, number
from terrainview.settings.view import LONGEST_FLIGHT
from terrainview.viewer.app import App
from terrainview.viewer.lab import options
from terrainview.viewer.lab.state import LabState
from terrainview.viewer.quality import TIERS

SUFFIXES = {kind.title: suffix for suffix, kind in FORMATS.items()}
_FINEST = TIERS["high"]
_Seconds: TypeAlias = Annotated[
    float,
    number(0.1, LONGEST_FLIGHT, "A path is flown faster or slower to fit.", "s", slider=(1, 60)),
]


class Choices(Section, frozen=True):
    format: Annotated[
        Literal["MP4", "WebM", "GIF", "WebP"],
        about("MP4 plays everywhere. GIF and WebP loop in a page as pictures, and are far larger."),
    ] = "MP4"
    size: Annotated[
        Literal["window", "640x360", "1280x720", "1920x1080", "3840x2160"],
        about("In pixels. Aliasing shows best in a video that is played at its own size."),
    ] = "1280x720"
    fps: Annotated[int, number(1, 240, "Frames a second.", slider=(10, 60))] = FRAME_RATE
    seconds: _Seconds | None = None
    stand_still: Annotated[
        bool, about("Film the present view and no flight: for creep, waves or clouds.")
    ] = False
    run_clock: Annotated[bool, about("Waves and clouds move.")] = True
    fine_detail: Annotated[
        bool, about("The triangles, shadows, trees and taps of the highest tier. Slower to draw.")
    ] = False


def film_of(app: App, lab: LabState, choices: Choices, path: Path) -> Film:
    """Nothing in it depends on this machine's speed."""
    scene = app.shown.replace({"filter": app.filter_without_tier})
    if choices.fine_detail:
        scene = scene.replace({"filter.taps": max(scene.filter.taps, _FINEST.taps)})
    width, height = app.size if choices.size == "window" else map(int, choices.size.split("x"))
    size = checked_size(path, (width, height), choices.fps)
    route = at_rest(scene.camera) if choices.stand_still else route_of(scene, choices.seconds)
    frames = frames_in(choices.seconds or route.seconds, choices.fps)
    shot = replace(_shot(app, lab, scene), detail=_FINEST.detail if choices.fine_detail else 1.0)
    creep = lab.options.creep_speed if lab.options.creep else 0.0
    return Film(scene, route, size, frames, choices.fps, shot, creep, choices.run_clock)


def _shot(app: App, lab: LabState, scene: Scene) -> Shot:
    shown, named = lab.options, named_sides(scene)

    def side(name: options.Side) -> Side:
        if name == options.SECOND:
            return Side(lab.second.name, other=lab.second.beside(scene)[1])
        if name == options.OWN:
            two_scenes = options.SECOND in (shown.first, shown.second)
            return Side(app.origin.name) if two_scenes else named["scene"]
        if name == "reference":
            return replace(named[name], samples=shown.samples)
        return named[name.lower().replace(" ", "")]

    sides: tuple[Side] | tuple[Side, Side] = (Side(),)
    if shown.layout != "single":
        left, right = map(side, shown.sides)
        sides = (left, right) if shown.layout == "split" else (left,)
    return Shot(
        sides, shown.divider, shown.view, shown.heat_range if shown.heat else None, lab.frozen
    )
