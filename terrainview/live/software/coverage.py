"""Which key frame shows which part of the window.

The window is cut into cells. A key frame fills a cell if it has seen all four of its corners. Boxes
are in pixels from the bottom left.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array
from terrainview.live.software.key_frame import KeyFrame, Kind, View
from terrainview.terrain import pinhole

FEATHER = 0.07  # of the window's height: the width of the band in which a key frame fades out

_CELLS = (24, 32)  # rows and columns
_NEAREST = 1e-3  # a point behind the eye is put this far ahead, and so far out to its side
_DRAW_COST = 0.06  # as a share of the window's pixels, on llvmpipe
_SLACK = 0.25  # pixels; a border this near the window's still covers the outermost centres
_FEATHER_GROWTH = 3.0  # a band is at most so many times as wide as the gap beside it
_FEATHER_SAFETY = 1.4  # the warp may enlarge a band by this
_SIDES = np.array([[-1, 0], [1, 0], [0, -1], [0, 1]])  # left, right, lower and upper


class Box(NamedTuple):
    left: int
    bottom: int
    right: int
    top: int

    @property
    def area(self) -> int:
        return max(self.right - self.left, 0) * max(self.top - self.bottom, 0)


class Layer(NamedTuple):
    key: KeyFrame
    boxes: list[Box]  # where it is drawn, as far as it reaches
    share: float  # of the window that it is sure to fill
    opacity: float = 1.0
    triangles: Array | None = None  # whether each is drawn, if not all are
    feather: tuple[float, ...] | None = None  # the band at each side, as a share of its picture


def stack(keys: Sequence[KeyFrame], shown: View) -> tuple[list[Layer], list[Box]]:
    """Fill the window from these key frames in turn. Gives the layers from the top down, and what
    none of them is sure to fill."""
    layers, gaps = [], np.ones(_CELLS, bool)
    rays = _corner_rays(shown.camera.fov, shown.size) @ pinhole.basis(shown.camera)
    for index, key in enumerate(keys):
        beyond, slack = _beyond(key, rays, shown)
        reach = np.where(gaps, _in_cells(np.maximum, beyond), -np.inf)
        lacking = reach.max(axis=(1, 2)) - _SLACK * shown.pixel
        bands = np.clip(_FEATHER_GROWTH * lacking, 0, FEATHER * shown.size[1] * shown.pixel)
        bands *= not _seamless(key, keys[index + 1 :])
        filled = gaps & (reach <= (_SLACK * shown.pixel - bands)[:, None, None]).all(0)
        if not filled.any():
            continue
        touched = gaps & (_in_cells(np.minimum, beyond) < slack[:, None, None]).all(0)
        shares = bands / (_FEATHER_SAFETY * 2 * key.view.reach.repeat(2))
        feather = tuple(shares.tolist()) if bands.any() else None
        layers.append(Layer(key, _boxes(touched, shown), float(filled.mean()), feather=feather))
        if not (gaps := gaps & ~filled).any():
            return layers, []
    return layers, _boxes(gaps, shown)


def _seamless(key: KeyFrame, under: Sequence[KeyFrame]) -> bool:
    """Whether a key frame's border cannot be seen over these, as in a panorama at rest."""
    eye = (key.view.camera.position, key.view.time)
    if any(
        k.kind is Kind.QUICK_TILE or (k.view.camera.position, k.view.time) != eye for k in under
    ):
        return False
    return bool(under) and abs(key.view.pixel / under[0].view.pixel - 1) < 0.05


@lru_cache(maxsize=2)
def _corner_rays(fov: float, size: pinhole.Size) -> Array:
    """Through the cells' corners, as right, up and forward (rows + 1, columns + 1, 3)."""
    x, y = (np.linspace(-0.5, 0.5, cells + 1) for cells in _CELLS[::-1])
    height = 2 * np.tan(np.radians(fov) / 2)
    return np.stack(np.broadcast_arrays(x * height * size[0] / size[1], y[:, None] * height, 1), -1)


def _beyond(key: KeyFrame, rays: Array, shown: View) -> tuple[Array, Array]:
    """How far each ray passes outside each of a key frame's sides, on a screen one metre ahead of
    the eye that faces as the key frame does. A side is taken at its innermost, and the second
    result is how much farther out its outermost lies."""
    basis = pinhole.basis(key.view.camera)
    step = np.subtract(key.view.camera.position, shown.camera.position)
    outline = (key.outline[..., :3] + key.outline[..., 3:] * step) @ basis.T
    sides = (outline[..., :2] * _SIDES[:, None]).sum(-1) / np.maximum(outline[..., 2], _NEAREST)
    inner, local = sides.min(axis=1), rays @ basis.T
    x, y, ahead = local.transpose(2, 0, 1)
    scale = 1 / np.maximum(ahead, _NEAREST)
    beyond = np.array([-x, x, -y, y]) * scale - inner[:, None, None]
    return np.where(ahead > _NEAREST, beyond, 1 / _NEAREST), sides.max(axis=1) - inner


def _in_cells(extreme: np.ufunc, corners: Array) -> Array:
    rows = extreme(corners[:, :-1], corners[:, 1:])
    return np.asarray(extreme(rows[..., :-1], rows[..., 1:]))


def _boxes(cells: Array, shown: View) -> list[Box]:
    """A few boxes around these cells: first around rows that are mostly taken, then the others."""
    xs, ys = (np.linspace(0, side, n + 1) for side, n in zip(shown.size, _CELLS[::-1], strict=True))
    if cells.all():
        return [Box(0, 0, *shown.size)]
    boxes, wide = [], np.asarray(cells.mean(axis=1) > 0.6)
    for low, high in (*_runs(wide), *_runs(~wide)):
        for left, right in _runs(cells[low:high].max(axis=0)):
            rows = low + np.flatnonzero(cells[low:high, left:right].any(axis=1))
            edges = (xs[left], ys[rows[0]], xs[right], ys[rows[-1] + 1])
            boxes.append(Box(*map(round, edges)))
    return _merged(boxes, shown)


def _runs(flags: Array) -> list[list[int]]:
    """The start and the end of each run of true flags."""
    changes = np.flatnonzero(np.concatenate([flags, [False]]) != np.concatenate([[False], flags]))
    runs: list[list[int]] = changes.reshape(-1, 2).tolist()
    return runs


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
