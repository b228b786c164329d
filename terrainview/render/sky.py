"""Sunlight, skylight and air as uniforms."""

import math
from functools import lru_cache
from typing import Any

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.targets import texture
from terrainview.render import atmosphere
from terrainview.settings.root import Settings
from terrainview.settings.sky import Sky, Sun

_LOWEST, _STEP, _HIGHEST = 150.0, 1.5, 60_000.0  # altitudes that have a table: each _STEP the last
_OPEN_SHADE = 1.6  # sky light is lifted, as a photographer would lift the shadows
_AIR_ABOVE = 600.0  # metres above the ground: the air that stands for all near it
_LIT_AIR = np.array([0.78, 0.9, 1.06])  # much of it is in shade, and lit by the blue sky
_GROUND_ALBEDO = np.array([0.20, 0.19, 0.15])


def heading_vector(degrees: float) -> complex:
    """A compass heading as east + i south."""
    return complex(math.sin(math.radians(degrees)), -math.cos(math.radians(degrees)))


@lru_cache(maxsize=4)
def _daylight(sun: Sun, sky: Sky, cloud_altitude: float) -> tuple[float, dict[str, Any]]:
    """The exposure, which opens up towards dusk as an eye would, and the exposed lights."""
    rise, level = math.sin(math.radians(sun.elevation)), math.cos(math.radians(sun.elevation))
    ground = sky.altitude + _LOWEST
    risen = min(max(sun.elevation + 0.5, 0.0), 1.0)
    direct = risen * atmosphere.sun_transmittance(ground, max(rise, 0.0), sky.haze)
    ambient = atmosphere.sky_irradiance(atmosphere.sky_table(ground, sun.elevation, sky.haze))
    high = atmosphere.sun_transmittance(sky.altitude + cloud_altitude, rise, sky.haze)
    daylight = float((0.25 + 0.75 * max(rise, 0)) * direct[1] + ambient[1] + 0.004)
    exposure = 1.6 * 2**sky.exposure / daylight**0.72
    bounce = _GROUND_ALBEDO * (max(rise, 0.0) * direct + ambient)
    even, forward = atmosphere.air_light(ground + _AIR_ABOVE, rise, sky.haze)
    heading = heading_vector(sun.azimuth)

    def exposed(light: Array) -> tuple[float, ...]:
        return tuple((exposure * light).tolist())

    return exposure, {
        "sun_direction": (level * heading.real, rise, level * heading.imag),
        "sun_heading": (heading.real, heading.imag),
        "sun_light": exposed(direct),
        "cloud_sun_light": exposed(high * (0.6 + 0.4 * max(rise, 0))),
        "ambient_light": exposed(_OPEN_SHADE * ambient + 0.25 * bounce),
        "bounce_light": exposed(bounce + 0.5 * ambient),
        "even_air_light": exposed(_LIT_AIR * even),
        "forward_air_light": exposed(_LIT_AIR * forward),
        "air_extinction": tuple((sky.aerial * atmosphere.AIR).tolist()),
        "haze_extinction": sky.aerial * atmosphere.HAZE * sky.haze,
    }


class SkyUniforms:
    """Keeps the sky's table for the eye's altitude, blended from two cached ones."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self._table = texture(ctx, atmosphere.TABLE_SIZE, 4, "f4", smooth=True)
        self._texels = np.ones((*atmosphere.TABLE_SIZE[::-1], 4), np.float32)
        self._filled_for: object = None

    def of(self, scene: Settings, far: float) -> dict[str, Any]:
        sun, sky = scene.sun, scene.sky
        exposure, lights = _daylight(sun, sky, scene.clouds.altitude)
        above_sea = scene.camera.position[1] + sky.altitude
        altitude = min(max(above_sea, _LOWEST), _HIGHEST)
        if (altitude, sun, sky) != self._filled_for:
            self._filled_for = (altitude, sun, sky)
            index, blend = divmod(math.log(altitude / _LOWEST, _STEP), 1)
            lower, upper = (
                atmosphere.sky_table(_LOWEST * _STEP ** (index + step), sun.elevation, sky.haze)
                for step in (0, 1)
            )
            self._texels[..., :3] = exposure * (lower + blend * (upper - lower))
            self._table.write(self._texels)
        extinction = lights["air_extinction"][1] * math.exp(-altitude / atmosphere.AIR_HEIGHT)
        extinction += lights["haze_extinction"] * math.exp(-altitude / atmosphere.HAZE_HEIGHT)
        return lights | {
            "sky_table": self._table,
            "sea_depth": above_sea,
            "far": far,
            "haze_range": float(1 / (extinction + 1 / far)),
        }

    def release(self) -> None:
        self._table.release()
