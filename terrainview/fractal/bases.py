"""The patterns that an octave can be: twins of `shaders/terrain/basis.glsl`.

Each lies within ±1 and has a mean of zero, so an octave that fades out fades to its mean.
"""

from abc import ABC, abstractmethod

import numpy as np

from terrainview.arrays import Array
from terrainview.fractal import noise
from terrainview.fractal.noise import Flow
from terrainview.shader_constants import scalar

TAU = 2 * np.pi


class Basis(ABC):
    """A pattern over cells of size one. Points and gradients are complex, x + iz."""

    turns = True  # each octave is turned against the last, which hides the lattice
    cycles = 1.0  # how fine the pattern is, against plain noise
    variance: float
    slope_variance: float  # along one axis
    curvature: float  # bound on how fast `steering` changes, per cell

    @abstractmethod
    def sample(self, point: Array, key: Array) -> tuple[Array, Array]:
        """Value and gradient."""

    @abstractmethod
    def steering(self, point: Array, key: Array) -> tuple[Array, Array, Flow]:
        """Value, gradient, and the uphill direction that gullies follow."""

    @abstractmethod
    def range(self, point: Array, key: Array, radius: Array) -> tuple[Array, Array]:
        """Bounds on the value within `radius` of the point."""


class Gradient(Basis):
    variance = 0.093
    slope_variance = 0.78
    curvature = noise.MAX_CURVATURE

    def sample(self, point: Array, key: Array) -> tuple[Array, Array]:
        return noise.gradient_noise(point, key)

    def steering(self, point: Array, key: Array) -> tuple[Array, Array, Flow]:
        value, flow = noise.curved_noise(point, key)
        return value, flow.vector, flow

    def range(self, point: Array, key: Array, radius: Array) -> tuple[Array, Array]:
        return noise.noise_range(*noise.gradient_noise(point, key), radius)


class Folded(Basis):
    """The absolute value of noise: billows with `sign` 1 and ridges with -1."""

    CREASE = scalar("terrain/basis.glsl", "CREASE")  # rounds the fold, so that it has a gradient
    # Rounder still, so that gullies die out before a crest.
    STEERING_CREASE = scalar("terrain/basis.glsl", "STEERING_CREASE")
    MEAN = scalar("terrain/basis.glsl", "FOLD_MEAN")  # of the rounded absolute value
    SCALE = 1.34  # just under 1 / (1 - MEAN)
    cycles = 1.4
    variance = 0.0294 * SCALE**2
    slope_variance = 0.657 * SCALE**2
    curvature = SCALE * (noise.MAX_CURVATURE + noise.MAX_SLOPE**2 / STEERING_CREASE)

    def __init__(self, sign: float) -> None:
        self.scale = sign * self.SCALE

    def _fold(self, value: Array, slope: Array | float) -> tuple[Array, Array]:
        size = np.sqrt(value * value + self.CREASE**2)
        return self.scale * (size - self.MEAN), slope * (self.scale * value / size)

    def sample(self, point: Array, key: Array) -> tuple[Array, Array]:
        return self._fold(*noise.gradient_noise(point, key))

    def steering(self, point: Array, key: Array) -> tuple[Array, Array, Flow]:
        value, (slope, by_x, by_y) = noise.curved_noise(point, key)
        size = np.sqrt(value * value + self.STEERING_CREASE**2)
        side = self.scale * value / size
        bend = slope * (self.scale * self.STEERING_CREASE**2 / size**3)
        flow = Flow(side * slope, side * by_x + bend * slope.real, side * by_y + bend * slope.imag)
        return *self._fold(value, slope), flow

    def range(self, point: Array, key: Array, radius: Array) -> tuple[Array, Array]:
        low, high = noise.noise_range(*noise.gradient_noise(point, key), radius)
        nearest, _ = self._fold(np.maximum(np.maximum(low, -high), 0.0), 0.0)
        farthest, _ = self._fold(np.maximum(-low, high), 0.0)
        return np.minimum(nearest, farthest), np.maximum(nearest, farthest)


class Sines(Basis):
    """The mean of two plane waves: sin(u) sin(v) for the product, sin(u + v) if directional."""

    def __init__(self, frequency: tuple[float, float], product: bool) -> None:
        east, south = self._frequency = frequency
        self.turns = not product
        self.cycles = 1.4 * float(np.hypot(east, south))
        self._steepest = TAU * float(np.hypot(east, south))
        self.curvature = self._steepest**2
        self.variance = 0.25 if product else 0.5
        self.slope_variance = self.variance * self.curvature / 2
        # Wave vectors in cycles per cell, and phases in cycles, of two cosines.
        self.waves = (complex(east, -south if product else south), complex(east, south))
        self.phases = (0.0, 0.5) if product else (-0.25, -0.25)

    def steering(self, point: Array, key: Array) -> tuple[Array, Array, Flow]:
        value = np.zeros(point.shape)
        slope, by_x, by_y = np.zeros((3, *point.shape), complex)
        for wave, phase in zip(self.waves, self.phases, strict=True):
            angle = TAU * (wave.real * point.real + wave.imag * point.imag + phase)
            cosine = 0.5 * np.cos(angle)
            value += cosine
            slope -= 0.5 * TAU * wave * np.sin(angle)
            by_x -= TAU**2 * wave * wave.real * cosine
            by_y -= TAU**2 * wave * wave.imag * cosine
        return value, slope, Flow(slope, by_x, by_y)

    def sample(self, point: Array, key: Array) -> tuple[Array, Array]:
        return self.steering(point, key)[:2]

    def range(self, point: Array, key: Array, radius: Array) -> tuple[Array, Array]:
        value, _ = self.sample(point, key)
        reach = self._steepest * radius
        return np.maximum(value - reach, -1.0), np.minimum(value + reach, 1.0)

    def within_period(self, point: Array) -> Array:
        """The point less whole periods along each axis: small enough for float32."""
        x, y = (
            np.fmod(along, 1 / cycles) if cycles > 1e-12 else 0 * along
            for along, cycles in zip((point.real, point.imag), self._frequency, strict=True)
        )
        return np.asarray(x + 1j * y)


def make_basis(name: str, frequency: tuple[float, float]) -> Basis:
    if name == "gradient":
        return Gradient()
    if name in ("ridged", "billow"):
        return Folded(-1.0 if name == "ridged" else 1.0)
    return Sines(frequency, product=name == "sine_product")
