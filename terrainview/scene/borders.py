"""Moving the altitudes at which materials and trees begin and end, when the ground changes."""

from typing import TypeVar

from terrainview.errors import InputError
from terrainview.settings import keys
from terrainview.settings.describe import parameter
from terrainview.settings.material import Placement
from terrainview.settings.root import Settings
from terrainview.settings.trees import Trees
from terrainview.terrain.field import field_of
from terrainview.terrain.looks import scatter

S = TypeVar("S", bound=Settings)

_LEAST_RELIEF = 700.0  # metres; lower hills do not reach the highest materials, such as snow
_UNBOUNDED = 9e4  # metres; a border beyond this is no border


def placed_range(scene: Settings) -> tuple[float, float]:
    """The altitudes that a scene's materials are placed for: those of its dry ground."""
    try:
        field = field_of(scene)
    except InputError:  # its heightmap is gone
        return 0.0, _LEAST_RELIEF
    if field.heightmap:
        facts = field.heightmap.facts
        low = 0.0 if facts.has_coast else facts.min
        return low, max(facts.max, low + _LEAST_RELIEF)
    reach = 4 * field.terrain.wavelength
    heights = field.height(*scatter((reach, reach)))
    low, high = float(heights.min()), float(heights.max())
    return (
        scene.water.level if scene.water.enabled and low < scene.water.level < high else low
    ), high


def borders_on(scene: Settings, target: Settings) -> dict[str, object]:
    """The scene's borders, moved from the altitudes of its own ground to those of another's."""
    (low, high), (new_low, new_high) = placed_range(scene), placed_range(target)
    gain = (new_high - new_low) / max(high - low, 1.0)
    return moved_borders(scene, gain, new_low - gain * low)


def moved_borders(scene: Settings, gain: float, offset: float) -> dict[str, object]:
    changes: dict[str, object] = {}
    zones: dict[str, Placement | Trees] = {
        f"materials.{index}.placement": material.placement
        for index, material in enumerate(scene.materials)
    }
    for key, zone in (zones | {"trees": scene.trees}).items():
        changes[f"{key}.altitude_blend"] = zone.altitude_blend * gain
        for border in ("min_altitude", "max_altitude"):
            altitude = getattr(zone, border)
            if abs(altitude) < _UNBOUNDED:
                moved = gain * altitude + offset
                changes[f"{key}.{border}"] = min(max(moved, 1.0 - _UNBOUNDED), _UNBOUNDED - 1.0)
    return changes


def within_range(key: str, value: float) -> float:
    declared = parameter(Settings, key)
    return min(max(value, declared.low), declared.high)


def replace_within_range(scene: S, changes: dict[str, object]) -> S:
    return keys.replace(
        scene,
        {
            key: within_range(key, float(value)) if isinstance(value, float) else value
            for key, value in changes.items()
        },
    )
