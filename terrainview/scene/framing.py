"""Fitting a scene to a heightmap: its camera, materials, fine octaves, air and sea."""

import math
import os
from collections.abc import Collection
from typing import TypeVar

import msgspec
import numpy as np

from terrainview.errors import InputError
from terrainview.formats.heightmap import AUTOMATIC, Facts
from terrainview.formats.progress import Progress, unreported
from terrainview.formats.walls import MANY_WALLS
from terrainview.scene.borders import (
    borders_on,
    moved_borders,
    replace_within_range,
    within_range,
)
from terrainview.scene.overview import WIDEST_LANDSCAPE, framing_camera
from terrainview.settings import keys
from terrainview.settings.heightmap import Look
from terrainview.settings.root import Settings
from terrainview.settings.terrain import Terrain
from terrainview.settings.view import Camera
from terrainview.terrain.field import Field, field_of
from terrainview.terrain.heightmap_surface import HeightmapSurface, heightmap_surface
from terrainview.terrain.looks import drape_on, land_points, scatter

S = TypeVar("S", bound=Settings)

_FINEST_CELL = 0.04  # metres; the spectral layers carry on from here
_PERSISTENCE = 0.47  # a little under equal slopes: real ground is smoother close up
_DETAIL_SLOPES = (0.02, 0.12)  # root-mean-square, of the first octave
_CLEAR_DISTANCE = 5000.0  # metres; the air thins for a map seen from farther away
_CLOUD_CLEARANCE = 1500.0  # metres
_SEA_CLARITY = 4.0  # metres; the shallows show, and a bed 30 m down does not
_FINE_CELL = 8.0  # metres; a finer survey shows the ground itself, and gets no octaves
# Mountains are this many metres high, and a tenth of them is steeper than this.
_MOUNTAIN_RELIEF, _MOUNTAIN_SLOPE = 500.0, 0.25
_SEEN_CELLS = 128  # from a map's middle to its edge; finer slopes do not show in the first picture
_SAME_SHAPE = 0.03  # between the aspect ratios of a map and of a picture that lies on it
# Maps are lit from the north-west: light from below the page makes ridges look like valleys.
_MAP_LIGHT: dict[str, object] = {
    "sun.azimuth": 315.0,
    "sun.elevation": 35.0,
    "sun.shadows": False,
    "clouds.enabled": False,
    "sky.aerial": 0.0,
}
_TOWN_LIGHT: dict[str, object] = {
    "sun.azimuth": 235.0,
    "sun.elevation": 48.0,
    "sun.shadows": True,
}  # on the walls in view


def open_heightmap(
    scene: S,
    path: str | os.PathLike[str],
    progress: Progress = unreported,
    chosen: Collection[str] = (),
) -> S:
    """Put a file's ground, read with `scene.heightmap`, under a scene's light and materials.

    The `AUTOMATIC` keys, the look and the drape come from the data, unless `chosen` names them.
    """
    name = os.fspath(path)
    name = name if "://" in name else os.path.abspath(name)  # noqa: PTH100 (a link keeps its name)
    heightmap = heightmap_surface(name, scene.heightmap, progress, AUTOMATIC - {*chosen})
    facts = heightmap.facts
    look = scene.heightmap.look if "look" in chosen else first_look(heightmap)
    choices = {key: getattr(facts.options, key) for key in AUTOMATIC} | {
        "look": look,
        "hillshade": float(look != "natural"),
        "drape": "" if "drape" in chosen else _fitting_photo(heightmap),
    }
    ground = {
        "terrain": _detail(heightmap),
        "terrain.heightmap": name,
        **{f"heightmap.{key}": choices[key] for key in choices if key not in chosen},
        "camera": framing_camera(heightmap),
        "water.enabled": facts.has_coast,
        "water.level": 0.0 if facts.has_sea else within_range("water.level", facts.min),
        "water.clarity": _SEA_CLARITY if facts.has_sea else scene.water.clarity,
        "rocks.placed": (),
        "bookmarks": (),
    }
    bare = {"trees.enabled": False, "underfoot.enabled": False}  # the map shows only its own data
    opened = keys.replace(_lit_like(keys.replace(scene, ground), scene), bare)
    if look == "natural":
        return opened
    return keys.replace(opened, _MAP_LIGHT | (_TOWN_LIGHT if facts.walls > MANY_WALLS else {}))


