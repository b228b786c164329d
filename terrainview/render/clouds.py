"""The cloud layer, and the map of it that casts shadows."""

import math

import moderngl
import numpy as np

from terrainview.gpu.targets import Target, release
from terrainview.render.frame.request import Frame
from terrainview.render.sky import heading_vector
from terrainview.render.stacks import CLOUD_STACK, StackUniforms
from terrainview.settings.root import Settings
from terrainview.spectral.tile import LUMA

_MAP_SIZE = 512
_MAP_TEXEL = 180.0  # metres
_SNAP = 64 * _MAP_TEXEL
_WIDTHS = 25.0 * 5.0 ** np.arange(4)  # metres; as in cloud_layer.glsl
_FIXED_DEFINES = {"BREAK_REPEAT": False, "COSINE": 0}


def cloud_eye(scene: Settings) -> complex:
    """Where the eye is in the drifting clouds."""
    x, _, z = scene.camera.position
    return complex(x, z) - scene.clouds.speed * scene.time * heading_vector(scene.clouds.heading)


class Clouds:
    """The map is fixed to the clouds, so it is baked again only after kilometres of drift."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._map: Target | None = None
        self._baked_for: object = None
        self._levels = (0.0, 1.0)
        self._losses: tuple[float, ...] = ()

    def update(self, frame: Frame, stacks: StackUniforms) -> None:
        """Bake the map if it is stale. This moves `stacks` away from the eye."""
        clouds, eye = frame.scene.clouds, cloud_eye(frame.scene)
        center = _SNAP * complex(round(eye.real / _SNAP), round(eye.imag / _SNAP))
        width = _MAP_SIZE * _MAP_TEXEL
        self._map = self._map or Target(self._ctx, (_MAP_SIZE,) * 2, (2, "f4"), smooth=True)
        baked_for = (clouds, stacks.drawn[CLOUD_STACK], center, frame.programs.generation)
        stale, self._baked_for = baked_for != self._baked_for, baked_for
        if stale:
            values = stacks.sample(CLOUD_STACK) @ LUMA
            spread = max(float(values.std()), 1e-3)
            # At either end of the range the edge moves past every value there is.
            beyond = 4 * spread * (max(1 - 20 * clouds.cover, 0) - max(20 * clouds.cover - 19, 0))
            self._levels = (float(np.quantile(values, 1 - clouds.cover)) + beyond, spread)
            self._losses = tuple(np.sqrt(stacks.lost_variance(CLOUD_STACK, _WIDTHS)).tolist())
        place = (eye - center) / width
        frame.uniforms |= {
            "cloud_map": self._map.texture,
            "cloud_map_frame": (0.5 + place.real, 0.5 + place.imag, 1 / width),
            "cloud_losses": self._losses,
            "cloud_levels": self._levels,
            "cloud_softness": clouds.softness,
            "cloud_cover": 0.8 * clouds.cover,
            "cloud_shadow": clouds.shadow,
            "cloud_height": (clouds.altitude - frame.scene.camera.position[1]) or 1e-3,
        }
        if stale:
            frame.uniforms |= stacks.around((0, 0, 0), center)
            frame.uniforms |= {"map_width": width, "map_texel": _MAP_TEXEL}
            self._ctx.enable_only(moderngl.NOTHING)
            self._map.use()
            frame.draw(
                "sky/cloud_map.frag", **_FIXED_DEFINES, TERRAIN_FILTER=0, TEXTURE_FILTER=2, VIEW=0
            )

    def draw(self, frame: Frame, target: Target) -> None:
        """Draw the layer on its side of the horizon; the sky's pass lays it over the picture."""
        uniforms, (width, height) = frame.uniforms, target.texture.size
        rise = uniforms["ray_y"][1]
        horizon = min(max(-uniforms["ray_corner"][1] / max(rise, 1e-12), 0), height)
        rows = (int(horizon), height) if uniforms["cloud_height"] > 0 else (0, math.ceil(horizon))
        self._ctx.enable_only(moderngl.NOTHING)
        target.framebuffer.clear()
        if rows[1] > rows[0]:
            target.use((0, rows[0], width, rows[1] - rows[0]))
            frame.draw("sky/clouds.frag", **_FIXED_DEFINES)
        uniforms["cloud_picture"] = target.texture
        uniforms["cloud_picture_step"] = (1 / (width * frame.defines["CLOUD_COLUMNS"]), 1 / height)

    def release(self) -> None:
        release(self._map)
