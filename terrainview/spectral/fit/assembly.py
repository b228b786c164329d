"""Putting the fitted parts together as a material and its pictures."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_srgb
from terrainview.settings.material import TILE_SIZE, Layer, Material, Tile
from terrainview.spectral.blend import Blend
from terrainview.spectral.fit.detail import Detail
from terrainview.spectral.fit.mottle import Mottle
from terrainview.spectral.stack import channel_means, rgba_of

FILTERED_LEVEL = 0.26  # the mip level that the filtered modes read at one texel a pixel
_LEVEL_1_SIGMA = 1.5  # texels
_MAX_CONTRAST = 8.0
_DETAIL_SHOWN = 0.6  # through the coarse layer, on average
_FAR_ALPHA = 0.1
_FAR_SCALES = ((7.3, 37.0), (230.0, 112.0))  # over the coarse layer's size, and the turn
_FAR_SWING = 0.009  # sRGB either way at most, which keeps the mean colour true everywhere
FAR_REACH = _FAR_SWING * len(_FAR_SCALES)
_LARGEST_LAYER = 2e5


@dataclass(frozen=True, eq=False)
class Assembly:
    """A material whose picture tiles are still in memory, by the names that it calls them."""

    material: Material
    pictures: dict[str, Array]  # (512, 512, 4), linear colour and alpha

    def blend(self, level: float) -> Blend:
        """The ground as it is seen at a mip level from 0 to 1."""
        *fine, _ = self.pictures  # the last is magnified, and so never filtered
        seen = self.pictures | {name: _softened(self.pictures[name], level) for name in fine}
        return Blend(self.material, lambda tile: seen[tile.image] if tile.image else rgba_of(tile))


class Coarse(NamedTuple):
    """What the coarse layer should do to the blend."""

    texel: float  # pixels
    mottling: Array  # (512, 512, 3): linear colour to add
    detail: Array  # (512, 512): how strongly the fine layers show


def assemble(
    base: Array,
    details: list[tuple[Detail, Array]],
    coarse: Coarse,
    pixel: float,
    far: list[Layer],
) -> Assembly:
    """Each detail comes with its linear texels. `pixel` is in metres.

    Every layer varies about the linear colour `base`, by more than is wanted, since those above it
    will dilute it.
    """
    through_far = (1 - _FAR_ALPHA) ** len(far)
    layers: list[Layer] = []
    pictures = {}

    def add(color: Array, alpha: Array, texel: float, rotation: float) -> None:
        name = f"{len(layers) + 1}"
        color, contrast = _fitted_in(color)
        pictures[name] = np.dstack([color, alpha]).astype(np.float32, copy=False)
        tile = Tile(image=name, image_as_is=True, alpha="image")
        size = TILE_SIZE * texel * pixel
        layers.append(Layer(size=size, rotation=rotation, contrast=contrast, tile=tile))

    for detail, texels in details:
        color = base + (texels - base) / (_DETAIL_SHOWN * through_far)
        add(color, detail.mask, detail.texel, detail.rotation)
    alpha = 1 - _DETAIL_SHOWN * coarse.detail
    add(base + coarse.mottling / (through_far * alpha[..., None]), alpha, coarse.texel, 0.0)
    material = Material(relief=0.0, layers=(*layers, *far))
    return Assembly(material, pictures)


def far_layers(base: Array, mottle: Mottle, pixel: float) -> list[Layer]:
    """Scales beyond the photo: gentle 1/f noise along its main axis of colour."""
    middle = to_srgb(base)
    room = np.minimum(middle, 1 - middle)
    swing = to_srgb(base + 2 * mottle.deviation * mottle.axis) - middle
    swing *= _FAR_SWING / max(float(np.abs(swing).max()), _FAR_SWING)
    swing = np.clip(swing, -room, room)
    stops = middle + np.outer([-1, -1, 1, 1], swing)  # the most variation that the bound allows
    ramp = tuple((r, g, b) for r, g, b in np.round(stops, 5).tolist())
    tile = Tile(roughness=1.0, low_cut=2.0, high_cut=12.0, ramp=ramp, alpha="constant")
    return [
        Layer(size=size, rotation=turn, contrast=_MAX_CONTRAST, opacity=2 * _FAR_ALPHA, tile=tile)
        for scale, turn in _FAR_SCALES
        if (size := scale * TILE_SIZE * mottle.texel * pixel) <= _LARGEST_LAYER
    ]


def _softened(texels: Array, level: float) -> Array:
    from scipy.ndimage import gaussian_filter

    blurred = gaussian_filter(texels, _LEVEL_1_SIGMA, mode="wrap", radius=3, axes=(0, 1))
    return np.asarray(texels + level * (blurred - texels))


def _fitted_in(color: Array) -> tuple[Array, float]:
    """A colour from 0 to 1, and the contrast that stretches it back to the one given."""
    mean = np.clip(channel_means(color), 1e-4, 1 - 1e-4)
    sparse = color[::8, ::8]  # a few texels may clip, rather than cost all the rest precision
    low, high = sparse.min(0).min(0), sparse.max(0).max(0)
    needed = np.maximum((high - mean) / (1 - mean), (mean - low) / mean).max()
    contrast = round(float(np.clip(needed, 1, _MAX_CONTRAST)), 3)
    return np.clip(mean + (color - mean) / contrast, 0, 1), contrast
