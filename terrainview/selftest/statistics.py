"""What is stored of a picture, and how far another driver may stray from it.

Drivers round, rasterise and filter textures a little differently, so pixels cannot be compared.
The mean colours of coarse blocks can, and so can the amount of fine detail.
"""

import msgspec
import numpy as np

from terrainview.arrays import Float32
from terrainview.selftest.pictures import FOLDER

STORED = FOLDER / "statistics.json"
BLOCK = 16  # pixels a side
# docs/platforms.md gives the differences between the drivers that these were set from.
COLOR_TOLERANCE = 8.0  # of a block's mean, in levels of 255
DETAIL_TOLERANCE = 0.2  # as a share of the stored detail


class Statistics(msgspec.Struct, frozen=True):
    blocks: list[list[list[float]]]  # mean by row, column and channel, in levels of 255
    detail: float  # the mean step from a pixel to the one below it, in levels

    @classmethod
    def of(cls, image: Float32) -> "Statistics":
        levels = image.astype(np.float64) * 255
        height, width, channels = levels.shape
        blocks = levels.reshape(height // BLOCK, BLOCK, width // BLOCK, BLOCK, channels)
        detail = float(np.abs(np.diff(levels, axis=0)).mean())
        return cls(blocks.mean((1, 3)).round(1).tolist(), round(detail, 3))


def stored() -> dict[str, Statistics]:
    return msgspec.json.decode(STORED.read_bytes(), type=dict[str, Statistics])


def compare(image: Float32, expected: Statistics) -> tuple[bool, str]:
    """Whether the picture passes, and how it differs, in words."""
    if broken := int((~np.isfinite(image)).any(-1).sum()):
        return False, f"{broken} pixels are not numbers"
    found = Statistics.of(image)
    errors = np.abs(np.subtract(found.blocks, expected.blocks)).max(-1)
    change = found.detail / expected.detail - 1
    words = f"colour off by up to {errors.max():.1f} of 255, detail {change:+.0%}"
    if wrong := int((errors > COLOR_TOLERANCE).sum()):
        row, column = np.unravel_index(errors.argmax(), errors.shape)
        worst = f"x {column * BLOCK}, y {row * BLOCK}"
        words += f"; {wrong} of {errors.size} blocks differ, the worst at {worst}"
    return not wrong and abs(change) <= DETAIL_TOLERANCE, words
