"""The tiles in use, as slices of one texture array."""

import time
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from typing import NamedTuple

import moderngl

from terrainview.gpu.targets import release
from terrainview.settings.material import Tile
from terrainview.spectral.atlas import SLICE_SIZE, Slice, color_slice, relief_slice
from terrainview.spectral.tile import make_tile

_GROWTH = 4  # slices
_PATIENCE = 0.05  # seconds


class SliceKey(NamedTuple):
    """Layers that agree in all of this share one slice."""

    tile: Tile
    relief: bool = False
    alpha_gain: float = 1.0
    alpha_bias: float = 0.0
    constant_alpha: bool = False
    opaque: bool = False


def _make(key: SliceKey) -> Slice:
    image = make_tile(key.tile)
    return relief_slice(image) if key.relief else color_slice(image, *key[2:])


def _make_all(keys: Iterable[SliceKey]) -> dict[SliceKey, Slice]:
    return {key: _make(key) for key in keys}


class TileStore:
    """Makes slices on worker threads and uploads them."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._workers = ThreadPoolExecutor(2, "tiles")
        self._jobs: dict[tuple[SliceKey, ...], Future[dict[SliceKey, Slice]]] = {}
        self._due = 0.0
        self.slices: dict[SliceKey, Slice] = {}
        self.places: dict[SliceKey, int] = {}
        self.texture: moderngl.TextureArray | None = None

    def prepare(self, keys: Iterable[SliceKey]) -> None:
        """Start on the new slices, a job a tile. Work that is no longer wanted is dropped."""
        new = [key for key in dict.fromkeys(keys) if key not in self.slices]
        batches = dict.fromkeys(tuple(k for k in new if k.tile == key.tile) for key in new)
        for batch in [batch for batch in self._jobs if batch not in batches]:
            self._jobs.pop(batch).cancel()
        for batch in batches:
            if batch not in self._jobs:
                self._jobs[batch] = self._workers.submit(_make_all, batch)
        quick = {key.tile for key in new} <= {key.tile for key in self.slices}
        self._due = time.monotonic() + _PATIENCE * quick

    def ready(self) -> bool:
        """Whether the slices are made. New alphas for known tiles are waited for, briefly."""
        return not wait(self._jobs.values(), max(self._due - time.monotonic(), 0)).not_done

    def hold(self, keys: Iterable[SliceKey]) -> None:
        """Have exactly these prepared slices on the GPU, waiting for them if need be."""
        made = dict(self.slices)
        while self._jobs:
            made |= self._jobs.popitem()[1].result()
        self.slices = {key: made[key] for key in keys}
        self.places = {key: place for key, place in self.places.items() if key in self.slices}
        if self.texture is None or len(self.slices) > self.texture.layers:
            self.texture = self._grown(_GROWTH * -(-max(len(self.slices), 1) // _GROWTH))
        free = sorted(set(range(self.texture.layers)) - set(self.places.values()), reverse=True)
        for key, slice in self.slices.items():
            if key not in self.places:
                self.places[key] = free.pop()
                self.texture.write(slice.texels, (0, 0, self.places[key], *SLICE_SIZE, 1))
                self.slices[key] = replace(
                    slice, texels=slice.texels[:0].copy()
                )  # the GPU has them

    def _grown(self, layers: int) -> moderngl.TextureArray:
        grown = self._ctx.texture_array((*SLICE_SIZE, layers), 4)
        grown.repeat_x = grown.repeat_y = False
        if self.texture and self.places:
            grown.write(self.texture.read(), (0, 0, 0, *SLICE_SIZE, self.texture.layers))
        release(self.texture)
        return grown

    def release(self) -> None:
        self._workers.shutdown(wait=False, cancel_futures=True)
        release(self.texture)
