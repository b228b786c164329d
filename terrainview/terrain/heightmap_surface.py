"""A heightmap as the coarse end of the octave ladder. Twin of shaders/terrain/heightmap.glsl."""

import threading
from collections.abc import Collection, Hashable
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import ArrayLike

from terrainview.arrays import Array, Float32, Float64
from terrainview.formats.heightmap import Heightmap, file_version, read_heightmap
from terrainview.formats.progress import Progress, part, unreported
from terrainview.settings.heightmap import HeightmapOptions
from terrainview.terrain import heightmap_pyramid

_COVERAGE_SIDE = 4096
_NODE_CELLS = np.arange(5)  # a node is at most four envelope cells wide, so it touches five


class _Stack:
    """Grids in one buffer, so that each point of a query can read a different one."""

    def __init__(self, shapes: list[tuple[int, int]]) -> None:
        self.widths = np.array([columns for _, columns in shapes])
        self.starts = np.cumsum([0, *(rows * columns for rows, columns in shapes)])
        self.flat = np.empty(self.starts[-1], np.float32)
        pieces = np.split(self.flat, self.starts[1:-1])
        self.grids = [piece.reshape(shape) for piece, shape in zip(pieces, shapes, strict=True)]


class _Mask:
    """A flag for each sample, in one bit."""

    def __init__(self, flags: Array | None) -> None:
        self._bits = None if flags is None else np.packbits(flags, axis=1)

    def at(self, u: Array, v: Array) -> Array:
        columns, rows = np.broadcast_arrays(u.astype(np.intp), v.astype(np.intp))
        if self._bits is None:
            return np.zeros(rows.shape, bool)
        return np.asarray(self._bits[rows, columns >> 3] >> (7 - columns % 8) & 1, bool)


