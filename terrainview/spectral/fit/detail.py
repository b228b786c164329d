"""The fine layers: seamless crops of the photo's detail, each showing through its own patches.

Their lattices are turned against each other while their content stays upright, so the patchwork
never recurs, and twigs, pebbles and cracks keep the shapes that random phases would lose.
"""

import math
from dataclasses import dataclass

import numpy as np

from terrainview.arrays import Array, Float32
from terrainview.color import to_linear
from terrainview.fractal import fft
from terrainview.settings.material import TILE_SIZE
from terrainview.spectral.fit.histogram import matched, quantiles
from terrainview.spectral.fit.palette import Palette
from terrainview.spectral.fit.patches import make_masks
from terrainview.spectral.fit.photo import Photo
from terrainview.spectral.seamless import MARGIN, wrapped
from terrainview.spectral.spectrum import pixel_frequency

# Pixels per texel, the lattice's turn, and where in the photo the crop lies (0 to 1, x and y).
_CROPS = ((1.0, 7.0, 0, 0), (1.013, -19.0, 1, 1), (1.027, 21.0, 1, 0), (1.041, -8.0, 0, 1))


@dataclass(frozen=True, eq=False)
class Detail:
    """One fine layer."""

    texel: float  # pixels
    rotation: float
    spectrum: Array  # of (3, crop, crop), about the photo's mean
    mask: Float32  # (512, 512)

    @property
    def frequency(self) -> Array:
        """Of each bin, in cycles per pixel."""
        crop = self.spectrum.shape[1]
        return pixel_frequency((crop, crop)) / self.texel

    def texels(self, palette: Palette, gain: Array, crispening: Array) -> Array:
        """Linear (512, 512, 3). `gain` scales the sRGB spectrum, and `crispening` the linear one.

        Filtering blurs linear light, so that is where it is undone, even past black and white.
        """
        shape = (self.spectrum.shape[1],) * 2
        srgb = palette.about_mean(fft.inverse(self.spectrum * gain, shape))
        planes = fft.inverse(fft.forward(to_linear(srgb)) * crispening, shape)
        return np.tile(np.dstack(list(planes)), (TILE_SIZE // shape[0], TILE_SIZE // shape[0], 1))


def make_details(photo: Photo) -> list[Detail]:
    """The fine layers from the bottom up. Each ends with an equal share of the ground."""
    from scipy import ndimage

    splines = [ndimage.spline_filter(plane, output=np.float32) for plane in photo.fine]
    histograms = [quantiles(plane) for plane in photo.fine]
    side = photo.crop + MARGIN * photo.crop // TILE_SIZE * (2 if photo.crop < 128 else 1)
    spectra = []
    for texel, rotation, x, y in _CROPS:
        sin, cos = math.sin(math.radians(rotation)), math.cos(math.radians(rotation))
        matrix = texel * np.array([[cos, sin], [-sin, cos]])  # (v, u) to (row, column)
        reach = min(side * texel * (abs(sin) + cos), photo.side) / 2
        centre = reach + np.array([y, x]) * (np.array(photo.shape) - 2 * reach)
        offset = centre - matrix @ (side / 2, side / 2)
        planes = [
            ndimage.affine_transform(
                spline, matrix, offset, (side, side), mode="mirror", prefilter=False
            )
            for spline in splines
        ]
        crop = wrapped(np.dstack(planes), photo.crop)
        crop = np.stack([matched(crop[..., c], histograms[c]) for c in range(3)])
        # The seam and the histogram bring back some of what the split took out.
        spectra.append(
            fft.forward(crop) * (fft.radius(photo.crop) > 0.6 * photo.split * photo.crop)
        )
    repeats = (TILE_SIZE // photo.crop,) * 2
    greys = [
        np.tile(fft.inverse(np.tensordot(photo.tone, spectrum, 1), (photo.crop,) * 2), repeats)
        for spectrum in spectra
    ]
    masks = make_masks(photo, greys, [crop[1] for crop in _CROPS])
    return [
        Detail(texel, rotation, spectrum, mask)
        for (texel, rotation, _, _), spectrum, mask in zip(_CROPS, spectra, masks, strict=True)
    ]
