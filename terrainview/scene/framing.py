"""Fitting a scene to a heightmap: its camera, materials, fine octaves, air and sea."""

import math
import os
from typing import TypeVar

import numpy as np

from terrainview.arrays import Array
from terrainview.errors import InputError
from terrainview.formats.heightmap import Facts
from terrainview.formats.progress import Progress, unreported
from terrainview.settings import keys
from terrainview.settings.describe import parameter
from terrainview.settings.root import Settings
from terrainview.settings.terrain import Terrain
from terrainview.settings.view import Camera
from terrainview.terrain import pinhole
from terrainview.terrain.field import Field, field_of
from terrainview.terrain.heightmap_surface import HeightmapSurface, heightmap_surface

S = TypeVar("S", bound=Settings)

_PITCH, _FOV = -38.0, 45.0  # degrees
_PICTURE = (1300, 1000)  # the shape that the map must fit: a window less its panel
_FINEST_CELL = 0.04  # metres; the spectral layers carry on from here
_PERSISTENCE = 0.47  # a little under equal slopes: real ground is smoother close up
_DETAIL_SLOPES = (0.02, 0.12)  # root-mean-square, of the first octave
_LEAST_RELIEF = 700.0  # metres; lower hills do not reach the highest materials, such as snow
_CLEAR_DISTANCE = 5000.0  # metres; the air thins for a map seen from farther away
_CLOUD_CLEARANCE = 1500.0  # metres
_SEA_SHARE = 0.05
_EVERYWHERE = 9e4  # metres; a border beyond this is no border


def open_heightmap(scene: S, path: str | os.PathLike[str], progress: Progress = unreported) -> S:
    """Put a file's ground, read with `scene.heightmap`, under a scene's light and materials."""
    name = os.fspath(path)
    name = name if "://" in name else os.path.abspath(name)  # noqa: PTH100 (a link keeps its name)
    heightmap = heightmap_surface(name, scene.heightmap, progress)
    before = _placed_range(scene)
    low, relief = heightmap.facts.min, max(heightmap.facts.max - heightmap.facts.min, _LEAST_RELIEF)
    gain = relief / max(before[1] - before[0], 1.0)
    detail = _detail(heightmap)
    camera = framing_camera(heightmap)
    changes = {
        **_moved_altitudes(scene, gain, low - gain * before[0]),
        **_air(scene, heightmap, camera),
        **_sea(heightmap, detail),
        "rocks.placed": (),
        "bookmarks": (),
    }
    scene = keys.replace(scene, {"terrain": detail, "terrain.heightmap": name, "camera": camera})
    return _replace_within_range(scene, changes)


def without_heightmap(scene: S, preset: Settings) -> S:
    """A scene's materials and light on a preset's ground, under its air and from its camera."""
    (low, high), (new_low, new_high) = (_placed_range(each) for each in (scene, preset))
    gain = (new_high - new_low) / max(high - low, 1.0)
    sections = ("terrain", "heightmap", "camera", "sky", "clouds", "water")
    changes = _moved_altitudes(scene, gain, new_low - gain * low)
    scene = _replace_within_range(scene, changes)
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
        **_moved_altitudes(scene, gain, offset),
        "camera.view_distance": scene.camera.view_distance * max(east, south),
        "clouds.altitude": scene.clouds.altitude + max(after.max, y) - before.max - headroom,
        "terrain.amplitude": scene.terrain.amplitude * gain * cell / max(east, south),
        "terrain.wavelength": scene.terrain.wavelength * cell * (1 if cell == 1 else 1 - 1e-12),
    }
    scene = keys.replace(scene, {"camera.position": np.clip((x * east, y, z * south), -1e9, 1e9)})
    return _replace_within_range(scene, changes)


def framing_camera(heightmap: HeightmapSurface) -> Camera:
    """From the south and above, as near as shows the whole map."""
    east, south = heightmap.half_extent
    x, z = np.meshgrid(np.linspace(-east, east, 33), np.linspace(-south, south, 33))
    ground = np.stack([x, heightmap.sample(x, z)[0], z], axis=-1).reshape(-1, 3)
    ground = np.vstack([ground, [(side, heightmap.low, south) for side in (-east, east)]])
    axes = pinhole.basis(Camera(pitch=_PITCH))
    right, up, ahead = axes @ ground.T
    tall = 0.94 * math.tan(math.radians(_FOV / 2))  # leaves a margin
    wide = tall * _PICTURE[0] / _PICTURE[1]
    # The eye is where the frustum's planes, each pushed in until it touches the ground, meet.
    top, bottom = (up - tall * ahead).max(), (-up - tall * ahead).max()
    back = max((top + bottom) / (2 * tall), (np.abs(right) / wide - ahead).max())
    eye = (top - bottom) / 2 * axes[1] - back * axes[2]
    eye[1] = max(eye[1], heightmap.high + 2.0)
    farthest = float(np.linalg.norm(ground - eye, axis=1).max())
    return Camera(
        position=(0.0, round(float(eye[1]), 1), round(float(eye[2]), 1)),
        pitch=_PITCH,
        fov=_FOV,
        view_distance=_within_range("camera.view_distance", max(round(2 * farthest, -3), 5e4)),
    )