class HeightmapSurface:
    """Measured ground, centred on the origin, with its outer samples on its edges."""

    def __init__(self, heightmap: Heightmap, progress: Progress = unreported) -> None:
        rows, columns = heightmap.heights.shape
        self.facts = heightmap.facts
        self.size = (columns, rows)
        self.coverage = None if heightmap.outside is None else _coverage(heightmap.outside)
        self._made_up_bed, self._blank_sea = map(
            _Mask, (heightmap.made_up_bed, heightmap.blank_sea)
        )
        self.has_blank_sea = heightmap.blank_sea is not None
        self.is_linear = self.facts.options.interpolation == "linear"
        self.spacing = east, north = heightmap.facts.spacing
        self.half_extent = ((columns - 1) * east / 2, (rows - 1) * north / 2)
        self.cell = min(east, north)  # the footprint at which level 0 starts to fade, in metres

        shapes = heightmap_pyramid.level_shapes((rows, columns))
        self._splines = _Stack(shapes)
        heightmap_pyramid.fill_levels(
            heightmap.heights, self.levels, self.is_linear, part(progress, 0.0, 0.85)
        )
        halved = [((rows - 1) // 2, (columns - 1) // 2) for rows, columns in shapes]
        self._lows, self._highs = _Stack(halved), _Stack(halved)
        heightmap_pyramid.fill_envelope(self.levels, self._lows.grids, np.minimum)
        heightmap_pyramid.fill_envelope(self.levels, self._highs.grids, np.maximum)
        progress(1.0)
        # These bound the surface, which overshoots the samples a little; `facts` has their range.
        self.low, self.high = float(self._lows.flat[-1]), float(self._highs.flat[-1])

    @property
    def levels(self) -> list[Float32]:
        """B-spline coefficients, finest first, each with a margin of one."""
        return self._splines.grids

    def sample(
        self, x: ArrayLike, z: ArrayLike, footprint: ArrayLike = 0.0
    ) -> tuple[Float64, Float64, Float64]:
        """Height, dh/dx and dh/dz. A point off the map gets those of the nearest point on it."""
        u, v = self._grid_position(x, z)
        detail = self._detail(footprint)
        level = detail.astype(np.intp)
        blend = detail - level
        height, east, south = self._spline(u, v, level)
        if blend.any():
            coarser = self._spline(u, v, np.minimum(level + 1, len(self.levels) - 1))
            height = height + blend * (coarser[0] - height)
            east = east + blend * (coarser[1] - east)
            south = south + blend * (coarser[2] - south)
        return height, east / self.spacing[0], south / self.spacing[1]

    def contains(self, x: ArrayLike, z: ArrayLike) -> Array:
        """Whether points lie on the map: within its edges, and not in its collar."""
        east, south = self.half_extent
        inside = np.asarray((np.abs(x) <= east) & (np.abs(z) <= south))
        if self.coverage is None:
            return inside
        from scipy.ndimage import map_coordinates

        rows, columns = self.coverage.shape
        places = np.broadcast_arrays(
            (np.divide(z, 2 * south) + 0.5) * (rows - 1),
            (np.divide(x, 2 * east) + 0.5) * (columns - 1),
        )
        flat = np.nan_to_num(np.reshape(places, (2, -1)))
        covered = map_coordinates(self.coverage, flat, np.float32, order=1, mode="nearest")
        return np.asarray(inside & (covered.reshape(inside.shape) >= 255 / 2))

    def is_made_up_bed(self, x: ArrayLike, z: ArrayLike) -> Array:
        """Whether the nearest sample was sunk to give the sea a bed."""
        return self._made_up_bed.at(*self._grid_position(x, z))

    def is_blank_sea(self, x: ArrayLike, z: ArrayLike) -> Array:
        """Whether the nearest sample is a void that was taken for the sea."""
        return self._blank_sea.at(*self._grid_position(x, z))

    def bounds(self, x: ArrayLike, z: ArrayLike, radius: ArrayLike) -> tuple[Float64, Float64]:
        """Heights that `sample` stays between over a square, at footprints up to `radius / 4`.

        `x` and `z` are the square's centre and `radius` is half its side.
        """
        x, z, radius = np.broadcast_arrays(*(np.asarray(a, np.float64) for a in (x, z, radius)))
        level = np.ceil(self._detail(radius / 4)).astype(np.intp)
        shift = level + 1
        first, last = (self._grid_position(x + side, z + side) for side in (-radius, radius))
        columns, rows = (
            np.minimum(
                (start.astype(np.intp) >> shift)[..., None] + _NODE_CELLS,
                (end.astype(np.intp) >> shift)[..., None],
            )
            for start, end in zip(first, last, strict=True)
        )
        row_starts = (
            self._lows.starts[level][..., None] + rows * self._lows.widths[level][..., None]
        )
        cells = row_starts[..., None] + columns[..., None, :]
        low = self._lows.flat[cells].min(axis=(-2, -1)).astype(np.float64)
        high = self._highs.flat[cells].max(axis=(-2, -1)).astype(np.float64)

        reach = radius / self.spacing[0] + radius / self.spacing[1]  # samples
        if (reach < 1).any():
            # Taylor's bound: no second difference of the coefficients exceeds twice their range.
            height, east, south = self.sample(x, z)
            spread = (abs(east) + abs(south)) * radius + (high - low) * reach**2
            if self.is_linear:  # it has kinks, but no step exceeds the range either
                spread = (high - low) * reach
            spread = np.where(reach < 1, spread, np.inf)
            low, high = np.maximum(low, height - spread), np.minimum(high, height + spread)
        return low, high

    def _detail(self, footprint: ArrayLike) -> Float64:
        """The level, with a fraction, whose cells are as wide as the footprint."""
        cells = np.maximum(np.asarray(footprint, np.float64) / self.cell, 1.0)
        return np.asarray(np.fmin(np.log2(cells), len(self.levels) - 1))

    def _grid_position(self, x: ArrayLike, z: ArrayLike) -> tuple[Float64, Float64]:
        """In samples from the north-west corner of the first sample's cell."""
        u, v = (
            np.fmin(np.fmax(np.asarray(metres, np.float64) / step + count / 2, 0.5), count - 0.5)
            for metres, step, count in zip((x, z), self.spacing, self.size, strict=True)
        )
        return u, v

    def _spline(self, u: Float64, v: Float64, level: Array) -> tuple[Float64, Float64, Float64]:
        """One level's height and its slopes per sample."""
        scale = 0.5**level
        column, row = (u * scale).astype(np.intp), (v * scale).astype(np.intp)
        across, down = u * scale - column, v * scale - row
        width, flat = self._splines.widths[level], self._splines.flat
        corner = self._splines.starts[level] + row * width + column

        def curve(before: Array, middle: Array, after: Array, t: Array) -> tuple[Float64, Float64]:
            smooth = _quadratic(before, middle, after, t)
            if not self.is_linear:
                return smooth
            value, slope = np.where(level == 0, _linear(before, middle, after, t), smooth)
            return value, slope

        values, slopes = zip(
            *(
                curve(flat[start], flat[1:][start], flat[2:][start], across)
                for start in (corner, corner + width, corner + 2 * width)
            ),
            strict=True,
        )
        height, south = curve(values[0], values[1], values[2], down)
        east, _ = curve(slopes[0], slopes[1], slopes[2], down)
        return height, east * scale, south * scale


def _coverage(outside: Array) -> Array:
    """255 on the map and 0 off it, on a grid with the same edges that any driver can hold."""
    rows, columns = (
        np.rint(np.linspace(0, side - 1, min(side, _COVERAGE_SIDE))).astype(np.intp)
        for side in outside.shape
    )
    return np.where(outside[rows][:, columns], np.uint8(0), np.uint8(255))


def _quadratic(before: Array, middle: Array, after: Array, t: Array) -> tuple[Float64, Float64]:
    """Value and derivative of a quadratic B-spline, `t` of the way across the middle cell."""
    entry = np.subtract(middle, before, dtype=np.float64)
    slope = entry + t * (np.subtract(after, middle, dtype=np.float64) - entry)
    return middle + 0.5 * (t * (entry + slope) - entry), slope


def _linear(before: Array, middle: Array, after: Array, t: Array) -> tuple[Float64, Float64]:
    """As `_quadratic`, of the straight lines that meet at the middle of the cell."""
    middle = np.asarray(middle, np.float64)
    slope = np.where(t < 0.5, middle - before, after - middle)
    return middle + (t - 0.5) * slope, slope


_KEPT_SAMPLES = 3e7  # in heightmaps that nothing else holds: about 240 MB
_KEPT_HEIGHTMAPS = 8
_Key = tuple[str, HeightmapOptions, frozenset[str]]
_alive: WeakValueDictionary[_Key, HeightmapSurface] = WeakValueDictionary()
_versions: dict[_Key, Hashable] = {}
_recent: list[HeightmapSurface] = []
_readers: dict[_Key, threading.Lock] = {}
_lock = threading.Lock()


def heightmap_surface(
    path: str,
    options: HeightmapOptions,
    progress: Progress = unreported,
    automatic: Collection[str] = (),
) -> HeightmapSurface:
    """The surface in a file. It is read again only if the file changed, and outlives the file.

    `automatic` is as `read_heightmap` takes it.
    """
    options = options.for_reading()
    key = (path, options, frozenset(automatic))
    version = file_version(path)
    with _lock:
        reader = _readers.setdefault(key, threading.Lock())
    with reader:
        surface = _alive.get(key)
        if surface is None or version not in (None, _versions[key]):
            heightmap = read_heightmap(path, options, part(progress, 0.0, 0.6), automatic)
            surface = HeightmapSurface(heightmap, part(progress, 0.6, 1.0))
            for alias in (key, (path, surface.facts.options, frozenset[str]())):
                _alive[alias], _versions[alias] = surface, version
    _keep(surface)
    return surface


def _keep(surface: HeightmapSurface) -> None:
    """Hold on to the latest surfaces: the one on show, the one just read, and more if they fit."""
    with _lock:
        _recent[:] = [surface, *(other for other in _recent if other is not surface)][
            :_KEPT_HEIGHTMAPS
        ]
        while len(_recent) > 2 and sum(s.size[0] * s.size[1] for s in _recent) > _KEPT_SAMPLES:
            _recent.pop()
