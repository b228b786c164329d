"""Work out the shaders' constants that are marked "Fitted." again, from their definitions."""

from collections.abc import Callable

import numpy as np
from scipy import optimize, stats

from terrainview.arrays import Array
from terrainview.fractal.curves import smoothstep
from terrainview.fractal.noise import gradient_noise

_CELLS, _SAMPLES = 64, 8  # of a patch of noise, and to a cell


def best(miss: Callable[[float], Array], low: float, high: float) -> float:
    """The value whose largest miss is least."""
    return float(optimize.minimize_scalar(lambda v: np.abs(miss(v)).max(), bounds=(low, high)).x)


def normal_distribution() -> dict[str, float]:
    z = np.linspace(0, 5, 501)
    excess = z * stats.norm.cdf(z) + stats.norm.pdf(z) - z
    return {
        "NORMAL_REACH": best(lambda r: smoothstep(-r, r, z) - stats.norm.cdf(z), 1, 4),
        "POSITIVE_REACH": best(lambda r: 0.399 * np.maximum(1 - z / r, 0) ** 3 - excess, 1, 4),
    }


def normal_length() -> dict[str, float]:
    """The mean of 1 / |normal| over Gaussian slopes, with variances up to 0.5."""
    variances = np.linspace(0, 0.5, 51)
    squares = stats.chi2.ppf((np.arange(4000) + 0.5) / 4000, 2)
    exact = np.mean((1 + variances[:, None] * squares) ** -0.5, axis=1)
    fit = best(lambda k: (1 + 2 * variances / (1 + k * variances)) ** -0.5 - exact, 0, 3)
    return {"LENGTH_SATURATION": fit}


def noise_filtering() -> dict[str, float]:
    """Each is the gain that best stands in for a Gaussian, on the spectrum of the noise's slope."""
    side = _CELLS * _SAMPLES
    axis = np.arange(side) / _SAMPLES
    _, slope = gradient_noise(axis + 1j * axis[:, None], np.array(1, np.uint32))
    power = np.abs(np.fft.fft2(slope * np.outer(np.hanning(side), np.hanning(side)))) ** 2
    u = np.fft.fftfreq(side, 1 / _SAMPLES) ** 2

    def gains(along: Array, across: Array) -> Array:
        """For these variances of the Gaussian, in cells squared."""
        by_x, by_y = (np.exp(-2 * np.pi**2 * np.outer(v, u)) for v in (along, across))
        return np.asarray(np.einsum("nx,xy,ny->n", by_x, power, by_y) / power.sum())

    variances = np.linspace(0, 0.3, 60)
    round_gains = gains(variances, variances)
    widths = np.linspace(0.01, 3, 150)  # of a pixel, in cells; its sigma is half that
    spreads = (widths / 2) ** 2
    long, both = (
        optimize.minimize_scalar(
            lambda k, exact=exact: np.sum((1 - smoothstep(0.5, 1, k * widths) - exact) ** 2),
            bounds=(0.3, 3),
        ).x
        for exact in (gains(spreads, 0 * spreads), gains(spreads, spreads))
    )
    return {
        "NOISE_FALLOFF": best(lambda k: (1 + k * variances) ** -3.0 - round_gains, 1, 10),
        "MAJOR_WEIGHT": long,
        "MINOR_WEIGHT": both - long,
    }


def fitted() -> dict[str, float]:
    return normal_distribution() | normal_length() | noise_filtering()


if __name__ == "__main__":
    for name, value in fitted().items():
        print(f"{name} = {value:.3g}")
