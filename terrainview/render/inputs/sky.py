"""Sunlight, skylight and air as uniforms."""

import math
from functools import lru_cache

import moderngl
import msgspec
import numpy as np

from terrainview.arrays import Array
from terrainview.gpu.targets import texture
from terrainview.render.frame.contract import Pass
from terrainview.render.frame.frame import Frame
from terrainview.render.frame.memo import Memo
from terrainview.render.frame.resource import Resource, Vector
from terrainview.render.inputs import atmosphere
from terrainview.render.inputs.camera import far_limit, ground_below
from terrainview.settings.sky import Sky, Sun

_LOWEST, _STEP, _HIGHEST = 150.0, 1.5, 60_000.0  # altitudes that have a table: each _STEP the last
_STREAM_STEP = 1 / 64  # of the way between two tables, by which a stream's blend moves
_OPEN_SHADE = 1.6  # sky light is lifted, as a photographer would lift the shadows
_DUSK = (4.0, 24.0)  # the sun's elevations between which `sky.dusk_lift` fades out
_AIR_ABOVE = 600.0  # metres above the ground: the air that stands for all near it
_LIT_AIR = np.array([0.78, 0.9, 1.06])  # much of it is in shade, and lit by the blue sky
_GROUND_ALBEDO = np.array([0.20, 0.19, 0.15])


class Daylight(Resource, frozen=True):
    """The lights and the air, which do not depend on the eye. Lights are exposed."""

    sun_direction: Vector
    sun_heading: Vector
    sun_light: Vector
    cloud_sun_light: Vector
    ambient_light: Vector
    bounce_light: Vector
    shade_lift: float  # the factor by which those two are brighter than life; clouds take it out
    even_air_light: Vector
    forward_air_light: Vector
    shaded_air_light: Vector
    air_extinction: Vector
    haze_extinction: float


class SkyUniforms(Daylight, frozen=True):
    """For `shaders/sky/air.glsl`."""

    sky_table: moderngl.Texture
    sea_depth: float
    far: float
    haze_range: float


def heading_vector(degrees: float) -> complex:
    """A compass heading as east + i south."""
    return complex(math.sin(math.radians(degrees)), -math.cos(math.radians(degrees)))


@lru_cache(maxsize=4)
def _daylight(sun: Sun, sky: Sky, cloud_altitude: float) -> tuple[float, Daylight]:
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
    even, forward, shaded = atmosphere.air_light(ground + _AIR_ABOVE, rise, sky.haze)
    heading = heading_vector(sun.azimuth)
    veil = atmosphere.AIR + sky.dust * (atmosphere.AIR[1] - atmosphere.AIR)
    lift = 2 ** (sky.dusk_lift * float(np.interp(sun.elevation, _DUSK, (1, 0))))

    def exposed(light: Array) -> tuple[float, ...]:
        return tuple((exposure * light).tolist())

    return exposure, Daylight(
        sun_direction=(level * heading.real, rise, level * heading.imag),
        sun_heading=(heading.real, heading.imag),
        sun_light=exposed(direct),
        cloud_sun_light=exposed(high * (0.6 + 0.4 * max(rise, 0))),
        ambient_light=exposed(lift * (_OPEN_SHADE * ambient + 0.25 * bounce)),
        bounce_light=exposed(lift * (bounce + 0.5 * ambient)),
        shade_lift=lift,
        even_air_light=exposed(_LIT_AIR * even),
        forward_air_light=exposed(_LIT_AIR * forward),
        shaded_air_light=exposed(_OPEN_SHADE * _LIT_AIR * shaded),
        air_extinction=tuple((sky.aerial * veil).tolist()),
        haze_extinction=sky.aerial * atmosphere.HAZE * sky.haze,
    )


class SkySetup(Pass):
    """Keeps the sky's table for the eye's altitude, blended from two cached ones."""

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self._table = texture(ctx, atmosphere.TABLE_SIZE, 4, "f4", smooth=True)
        self._texels = np.ones((*atmosphere.TABLE_SIZE[::-1], 4), np.float32)
        self._filled: Memo[None] = Memo()

    def run(self, frame: Frame) -> SkyUniforms:
        scene = frame.scene
        far = far_limit(scene.camera, ground_below(scene.camera, frame.request, frame.field))
        sun, sky = scene.sun, scene.sky
        exposure, lights = _daylight(sun, sky, scene.clouds.altitude)
        above_sea = scene.camera.position[1] + sky.altitude
        altitude = min(max(above_sea, _LOWEST), _HIGHEST)
        place = math.log(altitude / _LOWEST, _STEP)
        place = round(place / _STREAM_STEP) * _STREAM_STEP if frame.request.stream else place
        self._filled.of((place, sun, sky), lambda: self._fill(place, sun, sky, exposure))
        extinction = lights.air_extinction[1] * math.exp(-altitude / atmosphere.AIR_HEIGHT)
        extinction += lights.haze_extinction * math.exp(-altitude / atmosphere.HAZE_HEIGHT)
        return SkyUniforms(
            **msgspec.structs.asdict(lights),
            sky_table=self._table,
            sea_depth=above_sea,
            far=far,
            haze_range=float(1 / (extinction + 1 / far)),
        )

    def release(self) -> None:
        self._table.release()

    def _fill(self, place: float, sun: Sun, sky: Sky, exposure: float) -> None:
        index, blend = divmod(place, 1)
        lower, upper = (
            atmosphere.sky_table(_LOWEST * _STEP ** (index + step), sun.elevation, sky.haze)
            for step in (0, 1)
        )
        self._texels[..., :3] = exposure * (lower + blend * (upper - lower))
        self._table.write(self._texels)
