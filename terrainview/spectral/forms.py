"""Forms that random phases cannot give: pebbles, cracks, facets, ripples and blades.

Each is periodic in the tile, and is band-limited afterwards together with the noise.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array
from terrainview.fractal import fft
from terrainview.settings.material import TILE_SIZE, Tile
from terrainview.spectral.cells import cells, wander

_OWNER_BITS = 18


class Forms(NamedTuple):
    """Three (512, 512) fields. Height and tone are in any unit."""

    height: Array
    tone: Array  # the place on the colour ramp
    light: Array  # 0 to 1: the share of the sky that reaches into gaps


def make_forms(tile: Tile) -> Forms:
    """The forms of a tile whose shape is not plain noise."""
    return _MAKERS[tile.shape](tile, np.random.default_rng((tile.seed, 2)))


class _Pile:
    """A wrapping depth buffer: the highest thing dropped on each texel, and whose it is."""

    def __init__(self) -> None:
        self._keys = np.zeros(TILE_SIZE**2, np.int64)

    def drop(self, columns: Array, rows: Array, heights: Array, owners: Array) -> None:
        texels = (rows & TILE_SIZE - 1) * TILE_SIZE + (columns & TILE_SIZE - 1)
        keys = (heights * 4096).astype(np.int64) << _OWNER_BITS | owners
        np.maximum.at(self._keys, texels.ravel(), keys.ravel())

    def top(self) -> tuple[Array, Array]:
        keys = self._keys.reshape(TILE_SIZE, TILE_SIZE)
        return (keys >> _OWNER_BITS).astype(np.float32) / 4096, keys & (1 << _OWNER_BITS) - 1


def _openness(height: Array, cycles: float, depth: float) -> Array:
    """1 on what stands above its surroundings, falling towards 0 at `depth` below them."""
    blur = np.exp(-np.square(fft.radius(TILE_SIZE) / cycles))
    sunk = fft.inverse(fft.forward(height) * blur, height.shape) - height
    light: Array = np.exp(-np.maximum(sunk / depth + 0.25, 0))
    return light


def _headings(tile: Tile, random: np.random.Generator, count: int) -> Array:
    """Any heading when there is no stretch, and ever nearer its direction as it grows."""
    return math.radians(tile.direction) + random.uniform(-np.pi, np.pi, count) / tile.stretch**2


def _pebbles(tile: Tile, random: np.random.Generator) -> Forms:
    """Chipped ellipsoids in four grades, the small ones filling the gaps."""
    pile, first = _Pile(), 1
    for grade, cover in ((1.0, 0.16), (0.62, 0.5), (0.38, 0.8), (0.22, 0.9)):
        reach = max(grade * 0.7 * TILE_SIZE / tile.shape_count, 1.5)
        count = math.ceil(cover * TILE_SIZE**2 / (1.7 * reach**2))

        def each(low: float, high: float, count: int = count) -> Array:
            return random.uniform(low, high, (count, 1, 1)).astype(np.float32)

        steps = np.arange(-int(reach), int(reach) + 1)
        x, y = steps.astype(np.float32), steps.astype(np.float32)[:, None]
        heading = _headings(tile, random, count).astype(np.float32)[:, None, None]
        length = reach * each(0.72, 1)
        sin, cos = np.sin(heading) / length, np.cos(heading) / length
        along, across = x * sin - y * cos, (x * cos + y * sin) * each(1.05, 1.6)
        dome = np.sqrt(np.maximum(1 - along * along - across * across, 0))
        for side in range(4):
            turn = each(-0.7, 0.7) + side * math.pi / 2
            chip = 2.2 * (each(0.62, 1.05) - along * np.cos(turn) - across * np.sin(turn))
            dome = np.minimum(dome, chip)
        heights = grade * (each(0.1, 0.6) + 0.6 * np.minimum(dome, 0.85 + along * each(-0.3, 0.3)))
        columns, rows = random.integers(0, TILE_SIZE, (2, count, 1, 1))
        owners = np.arange(first, first + count)[:, None, None]
        pile.drop(columns + steps, rows + steps[:, None], (heights + 0.1) * (dome > 0), owners)
        first += count
    height, owner = pile.top()
    tones = random.standard_normal(first, np.float32)
    return Forms(height, tones[owner], _openness(height, 1.3 * tile.shape_count, 0.16))


def _blades(tile: Tile, random: np.random.Generator) -> Forms:
    """Arching blades that spread from tufts."""
    reach = 1.5 * TILE_SIZE / tile.shape_count
    width = max(1, round(reach / 24))
    count, tufts = round(3.0 * TILE_SIZE**2 / (reach * width)), 2 * tile.shape_count**2
    tuft = random.integers(0, tufts, (count, 1))
    roots = random.uniform(0, TILE_SIZE, (2, tufts))[:, tuft]
    roots += random.normal(0, 0.18 * reach, (2, count, 1))
    vigor = random.uniform(0.55, 1, tufts)[tuft] * random.uniform(0.5, 1, (count, 1))
    run = np.linspace(0, 1, math.ceil(1.2 * reach), dtype=np.float32)
    heading = _headings(tile, random, count)[:, None] + random.normal(0, 0.35, (count, 1)) * run
    sin, cos = np.sin(heading.astype(np.float32)), np.cos(heading.astype(np.float32))
    x, y = roots[0] + reach * vigor * run * sin, roots[1] - reach * vigor * run * cos
    heights = 0.1 + vigor * (0.25 + run * (1.5 - 0.9 * run))
    pile = _Pile()
    for aside in np.linspace(-0.5, 0.5, 2 * width - 1) * (width - 0.6):
        taper = aside * (1 - run**3)
        columns, rows = np.floor(x + taper * cos), np.floor(y + taper * sin)
        pile.drop(columns.astype(int), rows.astype(int), heights, np.arange(count)[:, None])
    height, owner = pile.top()
    tones = random.standard_normal(count) + 0.6 * random.standard_normal(tufts)[tuft[:, 0]]
    tone = np.where(height > 0, tones[owner] + 2.5 * (height - 0.5), -2.5)
    return Forms(height, tone, _openness(height, 0.8 * tile.shape_count, 0.35))


def _cracks(tile: Tile, random: np.random.Generator) -> Forms:
    """Plates that curl up at wide cracks, with finer cracks that peter out across them."""
    x, y = wander(random, tile.shape_count, 0.06)
    width = np.exp(0.4 * _patches(random, 1.5 * tile.shape_count))
    plates = cells(tile, random, tile.shape_count, x, y)
    chips = cells(tile, random, 2.3 * tile.shape_count, x, y)
    wide = np.exp(-np.square(plates.edge / (0.04 * width)))
    fine = np.exp(-np.square(chips.edge / 0.04)) * np.clip(1.4 - width, 0, 0.7)
    gap = np.maximum(wide, fine)
    height = 0.35 * np.exp(-5 * plates.edge) + 0.2 * plates.tilt - gap
    return Forms(height, 0.5 * plates.value + 0.3 * chips.value + 3 * plates.edge, 1 - 0.9 * gap)


def _facets(tile: Tile, random: np.random.Generator) -> Forms:
    """Fractured rock: tilted faces at three scales, and joints along some of their borders."""
    x, y = wander(random, tile.shape_count, 0.042)
    joints = _patches(random, 2 * tile.shape_count)
    height, tone, gap = np.zeros((3, TILE_SIZE, TILE_SIZE), np.float32)
    for scale, weight in ((1.0, 1.0), (2.6, 0.42), (6.5, 0.16)):
        faces = cells(tile, random, scale * tile.shape_count, x, y)
        joints = np.roll(joints, TILE_SIZE // 3, (0, 1))
        joint = np.exp(-np.square(faces.edge / (0.022 * scale**0.7))) * np.clip(joints, 0, 1)
        height += weight * (faces.tilt + 0.2 * faces.value) * np.minimum(0.35 + 7 * faces.edge, 1)
        tone += weight**0.4 * faces.value
        gap = np.maximum(gap, weight**0.3 * joint)
    height -= 0.25 * gap
    light = (1 - 0.8 * gap) * _openness(height, 5 * tile.shape_count, 0.5)
    return Forms(height, tone + 1.5 * height, light)


def _ripples(tile: Tile, random: np.random.Generator) -> Forms:
    """Crests along the direction. They follow the phase of narrow-band noise, so they fork."""
    across = np.fft.fftfreq(TILE_SIZE, 1 / TILE_SIZE).astype(np.float32) / tile.shape_count
    down = across[:, None]
    sin, cos = math.sin(math.radians(tile.direction)), math.cos(math.radians(tile.direction))
    sideways, along = across * cos + down * sin - 1, (across * sin - down * cos) * tile.stretch
    spread = max(0.24, 1 / tile.shape_count)
    gain = np.exp(-np.minimum((2 * sideways**2 + along**2) / spread**2, 60))
    waves = np.fft.ifft2(gain * np.exp(2j * np.pi * random.random(gain.shape, np.float32)))
    phase, envelope = np.angle(waves), np.abs(waves)
    # The overtones make the lee side steep; a crest dies down where it forks.
    profile = np.sin(phase) + 0.28 * np.sin(2 * phase - 0.6) + 0.06 * np.sin(3 * phase - 1.2)
    height = profile * np.tanh(2 * envelope / envelope.mean())
    return Forms(height, 0.3 * height, 0.96 + 0.03 * height)


def _patches(random: np.random.Generator, cycles: float) -> Array:
    gain = fft.band_pass(fft.radius(TILE_SIZE), cycles / 3, cycles)
    return fft.band_noise(gain, int(random.integers(2**32)))


_MAKERS: dict[str, Callable[[Tile, np.random.Generator], Forms]] = {
    "pebbles": _pebbles,
    "cracks": _cracks,
    "facets": _facets,
    "ripples": _ripples,
    "blades": _blades,
}
