"""A key frame as the scheduler knows it: its view, roughly its depth, and what it is worth."""

import math
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from terrainview.arrays import Array
from terrainview.settings.view import Camera
from terrainview.terrain import pinhole
from terrainview.terrain.pinhole import Size

SAMPLES = (7, 9)  # rows and columns of the points at which a view is judged, borders included
# Parallax is the distance that the eye has moved, over the distance of the ground in sight.
_FORWARD_SHARE = 0.5  # a step along the view shifts the picture far less than one across it
_HALVING_PARALLAX = 0.25  # at which a key frame is worth half of a fresh one
_MOST_PARALLAX = 0.35  # beyond this it would smear, and is not shown
_NEAR_SHARE = 0.8  # "the ground in sight" is nearer than this share of the picture
# Even ground hides nothing, and warps well. So it counts as farther, by up to _EVEN_SHARE, as far
# as the steps in depth are small that a few in a hundred of the picture's points have. Tuned.
_EVEN_SHARE, _STEP_SHARE, _STEP_GAIN = 0.35, 0.97, 3.0


class Kind(Enum):
    VIEW = auto()  # for what the window shows, or is about to
    TILE = auto()  # of the panorama, drawn at rest
    QUICK_TILE = auto()  # of the panorama, drawn coarsely in flight


class View(NamedTuple):
    """A picture's camera and size, and the scene's clock in it."""

    camera: Camera
    size: Size
    time: float

    @property
    def pixel(self) -> float:
        return pinhole.pixel_size(self.camera, self.size)

    @property
    def reach(self) -> Array:
        """Half of its width and height, on a screen one metre ahead."""
        return np.asarray(np.array(self.size) * (self.pixel / 2))

    @property
    def radius(self) -> float:
        """Radians from its middle to a corner."""
        return math.atan(math.hypot(*self.size) * self.pixel / 2)

    def parallax(self, eyes: Array, inverse_depth: float) -> Array:
        """Of seeing it from these places (..., 3), if its ground has this inverse depth."""
        steps = (eyes - self.camera.position) @ pinhole.basis(self.camera).T
        return np.asarray(np.linalg.norm(steps * (1, 1, _FORWARD_SHARE), axis=-1) * inverse_depth)

    def rays(self, rows: int, columns: int) -> Array:
        """To that screen (rows, columns, 3), from corner to corner. Row 0 is the lowest."""
        right, up, forward = pinhole.basis(self.camera)
        across, upward = self.reach
        x, y = np.linspace(-across, across, columns), np.linspace(-upward, upward, rows)
        return np.asarray(forward + x[:, None] * right + y[:, None, None] * up)


class KeyMesh(NamedTuple):
    points: Array  # (4, m): each one's ray and inverse depth
    corners: Array  # (3, n): the points of each triangle, from far to near
    lengths: Array  # of their longest sides, in pixels; infinite for sky, which cannot tear


@dataclass(eq=False)
class KeyFrame:
    view: View
    depths: Array  # inverse, at SAMPLES
    outline: Array  # rays and inverse depths along its left, right, lower and upper side (4, n, 4)
    inverse_depth: float  # of the ground in sight; less if it is even
    wave_seconds: float = math.inf  # that its waves take to change by a quarter of a period
    seconds: float = 0.0  # that it took to draw
    kind: Kind = Kind.VIEW
    smeared: bool = False  # whether it has been seen to smear, and is only a last resort
    mesh: KeyMesh | None = field(default=None, repr=False)
    drawing: Any = field(default=None, repr=False)  # what the painter needs to show it

    @classmethod
    def of(cls, view: View, depths: Array, wave_seconds: float = math.inf) -> "KeyFrame":
        """From a grid of inverse depths that spans the picture."""
        coarse = _thinned(depths, *SAMPLES)
        # Every point of the grid's border is in it, since any may be a vertex of the mesh.
        count, corners = max(depths.shape), view.rays(2, 2)
        sides: tuple[Any, ...] = (np.s_[:, 0], np.s_[:, -1], np.s_[0], np.s_[-1])
        outline = np.empty((4, count, 4))
        for points, side in zip(outline, sides, strict=True):
            border = depths[side]
            line = np.column_stack(
                [np.linspace(corners[side][0], corners[side][1], len(border)), border]
            )
            points[:] = line[np.arange(count) * len(border) // count]
        inverse_depth = float(np.sort(coarse, axis=None)[int(_NEAR_SHARE * coarse.size)])
        fine = _thinned(depths, *np.minimum(depths.shape, (25, 33)))
        bends = np.concatenate([abs(np.diff(fine, 2, axis)).ravel() for axis in (0, 1)])
        steps = _STEP_GAIN * float(np.sort(bends)[int(_STEP_SHARE * len(bends))])
        inverse_depth = min(max(steps, _EVEN_SHARE * inverse_depth), inverse_depth)
        return cls(view, coarse, outline, inverse_depth, wave_seconds)

    def parallax(self, camera: Camera) -> float:
        if camera.position == self.view.camera.position:
            return 0.0
        return float(self.view.parallax(np.array(camera.position), self.inverse_depth))

    def turn_to(self, shown: View) -> float:
        """Radians between its middle and the window's."""
        cosine = pinhole.basis(self.view.camera)[2] @ pinhole.basis(shown.camera)[2]
        return math.acos(min(max(cosine, -1.0), 1.0))

    def usable(self, shown: View) -> bool:
        return self.parallax(shown.camera) <= _MOST_PARALLAX

    def sharpness(self, shown: View) -> float:
        """Its pixels to one of the window's, and at most 1."""
        return min(shown.pixel / self.view.pixel, 1.0)

    def worth(self, shown: View) -> float:
        age = abs(shown.time - self.view.time) / self.wave_seconds
        return self.sharpness(shown) * float(freshness(self.parallax(shown.camera), age))


def freshness(parallax: Array | float, age: float = 0.0) -> Array | float:
    """From 1 down, as the eye moves away and as waves move on by `age` quarter periods."""
    return 1 / (1 + (parallax / _HALVING_PARALLAX) ** 2 + age**2)


def _thinned(grid: Array, rows: int, columns: int) -> Array:
    y, x = (
        np.rint(np.linspace(0, length - 1, count)).astype(int)
        for length, count in zip(grid.shape, (rows, columns), strict=True)
    )
    return np.asarray(grid[y[:, None], x])
