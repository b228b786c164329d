"""The pictures on a tree's cards: a spray of needles, a twig of leaves, and bark.

A sprig grows from the left of its picture to the right. Its channels are premultiplied: brightness
under the sky, how much is wood, brightness in the sun, and coverage. Both brightnesses have a mean
of one half.
"""

import cmath
from enum import IntEnum
from functools import cache

import numpy as np

from terrainview.arrays import Array

SIZE = 256  # texels a side
_DRAWN = 2 * SIZE


class Sprig(IntEnum):
    NEEDLES = 0
    LEAVES = 1
    BARK = 2


class Canvas:
    """Points are complex, from 0 to 1 each way."""

    def __init__(self, seed: int) -> None:
        from PIL import Image, ImageDraw

        self.random = np.random.default_rng(seed)
        self._image = Image.new("RGBA", (_DRAWN, _DRAWN))
        self._draw = ImageDraw.Draw(self._image)

    def shape(self, points: list[complex], sky: float, sun: float, wood: float = 0.0) -> None:
        fill = (int(255 * sky), int(255 * wood), int(255 * sun), 255)
        self._draw.polygon([(_DRAWN * p.real, _DRAWN * p.imag) for p in points], fill)

    def spike(self, start: complex, run: complex, width: float, *look: float) -> None:
        side = 0.5j * width * run / abs(run)
        tip = start + run
        self.shape([start - side, start + side, tip + 0.4 * side, tip - 0.4 * side], *look)

    def texels(self) -> Array:
        drawn = np.asarray(self._image.convert("RGBa").reduce(_DRAWN // SIZE), np.float32)
        drawn[..., ::2] *= 0.5 * drawn[..., 3].sum() / drawn[..., ::2].sum((0, 1))
        return np.minimum(drawn, drawn[..., 3:]).round().astype(np.uint8)


def _needles() -> Array:
    canvas = Canvas(1)
    uniform = canvas.random.uniform

    def shoot(start: complex, run: complex, sun: float) -> None:
        """New growth, at the tip, is paler."""
        count = int(260 * abs(run))
        for index in range(count):
            along = index / count
            needle = 0.036 * run / abs(run) * cmath.exp(1j * uniform(0.3, 1.0) * (-1) ** index)
            sky = (0.45 + 0.4 * along) * uniform(0.75, 1.15)
            canvas.spike(start + along * run, needle, 0.007, sky, sky * sun)
        canvas.spike(start, 0.9 * run, 0.004, 0.3, 0.25, 0.3)

    for index in range(17):
        along = index / 17
        start, side = 0.1 + 0.5j + 0.66 * along, (-1) ** index
        length = 0.44 * (1.12 - along) ** 0.8 * min(1.0, 0.65 + 2 * along) * uniform(0.75, 1.05)
        run, sun = length * cmath.exp(1j * side * uniform(0.65, 0.95)), uniform(0.3, 1.0)
        for fork in np.arange(0.25, 0.85, 0.06 / length):
            side = -side
            twig = 0.42 * (1.15 - fork) * run * cmath.exp(0.7j * side)
            shoot(start + fork * run, twig, sun * uniform(0.6, 1.0))
        shoot(start, run, sun)
    shoot(0.3 + 0.5j, 0.6, 0.9)
    canvas.spike(0.02 + 0.5j, 0.4, 0.012, 0.2, 0.15, 1.0)
    return canvas.texels()


def _leaves() -> Array:
    canvas = Canvas(2)
    uniform = canvas.random.uniform
    outline = (0, 0.2 + 0.25j, 0.5 + 0.31j, 0.8 + 0.17j, 1)
    twigs = [(0.06 + 0.5j, 0.76 + 0j)]
    for index in range(9):
        turn = (-1) ** index * uniform(0.6, 1.1)
        length = uniform(0.28, 0.38) * (1 - 0.045 * index)
        twigs.append((0.14 + 0.5j + 0.06 * index, length * cmath.exp(1j * turn)))
    for start, run in twigs:
        canvas.spike(start, run, 0.008, 0.3, 0.25, 1.0)
    count = 150
    for index in range(count):  # those behind first, in the shade of the others
        start, run = twigs[index % len(twigs)]
        stalk = start + uniform(0.3, 1.05) * run + complex(*uniform(-0.025, 0.025, 2))
        blade = uniform(0.065, 0.1) * run / abs(run) * cmath.exp(1j * uniform(-1.5, 1.5))
        sky = (0.5 + 0.45 * index / count) * uniform(0.8, 1.05)
        sun, fold = sky * uniform(0.1, 1.0) ** 1.2, uniform(0.45, 1.1)
        for side, shade in ((fold, 1.0), (-fold, 0.82)):
            half = [stalk + blade * complex(p.real, side * p.imag) for p in outline]
            canvas.shape(half, shade * sky, shade * sun)
    return canvas.texels()


def _bark() -> Array:
    """Noise with a 1/f spectrum, in furrows along the trunk."""
    along, across = np.fft.rfftfreq(SIZE, 1 / SIZE), np.fft.fftfreq(SIZE, 1 / SIZE)[:, None]
    frequency = np.hypot(1.6 * along, across)
    white = np.fft.rfft2(np.random.default_rng(3).normal(size=(SIZE, SIZE)))
    furrows = np.fft.irfft2(white * np.exp(-frequency / 90) / (frequency + 22))
    sky, sun = (np.clip(0.5 + depth * furrows / furrows.std(), 0.05, 1) for depth in (0.13, 0.17))
    whole = np.ones_like(sky)
    return np.asarray(255 * np.stack([sky, whole, sun, whole], -1), np.uint8)


@cache
def sprig_texels() -> Array:
    """Bytes (sprigs, SIZE, SIZE, 4)."""
    return np.stack([_needles(), _leaves(), _bark()])
