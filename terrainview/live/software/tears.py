"""Fills the tears that a warp opens.

When the eye moves, ground comes out from behind a ridge. The key frame has not seen it, and its
triangles across the ridge smear over the gap. A key frame from the eye's other side has seen it.
So the stretched triangles are put underneath, and that key frame is drawn between (after Yang et
al., "Image-based bidirectional scene reprojection", 2011).
"""

from collections.abc import Sequence

import numpy as np

from terrainview.arrays import Array
from terrainview.live.software.coverage import Box, Layer
from terrainview.live.software.key_frame import KeyFrame, View
from terrainview.terrain import pinhole

MOST_SMEAR = 0.006  # share of the window, past which a quick tile is drawn to replace it

_STRETCH, _SLACK = 1.8, 4.0  # a torn triangle is so many times as long as it was, plus these pixels
_LEAST_AREA = 1e-3  # share of the window; less is not worth a draw
_USELESS = 0.9  # a key frame that shares so much of the tears fills none
_KEPT_FRAMES = 3
_TILE = 16  # pixels
_NEAREST = 0.05  # of its depth in the key frame; a nearer point is left alone


class TearFiller:
    """Tears open slowly, so what it finds is kept for a few frames."""

    def __init__(self) -> None:
        self._top: KeyFrame | None = None
        self._age = 0  # frames
        self._filling: list[Layer] = []
        self.left = 0.0  # share of the window that is left smeared

    def filled(self, layers: list[Layer], keys: Sequence[KeyFrame], shown: View) -> list[Layer]:
        top, self._age = layers[0].key, self._age + 1
        gone = any(layer.key not in keys for layer in self._filling)
        there = top.view.camera.position == shown.camera.position
        if top is not self._top or gone or there or self._age >= _KEPT_FRAMES:
            self._top, self._age = top, 0
            self._filling, self.left = ([], 0.0) if there else _filling(top, keys, shown)
            for layer in layers[
                1:
            ]:  # to fill their tears would cost too much, so they are replaced
                layer.key.smeared |= _smears(layer, shown)
        if not self._filling:
            return layers
        intact, other, torn = self._filling
        top_layer = layers[0]._replace(triangles=intact.triangles)
        return [top_layer, other, torn._replace(feather=top_layer.feather), *layers[1:]]


def _filling(top: KeyFrame, keys: Sequence[KeyFrame], shown: View) -> tuple[list[Layer], float]:
    """The layers that stand for a key frame, if it is torn, and the share that is left smeared."""
    if top.mesh is None:
        return [], 0.0
    torn, areas, tiles = _tears(top, shown)
    share = float(areas.sum())
    other, left = _other_side(top, keys, shown)
    if share < _LEAST_AREA or left > _USELESS:
        return [], share
    needed = _touching(_tiles(_corners(other, shown), shown), tiles, shown)
    window = [Box(0, 0, *shown.size)]
    parts = ((top, ~torn), (other, needed), (top, torn))
    return [Layer(key, window, 0.0, triangles=triangles) for key, triangles in parts], left * share


def _tears(key: KeyFrame, shown: View) -> tuple[Array, Array, Array]:
    """Whether each triangle is torn in the window; those triangles' shares of it, and `_tiles`."""
    assert key.mesh is not None
    x, y, ahead = corners = _corners(key, shown)
    squares = (np.square(x - x[[1, 2, 0]]) + np.square(y - y[[1, 2, 0]])).max(axis=0)
    areas = ((x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])) / 2
    # A triangle that has come nearer is larger, and that is no tear.
    magnified = key.view.pixel / shown.pixel / ahead.min(axis=0)
    longest = _STRETCH * magnified * key.mesh.lengths + _SLACK
    torn = (squares > longest * longest) & (areas > 0)
    tiles = _tiles(corners[..., torn], shown)
    torn[torn] = in_window = (tiles[0] < tiles[1]) & (tiles[2] < tiles[3])
    return torn, areas[torn] / (shown.size[0] * shown.size[1]), tiles[:, in_window]


def _smears(layer: Layer, shown: View) -> bool:
    """Whether it does so within its boxes."""
    if layer.key.mesh is None or layer.key.smeared or layer.share < MOST_SMEAR:
        return False
    _, areas, tiles = _tears(layer.key, shown)
    x, y = _TILE / 2 * (tiles[::2] + tiles[1::2])
    inside = [(x > b.left) & (x < b.right) & (y > b.bottom) & (y < b.top) for b in layer.boxes]
    return bool(areas[np.any(inside, axis=0)].sum() > MOST_SMEAR)


def _other_side(top: KeyFrame, keys: Sequence[KeyFrame], shown: View) -> tuple[KeyFrame, float]:
    """The first key frame from beyond the eye, or else the one from nearest to it; and the share
    of the top one's tears that it has too."""

    def way_to(key: KeyFrame) -> Array:
        return np.subtract(key.view.camera.position, shown.camera.position)

    way = way_to(top)
    shares = {key: max(way_to(key) @ way / (way @ way), 0) for key in (top, *keys) if key.mesh}
    other = min(shares, key=shares.__getitem__)
    return other, float(shares[other])


def _corners(key: KeyFrame, shown: View) -> Array:
    """x and y in the window of each triangle's corners, and their depth over that in the key
    frame (3, 3, n); NaN if it is behind the eye."""
    assert key.mesh is not None
    step = np.subtract(key.view.camera.position, shown.camera.position)
    to_local = np.vstack([np.eye(3), step]) @ pinhole.basis(shown.camera).T
    local = to_local.T.astype(np.float32) @ key.mesh.points
    ahead = np.where(local[2] > _NEAREST, local[2], np.float32("nan"))
    places = local[:2] / (ahead * shown.pixel) + np.array(shown.size, np.float32)[:, None] / 2
    return np.asarray(np.vstack([places, ahead]).take(key.mesh.corners, axis=1))


def _tiles(corners: Array, shown: View) -> Array:
    """The first column of tiles that each triangle touches, the one after its last, and the same
    for rows (4, n)."""
    columns, rows = (-(-side // _TILE) for side in shown.size)
    x, y, _ = corners
    ends = np.array([x.min(axis=0), x.max(axis=0) + _TILE, y.min(axis=0), y.max(axis=0) + _TILE])
    limits = np.array([[columns], [columns], [rows], [rows]], np.float32)
    return np.asarray(np.minimum(np.fmax(ends / _TILE, 0), limits).astype(np.intp))


def _touching(tiles: Array, marking: Array, shown: View) -> Array:
    """Which boxes of tiles overlap any of the marking ones, by summed-area tables."""
    columns, rows = (-(-side // _TILE) for side in shown.size)
    marks = np.zeros((rows + 1, columns + 1), np.intp)
    left, right, low, high = marking
    for row, column, sign in ((low, left, 1), (low, right, -1), (high, left, -1), (high, right, 1)):
        np.add.at(marks, (row, column), sign)
    sums = np.zeros_like(marks)
    sums[1:, 1:] = marks.cumsum(0).cumsum(1)[:-1, :-1].cumsum(0).cumsum(1)
    left, right, low, high = tiles
    return np.asarray(sums[high, right] + sums[low, left] > sums[low, right] + sums[high, left])
