"""numpy pictures as ImGui textures, made on demand and freed once they are out of sight."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

import moderngl
import numpy as np
from imgui_bundle import ImVec2, imgui

from terrainview.arrays import Array
from terrainview.viewer.jobs import Jobs
from terrainview.viewer.ui.backend import Backend

_KEPT_FRAMES = 600
_NOTHING = object()


@dataclass
class _Slot:
    texture: moderngl.Texture | None = None
    version: Hashable = _NOTHING  # the last that was asked for
    frame: int = 0


def _rgba8(pixels: Array) -> Array:
    if pixels.dtype != np.uint8:
        pixels = (np.clip(np.nan_to_num(pixels), 0.0, 1.0) * 255 + 0.5).astype(np.uint8)
    pixels = np.atleast_3d(pixels)
    rgba = np.full((*pixels.shape[:2], 4), 255, np.uint8)
    rgba[..., : max(pixels.shape[2], 3)] = pixels
    return rgba


class Images:
    def __init__(self, ctx: moderngl.Context, backend: Backend, jobs: Jobs) -> None:
        self._ctx, self._backend, self._jobs = ctx, backend, jobs
        self._slots: dict[Hashable, _Slot] = {}
        self._retired: list[moderngl.Texture] = []
        self._frame = 0

    def get(
        self,
        name: Hashable,
        version: Hashable,
        make: Callable[[], Array | None],
        *,
        background: bool = False,
    ) -> imgui.ImTextureRef | None:
        """The picture in the place called `name`; `make` is called when `version` changes.

        It gives (H, W), (H, W, 3) or (H, W, 4), as uint8 or from 0 to 1, sRGB-encoded, row 0 on
        top; or None for no picture. In the background, the last picture stays until then.
        """
        slot = self._slots.get(name) or self._slots.setdefault(name, _Slot())
        slot.frame = self._frame
        if slot.version != version and not self._jobs.busy(("image", name)):
            slot.version = version
            if background:
                self._jobs.start(
                    "",
                    lambda _: make(),
                    lambda pixels: self._upload(name, pixels),
                    key=("image", name),
                )
            else:
                self._upload(name, make())
        return None if slot.texture is None else self._backend.reference(slot.texture)

    def show(
        self,
        name: Hashable,
        version: Hashable,
        make: Callable[[], Array | None],
        size: tuple[float, float],
        *,
        background: bool = False,
    ) -> None:
        """`get` as a widget of `size` pixels."""
        reference = self.get(name, version, make, background=background)
        if reference is None:
            imgui.dummy(ImVec2(*size))
        else:
            imgui.image(reference, ImVec2(*size))

    def _upload(self, name: Hashable, pixels: Array | None) -> None:
        slot = self._slots.get(name)
        if slot is None:
            return
        self._retire(slot)
        if pixels is not None:
            slot.texture = self._ctx.texture(pixels.shape[1::-1], 4, _rgba8(pixels))
            slot.texture.repeat_x = slot.texture.repeat_y = False
            slot.texture.build_mipmaps()

    def _retire(self, slot: _Slot) -> None:
        if slot.texture is not None:  # this frame's draw lists may still name it
            self._retired.append(slot.texture)
            slot.texture = None

    def end_frame(self) -> None:
        self._backend.end_frame()
        self._frame += 1
        oldest = self._frame - _KEPT_FRAMES
        for name in [name for name, slot in self._slots.items() if slot.frame < oldest]:
            self._retire(self._slots.pop(name))
        while self._retired:
            self._retired.pop().release()

    def release(self) -> None:
        for slot in self._slots.values():
            self._retire(slot)
        self.end_frame()