def _scatter(half_extent: tuple[float, float]) -> tuple[Array, Array]:
    x, z = np.random.default_rng(0).uniform(-1, 1, (2, 4096))
    return x * half_extent[0], z * half_extent[1]


def _placed_range(scene: Settings) -> tuple[float, float]:
    """The range that a scene's materials were placed for."""
    try:
        field = field_of(scene)
    except InputError:  # its heightmap is gone
        return 0.0, _LEAST_RELIEF
    if field.heightmap:
        facts = field.heightmap.facts
        return facts.min, max(facts.max, facts.min + _LEAST_RELIEF)
    reach = 4 * field.terrain.wavelength
    heights = field.height(*_scatter((reach, reach)))
    return float(heights.min()), float(heights.max())


def _detail(heightmap: HeightmapSurface) -> Terrain:
    """Octaves that start where the data ends, and carry on the fall of its own spectrum."""
    cell = _within_range("terrain.wavelength", max(heightmap.spacing))
    x, z = _scatter(heightmap.half_extent)
    fine, coarse = (heightmap.sample(x, z, cell * width)[0] for width in (1, 4))
    # The data's last two octaves are each about twice as high as the one that follows.
    wanted = 1.5 * float(np.median(np.abs(fine - coarse))) / math.hypot(2, 4)
    unit = Terrain(octaves=1, amplitude=1.0, wavelength=cell, persistence=_PERSISTENCE)
    height, east, south = Field(unit, 0.0, None).sample(*_scatter((50 * cell, 50 * cell)))
    least, most = np.divide(_DETAIL_SLOPES, math.hypot(east.std(), south.std()))
    amplitude = float(np.clip(wanted / height.std(), least, most))
    octaves = 1 + math.ceil(math.log(cell / _FINEST_CELL, unit.lacunarity))
    return Terrain(
        octaves=int(_within_range("terrain.octaves", octaves)),
        amplitude=_within_range("terrain.amplitude", float(f"{amplitude:.3g}")),
        wavelength=cell,
        persistence=_PERSISTENCE,
    )


def _moved_altitudes(scene: Settings, gain: float, offset: float) -> dict[str, object]:
    changes: dict[str, object] = {}
    for index, material in enumerate(scene.materials):
        key = f"materials.{index}.placement"
        changes[f"{key}.altitude_blend"] = material.placement.altitude_blend * gain
        for border in ("min_altitude", "max_altitude"):
            altitude = getattr(material.placement, border)
            if abs(altitude) < _EVERYWHERE:
                changes[f"{key}.{border}"] = gain * altitude + offset
    changes["water.level"] = gain * scene.water.level + offset
    return changes


def _air(scene: Settings, heightmap: HeightmapSurface, camera: Camera) -> dict[str, object]:
    """Clear enough to see the whole map, with the clouds above both it and the camera."""
    distance = math.dist(camera.position, (0.0, heightmap.low, 0.0))
    clouds = max(heightmap.high, camera.position[1]) + _CLOUD_CLEARANCE
    fits = clouds <= _within_range("clouds.altitude", clouds)
    return {
        "sky.altitude": max(scene.sky.altitude - heightmap.facts.min, 0.0),
        "sky.aerial": scene.sky.aerial * min(_CLEAR_DISTANCE / distance, 1.0),
        "clouds.enabled": scene.clouds.enabled and fits,
        "clouds.altitude": round(clouds if fits else heightmap.high + _CLOUD_CLEARANCE, -2),
    }


def _sea(heightmap: HeightmapSurface, detail: Terrain) -> dict[str, object]:
    """Heightmaps of the Earth record the sea as a plain at exactly zero."""
    heights = heightmap.sample(*_scatter(heightmap.half_extent))[0]
    measured = (
        all(note.key != "range" for note in heightmap.facts.notes) and heightmap.facts.max > 0
    )
    if measured and np.mean(np.abs(heights) < 0.01) > _SEA_SHARE:
        level = 0.6 * detail.amplitude  # over the fine octaves, and too murky to show them
        return {"water.enabled": True, "water.level": level, "water.clarity": level / 4}
    return {"water.enabled": False, "water.level": heightmap.facts.min}


def _within_range(key: str, value: float) -> float:
    declared = parameter(Settings, key)
    return min(max(value, declared.low), declared.high)


def _replace_within_range(scene: S, changes: dict[str, object]) -> S:
    return keys.replace(
        scene,
        {
            key: _within_range(key, float(value)) if isinstance(value, float) else value
            for key, value in changes.items()
        },
    )