def first_look(heightmap: HeightmapSurface) -> Look:
    """Grass, rock and snow suit the Earth's mountains, and hide what any other place is like."""
    facts = heightmap.facts
    if facts.body != "Earth":
        return "grey"
    if (facts.has_sea and not facts.has_coast) or 2 * max(heightmap.half_extent) > WIDEST_LANDSCAPE:
        return "relief"
    if facts.is_guess or facts.min == facts.max:  # a picture is of no place
        return "natural"
    x, z = land_points(heightmap)
    heights, east, south = heightmap.sample(x, z, max(heightmap.half_extent) / _SEEN_CELLS)
    dry = heights >= (0 if facts.has_sea else -np.inf)
    relief = facts.max - max(facts.min, 0)
    steep = np.percentile(np.hypot(east, south)[dry], 90) if dry.any() else 0
    is_built = facts.walls > MANY_WALLS
    if relief > _MOUNTAIN_RELIEF and steep > _MOUNTAIN_SLOPE and not is_built:
        return "natural"
    has_depths = facts.has_sea and facts.sea != "flat"
    return "survey" if (_is_survey(heightmap) or facts.level_water) and not has_depths else "relief"


def _is_survey(heightmap: HeightmapSurface) -> bool:
    facts = heightmap.facts
    is_measured = not facts.is_guess and (facts.place is not None or all(facts.options.spacing))
    return facts.walls > MANY_WALLS or (is_measured and max(facts.file_spacing) < _FINE_CELL)


def _fitting_photo(heightmap: HeightmapSurface) -> str:
    """The picture that came with a map, if it is placed on it or has its shape."""
    facts, (east, south) = heightmap.facts, heightmap.half_extent
    try:
        drape = drape_on(facts, facts.photo) if facts.photo else None
    except InputError:
        return ""
    if drape is None or drape.is_georeferenced:
        return facts.photo
    rows, columns, _ = drape.pixels.shape
    shapes = (east / south, facts.width / facts.height)
    return facts.photo * any(abs(columns / rows / shape - 1) < _SAME_SHAPE for shape in shapes)


def with_preset(scene: S, preset: Settings) -> S:
    """A heightmap's scene with a preset's light and materials."""
    kept = {"enabled": scene.water.enabled, "level": scene.water.level}
    if scene.heightmap.sea:
        kept["clarity"] = scene.water.clarity
    changes = {"water": msgspec.structs.replace(preset.water, **kept), "heightmap.look": "natural"}
    return _lit_like(keys.replace(scene, changes), preset)


def with_sea(scene: S, facts: Facts, is_sea: bool) -> S:
    """Flood the ground below zero, or leave it dry. A floor with no land is only tinted."""
    water = {"level": 0.0, "clarity": _SEA_CLARITY} if is_sea else {}
    is_drawn = is_sea and (facts.sea != "deep" or scene.heightmap.look == "natural")
    return keys.replace(scene, {"heightmap.sea": is_sea, "water": {"enabled": is_drawn, **water}})


def _lit_like(scene: S, model: Settings) -> S:
    """The model's sun, air, clouds, materials and plants, fitted to the scene's heightmap."""
    heightmap = field_of(scene).heightmap
    assert heightmap is not None
    changes = borders_on(model, scene) | _air(model, heightmap, framing_camera(heightmap))
    sections = ("materials", "pattern", "sun", "sky", "clouds", "trees", "underfoot")
    scene = keys.replace(scene, {key: getattr(model, key) for key in sections})
    return replace_within_range(scene, changes)


