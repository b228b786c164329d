"""Judging a user's pattern by itself: nothing that we filter may count for it, or against it."""

import math
from dataclasses import dataclass, field

import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_linear
from terrainview.lab import meter
from terrainview.scene.pattern_file import file_of
from terrainview.scene.scene import Scene
from terrainview.terrain.field import field_of

ROUNDING = 1.5e-4  # in sRGB values: the RMS error that the pictures' half floats can make
MOST_SAMPLES = 4096  # that the reference is given unasked

_LEVEL = 1 / 255  # of an 8-bit picture
_NOT_THE_PATTERN = ("water", "rocks", "trees", "clouds")
_REACH = 2  # pixels from which the reference's Gaussian still gathers light
# Inverse distance runs evenly over one surface. It breaks where a step differs from the one before
# by this share of itself, plus so many times the smaller step.
_BREAK_SHARE, _BREAK_STEPS = 0.02, 1.5
_LOW_EYE = 1e-3  # of the view distance; from higher up, the far ground's fade spans whole pixels
_LOOK_BLUR = 2.0  # pixels; it leaves the look, and takes most aliasing away
_NOISE_MARGIN = 1.3  # by which the reference's noise may exceed its estimate

_NOTHING = "There is nothing to measure: the pattern equals its reference, even without a filter."
_NOISE = "The reference's own noise is {:.3f} of off: the floor that a perfect filter would reach."
_FOOTPRINT = (
    "The pattern's look depends on the footprint, and the reference draws it with a tiny one. If "
    "it has lines that are a pixel wide on purpose, set pattern.pixel_sized = true. If not, its "
    "filter changes the mean colour."
)
_PIXEL_SIZED = (
    "The reference keeps the true footprint. Only the row off has a tiny one, and so lacks "
    "whatever is a pixel wide."
)
_TONE_MAPPED = (
    "Samples are averaged after tone mapping, which dims the brightest glints. A filter that keeps "
    "all their light shows as too bright."
)
_UNEVEN = "The ground is uneven, so the figures also hold our filtering of its slopes."
_UNLIT = "The albedo was compared, since this scene's light has detail of its own."


def alone(scene: Scene) -> Scene:
    """The scene with nothing over its pattern, and without our smoothing of edges."""
    hidden = {f"{name}.enabled": False for name in _NOT_THE_PATTERN}
    return scene.replace(
        hidden | {"filter.edges": False, "sun.shadows": False, "sky.shafts": False}
    )


def view_for(scene: Scene) -> str:
    """The albedo, where the light has detail of its own. A surface is nothing without light."""
    camera, file = scene.camera, file_of(scene)
    low = abs(camera.position[1]) < _LOW_EYE * camera.view_distance
    even_light = field_of(scene).flat and not scene.sky.aerial and low
    return "shaded" if even_light or (file and file.has_surface) else "albedo"


def own_pixels(distances: Array) -> Array:
    """Those that see one piece of ground and nothing else, as far as the pixel filter reaches."""
    from scipy.ndimage import maximum_filter

    inverse = 1 / distances
    foreign = inverse == 0
    for near, flags in ((inverse, foreign), (inverse.T, foreign.T)):
        steps = np.diff(near, axis=0)
        smaller = np.minimum(abs(steps[1:]), abs(steps[:-1]))
        bend = abs(steps[1:] - steps[:-1])
        flags[1:-1] |= bend > _BREAK_SHARE * near[1:-1] + _BREAK_STEPS * smaller
    return np.asarray(~maximum_filter(foreign, 2 * _REACH + 1))


def noise_of(reference: Array, with_half_the_samples: Array, own: Array) -> float:
    """The reference's own error. The second picture has twice its variance, and other places."""
    return meter.error(with_half_the_samples[own], reference[own]) / math.sqrt(3)


def is_only_rounding(picture: Array, reference: Array, own: Array) -> bool:
    """A few sparks hardly add to the RMS, so no single pixel may differ visibly either."""
    difference = abs(picture - reference)[own]
    return bool(meter.rms(difference) < ROUNDING and difference.max() < 2 * _LEVEL)


def look_depends_on_footprint(picture: Array, point: Array, reference: Array, own: Array) -> bool:
    """Whether the true footprint changes the mean over many pixels by more than a point sample
    errs in one. A filter keeps that mean; a line that is one pixel wide on purpose does not."""
    from scipy.ndimage import gaussian_filter

    change, aliasing = (
        own[..., None] * (to_linear(p) - to_linear(reference)) for p in (picture, point)
    )
    blurred = gaussian_filter(change, (_LOOK_BLUR, _LOOK_BLUR, 0))
    rows = np.flatnonzero(own.any(axis=1))
    near = slice(rows[2 * len(rows) // 3], None)  # where aliasing hides it least
    return any(
        meter.rms(blurred[part]) > max(meter.rms(aliasing[part]), _LEVEL / 2)
        for part in (slice(None), near)
    )


@dataclass(frozen=True)
class Findings:
    """What a measurement of a pattern knows beside its table."""

    own: Array = field(repr=False, compare=False)  # (H, W): the pixels that were judged
    noise: float  # of the reference: the error that a perfect filter would show
    noise_share: float | None
    nothing_to_measure: bool
    depends_on_footprint: bool
    view: str  # that was compared
    scene: Scene = field(repr=False)

    def noise_decides(self, share: float | None, limit: float) -> bool:
        """Whether a share is above a limit, but might be under it with a perfect reference."""
        if share is None or self.noise_share is None:
            return False
        return limit < share <= math.hypot(limit, _NOISE_MARGIN * self.noise_share)

    @property
    def notes(self) -> list[str]:
        file, pixel_sized = file_of(self.scene), self.scene.pattern.pixel_sized
        lit = file is not None and file.has_surface
        applying = (
            (_NOTHING, self.nothing_to_measure),
            (_NOISE.format(self.noise_share or 0), self.noise_share is not None),
            (_FOOTPRINT, self.depends_on_footprint),
            (_PIXEL_SIZED, pixel_sized),
            (_TONE_MAPPED, lit),
            (_UNEVEN, lit and not field_of(self.scene).flat),
            (_UNLIT, self.view == "albedo"),
        )
        return [note for note, applies in applying if applies]
