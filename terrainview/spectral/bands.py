"""Each layer's band of spatial frequencies, and the spectrum of their blend."""

from dataclasses import dataclass

import numpy as np

from terrainview.arrays import Array
from terrainview.fractal import fft
from terrainview.settings.material import TILE_SIZE
from terrainview.spectral.spectrum import band_sums
from terrainview.spectral.stack import (
    Stack,
    active_layers,
    channel_means,
    layer_texels,
    rgba_of,
    tile_of,
)
from terrainview.spectral.tile import LUMA

_STEPS = 2  # to an octave
_EDGES = 0.9 * 2 ** (np.arange(9 * _STEPS + 1) / _STEPS)  # cycles per tile; each band has a bin


@dataclass(frozen=True, eq=False)
class Bands:
    """Variance of linear luminance per octave. The layers are the drawn ones, smallest first."""

    frequencies: Array  # cycles per metre, two to an octave
    layers: Array  # (layers, frequencies): what each adds to the blend

    @property
    def composite(self) -> Array:
        total: Array = self.layers.sum(0)
        return total


def bands_of(stack: Stack) -> Bands:
    """The layers are independent, so their powers add, each dimmed by the alphas above it."""
    layers = active_layers(stack)
    if not layers:
        return Bands(np.ones(1), np.zeros((0, 1)))
    low, high = np.log2([_EDGES[0] / layers[-1].size, _EDGES[-1] / layers[0].size])
    edges = np.arange(low - 1 / _STEPS, high + 2 / _STEPS, 1 / _STEPS)
    powers, below = np.zeros((len(layers), len(edges) - 1)), 0.0
    for index, layer in enumerate(layers):
        rgba = rgba_of(tile_of(stack, layer))
        color, alpha = layer_texels(stack, layer, rgba, channel_means(rgba))
        alpha = alpha[..., 0] if index else np.ones_like(alpha[..., 0])
        added = alpha * (color @ LUMA - below)
        own = band_sums(fft.forward(added), added.shape, _EDGES / TILE_SIZE)
        running = np.interp(edges, np.log2(_EDGES / layer.size), np.append(0, own.cumsum()))
        powers *= np.mean(np.square(1 - alpha))
        powers[index] = _STEPS * np.diff(running)
        below += float(added.mean())
    return Bands(2 ** ((edges[:-1] + edges[1:]) / 2), powers)