def without_heightmap(scene: S, preset: Settings) -> S:
    """A scene's materials and light on a preset's ground, under its air and from its camera."""
    sections = ("terrain", "heightmap", "camera", "sky", "clouds", "water")
    scene = replace_within_range(scene, borders_on(scene, preset))
    return keys.replace(scene, {key: getattr(preset, key) for key in sections})


def rescaled(scene: S, before: Facts, after: Facts) -> S:
    """Keep the view, the materials and the detail in their places when a map changes its scale."""
    east, south = (
        after.spacing[axis] * (new - 1) / (before.spacing[axis] * (old - 1))
        for axis, old, new in ((0, before.width, after.width), (1, before.height, after.height))
    )
    relief = before.max - before.min
    gain = (after.max - after.min) / relief if relief and after.max > after.min else 1.0
    offset = after.min - gain * before.min
    x, y, z = scene.camera.position
    headroom = max(y - before.max, 0.0)  # keeps the angle of a view from above
    y = gain * (y - headroom) + offset + headroom * max(east, south)
    cell = max(after.spacing) / max(before.spacing)
    changes = {
        **moved_borders(scene, gain, offset),
        "water.level": 0.0 if after.has_sea else gain * scene.water.level + offset,
        "camera.view_distance": scene.camera.view_distance * max(east, south),
        "clouds.altitude": scene.clouds.altitude + max(after.max, y) - before.max - headroom,
        "terrain.amplitude": scene.terrain.amplitude * gain * cell / max(east, south),
        "terrain.wavelength": scene.terrain.wavelength * cell * (1 if cell == 1 else 1 - 1e-12),
    }
    scene = keys.replace(scene, {"camera.position": np.clip((x * east, y, z * south), -1e9, 1e9)})
    return replace_within_range(scene, changes)


def _detail(heightmap: HeightmapSurface) -> Terrain:
    """Octaves that start where the data ends, and carry on the fall of its own spectrum."""
    cell = within_range("terrain.wavelength", max(heightmap.spacing))
    x, z = land_points(heightmap)
    fine, coarse = (heightmap.sample(x, z, cell * width)[0] for width in (1, 4))
    # The data's last two octaves are each about twice as high as the one that follows.
    wanted = 1.5 * float(np.median(np.abs(fine - coarse))) / math.hypot(2, 4)
    unit = Terrain(octaves=1, amplitude=1.0, wavelength=cell, persistence=_PERSISTENCE)
    height, east, south = Field(unit, 0.0, None).sample(*scatter((50 * cell, 50 * cell)))
    least, most = np.divide(_DETAIL_SLOPES, math.hypot(east.std(), south.std()))
    amplitude = float(np.clip(wanted / height.std(), least, most))
    octaves = 1 + math.ceil(math.log(cell / _FINEST_CELL, unit.lacunarity))
    return Terrain(
        octaves=int(within_range("terrain.octaves", octaves)),
        amplitude=within_range("terrain.amplitude", float(f"{amplitude:.3g}"))
        * (not _is_survey(heightmap)),
        wavelength=cell,
        persistence=_PERSISTENCE,
    )


def _air(scene: Settings, heightmap: HeightmapSurface, camera: Camera) -> dict[str, object]:
    """Clear enough to see the whole map, with the clouds above both it and the camera."""
    distance = math.dist(camera.position, (0.0, heightmap.low, 0.0))
    clouds = max(heightmap.high, camera.position[1]) + _CLOUD_CLEARANCE
    lowest = max(heightmap.facts.min, 0.0) if heightmap.facts.has_sea else heightmap.facts.min
    fits = clouds <= within_range("clouds.altitude", clouds)
    return {
        "sky.altitude": max(scene.sky.altitude - lowest, 0.0),
        "sky.aerial": scene.sky.aerial * min(_CLEAR_DISTANCE / distance, 1.0),
        "clouds.enabled": scene.clouds.enabled and fits,
        "clouds.altitude": round(clouds if fits else heightmap.high + _CLOUD_CLEARANCE, -2),
    }
