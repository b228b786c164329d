"""The layer stacks of the materials and the clouds, as `shaders/material/stack.glsl` reads them."""

from typing import NamedTuple

import moderngl
import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_linear
from terrainview.gpu.targets import Table
from terrainview.render.caches.tile_store import SliceKey, TileStore
from terrainview.settings.material import MAX_LAYERS, MAX_MATERIALS, Layer, Material
from terrainview.settings.root import Settings
from terrainview.spectral.atlas import LEVEL_WIDTHS
from terrainview.spectral.stack import Stack, active_layers, tile_of

CLOUD_STACK = MAX_MATERIALS
_READS = 2 * MAX_LAYERS + 1
_ROWS = (MAX_MATERIALS + 1) * _READS
_PERIOD = 64  # tiles after which the warp that breaks the repeat comes round
REPEAT_WARP = 67 / 1024  # tiles; exact in the float32 that it shares with a slice's number
_BLANK = Layer(contrast=0.0)  # drawn grey when every layer is off

Stacks = tuple[Stack | None, ...]


class Read(NamedTuple):
    layer: Layer
    key: SliceKey


def stacks_of(scene: Settings) -> Stacks:
    """What each slot draws. The first material stands in when none is enabled."""
    materials: list[Stack | None] = [None] * MAX_MATERIALS
    if scene.pattern.kind == "none":
        for index, material in enumerate(scene.materials):
            worn = bool(scene.rocks.placed) and index == scene.rocks.material
            if material.enabled or worn or not any(other.enabled for other in scene.materials):
                materials[index] = material
    return (*materials, scene.clouds if scene.clouds.enabled else None)


def _reads(stack: Stack | None) -> list[Read]:
    """Largest layer first, each followed by its relief."""
    reads: list[Read] = []
    if stack is not None:
        constant = isinstance(stack, Material) and stack.constant_alpha
        for index, layer in reversed([*enumerate(active_layers(stack) or (_BLANK,))]):
            tile = tile_of(stack, layer)
            alpha = (layer.alpha_gain, layer.alpha_bias, constant, index == 0)
            reads.append(Read(layer, SliceKey(tile, False, *alpha)))
            if layer.relief and isinstance(stack, Material):
                reads.append(Read(layer, SliceKey(tile, True)))
    return reads


def stack_table(ctx: moderngl.Context) -> Table:
    """Room for the block `Stacks`, which `StackCache.around` fills."""
    return Table(ctx, 6 * _ROWS)


