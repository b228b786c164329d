"""The light of the sky: Rayleigh and Mie scattering and ozone around a round Earth.

The coefficients are Eric Bruneton's. Single scattering is integrated; light that is scattered more
often is taken to come evenly from all sides. Light is measured so that a white surface which faces
the sun above the atmosphere gives one.
"""

from functools import lru_cache

import numpy as np

from terrainview.arrays import Array

TABLE_SIZE = (32, 64)  # headings from the sun's, and elevations
AIR = np.array([5.8e-6, 13.5e-6, 33.1e-6])  # scattering per metre at the sea
HAZE = 1.6e-5  # extinction per metre at the sea, for `sky.haze` 1

_EARTH, _TOP = 6.36e6, 8e4
AIR_HEIGHT, HAZE_HEIGHT = 8000.0, 1200.0  # metres over which each thins by e
_OZONE = np.array([0.65e-6, 1.88e-6, 0.085e-6]) * 15_000  # optical depth straight up
_HAZE_ALBEDO, _HAZE_FORWARD = 0.9, 0.68
_STEPS = 14

_SIDES = np.linspace(-1, 1, TABLE_SIZE[1])
_RISE = _SIDES * np.abs(_SIDES)  # sine of the elevation: rows crowd at the horizon
_FACING = 1 - 2 * np.linspace(0, 1, TABLE_SIZE[0]) ** 2  # cosine of the heading


def _column(altitude: Array, rise: Array, height: float) -> Array:
    """Metres of sea-level density along a ray to space, by Christian Schüler's form of Chapman."""
    radius = _EARTH + altitude
    grazing = np.sqrt(np.pi / 2 * radius / height)
    upward = np.exp(-altitude / height) * grazing / ((grazing - 1) * np.abs(rise) + 1)
    lowest = np.maximum(radius * np.sqrt(1 - np.minimum(rise * rise, 1)) - _EARTH, -20 * height)
    return np.asarray(
        height * np.where(rise >= 0, upward, 2 * grazing * np.exp(-lowest / height) - upward)
    )


def sun_transmittance(altitude: Array | float, rise: Array | float, haze: float) -> Array:
    """The share of sunlight (..., 3) that gets down to an altitude; `rise` is sin(elevation)."""
    altitude, rise = np.asarray(altitude), np.asarray(rise)
    ozone = 1 / np.sqrt(rise * rise + 0.008)
    return np.asarray(
        np.exp(
            -_column(altitude, rise, AIR_HEIGHT)[..., None] * AIR
            - _column(altitude, rise, HAZE_HEIGHT)[..., None] * (HAZE * haze)
            - ozone[..., None] * _OZONE
        )
    )


@lru_cache(maxsize=32)
def sky_table(altitude: float, elevation: float, haze: float) -> Array:
    """The sky's light (elevations, headings, 3) from an altitude above the sea.

    Below the horizon it is the light of endless haze, which distant ground fades into.
    """
    sun_rise, sun_level = np.sin(np.radians(elevation)), np.cos(np.radians(elevation))
    radius = _EARTH + altitude
    along = radius * _RISE
    to_ground = along**2 - radius**2 + _EARTH**2
    length = np.where(
        (_RISE < 0) & (to_ground > 0),
        -along - np.sqrt(np.abs(to_ground)),
        -along + np.sqrt(along**2 - radius**2 + (_EARTH + _TOP) ** 2),
    )
    edges = np.maximum(length, 100.0)[:, None] * np.linspace(0, 1, _STEPS + 1) ** 2.5
    middles, steps = (edges[:, 1:] + edges[:, :-1]) / 2, np.diff(edges)
    radii = np.sqrt(radius**2 + middles * (middles + 2 * along[:, None]))
    heights = np.maximum(radii - _EARTH, 0.0)

    air = (np.exp(-heights / AIR_HEIGHT) * steps)[..., None] * AIR
    mist = (np.exp(-heights / HAZE_HEIGHT) * steps)[..., None] * (HAZE * haze)
    depth = air + mist + 1e-12
    seen = np.exp(depth - np.cumsum(depth, axis=1)) * -np.expm1(-depth) / depth
    air, mist = air * seen, _HAZE_ALBEDO * mist * seen

    # The sun is found for three headings, between which its light is smooth.
    level = np.sqrt(1 - _RISE**2)[:, None]
    nodes = np.array([-1.0, 0.0, 1.0])
    node_angles = sun_rise * _RISE[:, None] + sun_level * level * nodes
    rises = (radius * sun_rise + middles[:, None] * node_angles[..., None]) / radii[:, None]
    sunlight = sun_transmittance(heights[:, None], rises, haze)
    spread = np.maximum(1 - np.abs(_FACING[:, None] - nodes), 0)
    by_air, by_mist = (spread @ (sunlight * share[:, None]).sum(2) for share in (air, mist))

    angle = (sun_rise * _RISE[:, None] + sun_level * level * _FACING)[..., None]
    g = _HAZE_FORWARD
    light = by_air * 3 / 16 * (1 + angle**2) + by_mist * (1 - g * g) / (
        4 * (1 + g * g - 2 * g * angle) ** 1.5
    )
    light += ((air + mist).sum(1) * _diffuse(sun_rise, haze))[:, None]

    veiled = -np.expm1(-depth.sum(1))
    downward = np.clip(-_RISE / (1e-3 + 0.08 * (altitude / 2e4) ** 0.5), 0, 1)[:, None]
    return np.asarray(light / (1 + downward * (veiled - 1))[:, None], np.float32)


def air_light(altitude: float, sun_rise: float, haze: float) -> tuple[Array, Array, Array]:
    """The light of endless air like that at an altitude: what comes evenly from all sides, the
    factor of the haze's forward lobe, and what is left in a shadow."""
    air, mist = AIR * np.exp(-altitude / AIR_HEIGHT), HAZE * haze * np.exp(-altitude / HAZE_HEIGHT)
    sunlight = sun_transmittance(altitude, sun_rise, haze) / (air + mist)
    forward = _HAZE_ALBEDO * mist * (1 - _HAZE_FORWARD**2) / 4
    diffuse = _diffuse(sun_rise, haze)
    return sunlight * air / 4 + diffuse, sunlight * forward, diffuse


def _diffuse(sun_rise: float, haze: float) -> Array:
    """The light that is scattered more than once: a fit by eye."""
    strength = 0.035 + 0.16 * max(sun_rise, 0)
    return np.asarray(strength * sun_transmittance(9e3, sun_rise + 0.04, haze) * (0.62, 0.85, 1.25))


def sky_irradiance(table: Array) -> Array:
    """What a level white surface gives under this sky."""
    rows = np.maximum(_RISE, 0) * np.gradient(_RISE)
    columns = np.gradient(np.arccos(_FACING))
    return np.asarray(np.einsum("r,c,rcl->l", rows / rows.sum(), columns / columns.sum(), table))
