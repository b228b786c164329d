"""Shadows and occlusion, cached in cascades around the eye.

Each cascade has texels three times as large as the last, on a grid that is fixed to the world, so
a shadow does not swim when the eye moves. A texel holds the altitude below which the sun is hidden,
not whether it is: the pixel compares its own, finer altitude, which gives the shadow's edge all of
the ground's detail. A cascade is baked again only when the eye has left its middle, or the sun or
the terrain has changed.
"""

import math

import moderngl

from terrainview.gpu.targets import Target, release
from terrainview.render.frame.request import Frame
from terrainview.render.relief import ReliefUniforms
from terrainview.render.variant import ON_GRID

_LEVELS = 8
_RATIO = 3
_SNAP = 24  # texels; a multiple of the ratio, so that a centre lies on its parent's grid
_MARGIN = _SNAP // 2 + 12  # texels at the border that have not seen all they need


class Shadows:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._size = 0
        self._heights: list[Target] = []
        self._targets: tuple[Target, ...] = ()
        self._heights_for: dict[int, object] = {}
        self._baked_for: dict[int, object] = {}

    def update(self, frame: Frame, relief: ReliefUniforms, clearance: float) -> None:
        """Bake what is stale. This moves `relief` away from the eye."""
        self._resize(768 if frame.request.fine else 256)
        scene, size = frame.scene, self._size
        x, _, z = scene.camera.position
        reach = size // 2 - _MARGIN
        texels = [
            1.25 * scene.camera.view_distance / reach / _RATIO**level for level in range(_LEVELS)
        ][::-1]
        finest = next(
            i for i, texel in enumerate(texels) if reach * texel > clearance or i == _LEVELS - 1
        )
        centers = [
            tuple(round(v / (_SNAP * texel)) * _SNAP * texel for v in (x, z)) for texel in texels
        ]

        baked_for: object = (scene.sun, frame.water_floor)
        for level in range(_LEVELS - 1, finest - 1, -1):
            texel, center = texels[level], centers[level]
            heights_for = (frame.field, frame.programs.generation, frame.water_floor, texel, center)
            baked_for = (baked_for, heights_for)
            if self._baked_for.get(level) == baked_for:
                continue
            frame.ctx.enable_only(moderngl.NOTHING)
            frame.uniforms |= {"cascade_size": size, "texel_size": texel}
            if self._heights_for.get(level) != heights_for:
                frame.uniforms |= relief.around(frame.field, center[0], center[1])
                self._heights[level].use()
                frame.draw("light/heights.frag", **ON_GRID)
                self._heights_for[level] = heights_for
            parent = (0.0, 0.0, 0.0)
            if level + 1 < _LEVELS:
                east, south = (
                    size / 2 + (own - other) / texels[level + 1]
                    for own, other in zip(center, centers[level + 1], strict=True)
                )
                parent = (east + (level + 1) * size, south, 1.0)
            self._bake(frame, level, parent)
            self._baked_for[level] = baked_for

        frame.uniforms |= {
            "cascades": self._targets[0].texture,
            "cascade_frames": [
                (
                    size / 2 + (x - center[0]) / texel,
                    size / 2 + (z - center[1]) / texel,
                    1 / texel,
                    0,
                )
                for texel, center in zip(texels, centers, strict=True)
            ],
            "cascade_range": (finest, _LEVELS - 1),
            "cascade_size": size,
            "cascade_reach": reach * texels[0],
            "cascade_clearance": max(clearance, 1e-3),
        }

    def release(self) -> None:
        release(*self._heights, *self._targets)

    def _bake(self, frame: Frame, level: int, parent: tuple[float, float, float]) -> None:
        """Into a scratch target first, since a pass cannot read the atlas that it writes."""
        atlas, scratch = self._targets
        sun = frame.scene.sun
        limbs = (sun.elevation + sun.softness / 2, sun.elevation - sun.softness / 2)
        frame.uniforms |= {
            "heights": self._heights[level].texture,
            "cascades": atlas.texture,
            "parent_frame": parent,
            "sun_slopes": tuple(math.tan(math.radians(min(max(limb, 0), 88))) for limb in limbs),
            "source": scratch.texture,
            "corner": (level * self._size, 0),
        }
        scratch.use()
        frame.draw("light/cascade.frag")
        atlas.use((level * self._size, 0, self._size, self._size))
        frame.draw("lib/copy.frag")

    def _resize(self, size: int) -> None:
        if size != self._size:
            self.release()
            self._size, self._heights_for, self._baked_for = size, {}, {}
            ctx, square = self._ctx, (size, size)
            self._heights = [Target(ctx, square, (1, "f4"), smooth=True) for _ in range(_LEVELS)]
            atlas = Target(ctx, (_LEVELS * size, size), (4, "f4"), smooth=True)
            atlas.framebuffer.clear()
            self._targets = (atlas, Target(ctx, square, (4, "f4")))
