"""Which key frame shows which part of the window. Boxes are in pixels from the bottom left."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array
from terrainview.live.software.key_frame import KeyFrame, View
from terrainview.terrain import pinhole

_NEAREST = 1e-3  # a point behind the eye is put this far ahead, and so far out to its side
_DRAW_COST = 0.06  # as a share of the window's pixels, on llvmpipe
_SLACK = 0.25  # pixels; a border this near the window's still covers the outermost centres


class Box(NamedTuple):
    left: int
    bottom: int
    right: int
    top: int

    @property
    def area(self) -> int:
        return max(self.right - self.left, 0) * max(self.top - self.bottom, 0)

    def within(self, other: "Box") -> "Box":
        return Box(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))

    def without(self, other: "Box") -> list["Box"]:
        hole = self.within(other)
        if not hole.area:
            return [self]
        around = (
            self._replace(right=hole.left),
            self._replace(left=hole.right),
            Box(hole.left, self.bottom, hole.right, hole.bottom),
            Box(hole.left, hole.top, hole.right, self.top),
        )
        return [box for box in around if box.area]


class Layer(NamedTuple):
    key: KeyFrame
    boxes: list[Box]  # where it is drawn, as far as it reaches
    share: float  # of the window that it is sure to fill
    opacity: float = 1.0
    triangles: Array | None = None  # whether each is drawn, if not all are


def bounds(key: KeyFrame, shown: View) -> tuple[Box, Box]:
    """A box that the warped key frame is sure to fill, and one that it does not leave."""
    step = np.subtract(key.view.camera.position, shown.camera.position)
    local = (key.outline[..., :3] + key.outline[..., 3:] * step) @ pinhole.basis(shown.camera).T
    width, height = shown.size
    points = local[..., :2] / (np.maximum(local[..., 2:], _NEAREST) * shown.pixel)
    points += (width / 2, height / 2)
    window = Box(0, 0, width, height)
    if local[..., 2].max() <= _NEAREST:
        return Box(0, 0, 0, 0), Box(0, 0, 0, 0)
    low, high = points.min(axis=(0, 1)).tolist(), points.max(axis=(0, 1)).tolist()
    outer = Box(*map(math.floor, low), *map(math.ceil, high)).within(window)

    def innermost(side: int, sign: int) -> int:
        """Over the stretches of one side that pass the window, or the part of it in reach."""
        axis = side // 2
        across, along = sign * points[side, :, axis], points[side, :, 1 - axis]
        first, last = outer[1 - axis], outer[3 - axis]
        passing = (np.maximum(along[:-1], along[1:]) >= first) & (
            np.minimum(along[:-1], along[1:]) <= last
        )
        reached = np.maximum(across[:-1], across[1:])
        return sign * math.ceil(
            float((reached[passing] if passing.any() else reached).max()) - _SLACK
        )

    inner = Box(innermost(0, 1), innermost(2, 1), innermost(1, -1), innermost(3, -1))
    return inner.within(outer), outer


def _merged(boxes: list[Box], shown: View) -> list[Box]:
    """Boxes are joined where the pixels that this adds cost less than a draw of the mesh."""
    merged: list[Box] = []
    for box in boxes:
        for index, other in enumerate(merged):
            both = Box(*map(min, box[:2], other[:2]), *map(max, box[2:], other[2:]))
            if both.area - box.area - other.area < _DRAW_COST * shown.size[0] * shown.size[1]:
                merged[index] = both
                break
        else:
            merged.append(box)
    return merged


def stack(keys: Sequence[KeyFrame], shown: View) -> tuple[list[Layer], list[Box]]:
    """Fill the window from these key frames in turn. Gives the layers from the top down, and what
    none of them is sure to fill."""
    layers, gaps = [], [Box(0, 0, *shown.size)]
    for key in keys:
        if not gaps:
            break
        inner, outer = bounds(key, shown)
        boxes = [box for gap in gaps if (box := gap.within(outer)).area]
        filled = sum(gap.within(inner).area for gap in gaps)
        if filled:
            layers.append(
                Layer(key, _merged(boxes, shown), filled / (shown.size[0] * shown.size[1]))
            )
            gaps = [rest for gap in gaps for rest in gap.without(inner)]
    return layers, gaps
