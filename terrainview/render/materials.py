"""The uniforms that place materials and patterns."""

import math
from functools import lru_cache
from typing import Any

from terrainview.color import to_linear
from terrainview.fractal.curves import smoothstep
from terrainview.render.stacks import StackUniforms
from terrainview.settings.material import MAX_MATERIALS, Material, Placement
from terrainview.settings.root import Settings

_PALETTE_PERIOD = 10.0
_UNBOUNDED = 1e9
_EVERYWHERE = Placement(min_altitude=-_UNBOUNDED, max_altitude=_UNBOUNDED, altitude_blend=1.0)
_NOWHERE = Placement(min_altitude=_UNBOUNDED, max_altitude=_UNBOUNDED, altitude_blend=1.0)


@lru_cache(maxsize=4)
def _placements(materials: tuple[Material, ...]) -> dict[str, Any]:
    """One component a material. The first that is enabled lies everywhere."""
    places = [material.placement if material.enabled else _NOWHERE for material in materials]
    places[next((i for i, material in enumerate(materials) if material.enabled), 0)] = _EVERYWHERE
    places += [_NOWHERE] * (MAX_MATERIALS - len(materials))
    padded = (*materials, *[Material()] * (MAX_MATERIALS - len(materials)))
    columns = {
        "min_altitudes": [place.min_altitude for place in places],
        "max_altitudes": [place.max_altitude for place in places],
        "altitude_scales": [1 / place.altitude_blend for place in places],
        # Level ground and sheer cliffs are not borders.
        "min_slopes": [math.radians(p.min_slope) if p.min_slope > 0 else -1e4 for p in places],
        "max_slopes": [math.radians(p.max_slope) if p.max_slope < 90 else 1e4 for p in places],
        "slope_scales": [1 / math.radians(place.slope_blend) for place in places],
        "raggedness": [place.ragged for place in places],
        "glosses": [material.gloss for material in padded],
        "strata_strengths": [material.strata for material in padded],
    }
    exclusive = float(smoothstep(0.3, 0.6, min(columns["raggedness"])))
    return {name: tuple(column) for name, column in columns.items()} | {"exclusive": exclusive}


def material_uniforms(
    scene: Settings, stacks: StackUniforms, eye: tuple[float, float, float]
) -> dict[str, Any]:
    pattern, (x, y, z) = scene.pattern, eye
    reds, greens, blues = zip(*map(stacks.mean_color, range(MAX_MATERIALS)), strict=True)
    grain_read, grain_mean = stacks.grain()
    return {
        **_placements(scene.materials),
        "mean_reds": reds,
        "mean_greens": greens,
        "mean_blues": blues,
        "grain_read": grain_read,
        "grain_mean": grain_mean,
        "strata_height": pattern.strata_height,
        "strata_phase": y / pattern.strata_height % _PALETTE_PERIOD,
        "pattern_color": tuple(to_linear(pattern.color).tolist()),
        "pattern_wavelength": pattern.wavelength,
        "pattern_phase": (0.8 * x + 0.6 * z) / pattern.wavelength % _PALETTE_PERIOD,
    }