class StackCache:
    """The stacks that are drawn, and their tiles on the GPU."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self._store = TileStore(ctx)
        self._rows = np.zeros((6 * _ROWS, 4), np.float32)
        self._turns, self._offsets = np.zeros((2, _ROWS), complex)
        self._asked: Stacks = ()
        self._asked_reads: list[list[Read]] = []
        self._reads: list[list[Read]] = []
        self.drawn: Stacks = ()

    @property
    def pending(self) -> bool:
        return self.drawn != self._asked

    @property
    def ready(self) -> bool:
        """Whether `settle` would not have to wait."""
        return not self.pending or self._store.ready()

    def ask(self, stacks: Stacks) -> None:
        """Start making tiles, so that this can overlap other work."""
        if stacks != self._asked:
            self._asked, self._asked_reads = stacks, [_reads(stack) for stack in stacks]
            self._store.prepare(read.key for reads in self._asked_reads for read in reads)

    def settle(self, wait: bool) -> None:
        """Take up the stacks that were asked for. Unless told to `wait` for their tiles, let the
        last ones stand in until those are made."""
        if not self.pending:
            return
        slots = [[stack is None for stack in stacks] for stacks in (self.drawn, self._asked)]
        if not wait and slots[0] == slots[1] and not self._store.ready():
            return
        asked, self._asked = self._asked, self.drawn  # should a picture fail to load
        self._store.hold(read.key for reads in self._asked_reads for read in reads)
        self.drawn = self._asked = asked
        self._reads = self._asked_reads
        self._rows[:] = 0
        for slot, (stack, reads) in enumerate(zip(asked, self._reads, strict=True)):
            if stack is not None:
                self._fill(slot * _READS, stack, reads)

    def mean_color(self, slot: int) -> list[float]:
        mean: list[float] = self._rows[2 * _ROWS + slot * _READS, :3].tolist()
        return mean

    def grain(self) -> tuple[int, float]:
        """The read whose alpha makes borders ragged, and that alpha's mean: the first material's
        middle layer."""
        for slot, reads in enumerate(self._reads[:MAX_MATERIALS]):
            if colors := [index for index, read in enumerate(reads) if not read.key.relief]:
                index = colors[len(colors) // 2]
                return slot * _READS + index, self._store.slices[reads[index].key].mean_alpha
        return 0, 0.0

    def around(
        self, eye: tuple[float, float, float], cloud_eye: complex, table: Table
    ) -> tuple[moderngl.Buffer, moderngl.TextureArray | None]:
        """The block and the tiles, for offsets from an eye that is at `cloud_eye` in the clouds."""
        x, y, z = eye
        points = np.tile([complex(x, z), complex(z, -y), complex(x, -y)], (_ROWS, 1))
        points[CLOUD_STACK * _READS :] = cloud_eye
        tiles = self._turns[:, None] * points + self._offsets[:, None]
        table.rows[:] = self._rows
        table.rows[3 * _ROWS :, :2] = tiles.view(float).reshape(-1, 2) % _PERIOD
        return table.upload(), self._store.texture

    def sample(self, slot: int) -> Array:
        """Colours (N, 3) at unrelated points of a stack, for its statistics."""
        color, random = np.zeros(3), np.random.default_rng(0)
        for layer, key in reversed(self._reads[slot]):
            slice = self._store.slices[key]
            texels = random.permutation(slice.samples)
            alpha, opacity = (1.0, 1.0) if key.opaque else (texels[:, 3:], layer.opacity)
            own = _mean_color(layer, slice.mean_color) * (alpha + layer.contrast * texels[:, :3])
            color = (1 - opacity * alpha) * color + opacity * own
        return np.clip(color, 0, 1)

    def lost_variance(self, slot: int, widths: Array) -> Array:
        """The share of a stack's variance that pixels this many metres wide filter away."""
        lost, total, uncovered = np.zeros_like(widths), 1e-12, 1.0
        for layer, key in self._reads[slot]:
            slice = self._store.slices[key]
            opacity = uncovered * (1.0 if key.opaque else layer.opacity)
            own = (opacity * layer.contrast * slice.mean_color[1] * slice.samples[:, 1].std()) ** 2
            lost += own * (1 - np.interp(widths / layer.size, LEVEL_WIDTHS, slice.variances))
            total += own
            uncovered -= opacity * slice.mean_alpha
        return lost / total

    def release(self) -> None:
        self._store.release()

    def _fill(self, first: int, stack: Stack, reads: list[Read]) -> None:
        frames, colors, rests = self._rows[: 3 * _ROWS].reshape(3, _ROWS, 4)
        origins = self._rows[3 * _ROWS :].reshape(_ROWS, 3, 4)
        relief = stack.relief if isinstance(stack, Material) else 0.0
        warp = REPEAT_WARP * (isinstance(stack, Material) and stack.break_repeat)
        widest, number = -1.0, 0
        for index, (layer, key) in reversed([*enumerate(reads, first)]):
            slice = self._store.slices[key]
            turn = self._turns[index] = np.exp(-1j * np.radians(layer.rotation)) / layer.size
            self._offsets[index] = complex(*layer.offset)
            kind = 2 if key.relief else int(key.opaque)
            frames[index] = (
                turn.real,
                turn.imag,
                self._store.places[key] + 256 * kind + warp,
                widest,
            )
            widest = max(widest, layer.size * slice.widest)
            rests[index] = rests[index + 1]
            if key.relief:
                colors[index, 3] = relief * slice.gain
                continue
            alpha, opacity = (1.0, 1.0) if key.opaque else (slice.mean_alpha, layer.opacity)
            mean = _mean_color(layer, slice.mean_color) if layer is not _BLANK else np.full(3, 0.5)
            colors[index] = (*mean, layer.contrast * slice.gain)
            origins[index, :, 2:] = (opacity, number)
            number += 1
            share = opacity * alpha
            rests[index] *= (1 - share) ** np.array([1, 1, 1, 2])
            rests[index, :3] += opacity * mean * (alpha + layer.contrast * slice.mean_deviation)
            rests[index, 3] += layer.relief * (share * relief) ** 2


def _mean_color(layer: Layer, tile_mean: Array) -> Array:
    return np.asarray(to_linear(layer.tint) * tile_mean)
