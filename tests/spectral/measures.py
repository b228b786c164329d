"""Plain measurements of pictures, written apart from the package's own."""

import numpy as np

LUMA = np.array([0.2126, 0.7152, 0.0722])


def cycles(shape):
    """Each bin's frequency, in cycles across the shorter side."""
    return np.hypot(np.fft.fftfreq(shape[0])[:, None], np.fft.fftfreq(shape[1])) * min(shape)


def amplitude_slope(field, low, high):
    """The log-log slope of the mean amplitude in rings, from `low` to `high` cycles."""
    frequency = cycles(field.shape).ravel()
    rings = np.rint(frequency).astype(int)
    amplitude = np.abs(np.fft.fft2(field.astype(float))).ravel()
    counts = np.bincount(rings)
    x, y = (
        np.log(np.bincount(rings, v)[low:high] / counts[low:high]) for v in (frequency, amplitude)
    )
    return np.polyfit(x, y, 1)[0]


def octave_levels(grey):
    """dB in the octaves that start at 1, 2, 4... cycles."""
    power = np.abs(np.fft.fft2(grey - grey.mean(), norm="forward")) ** 2
    octave = np.floor(np.log2(np.maximum(cycles(grey.shape), 0.5) + 1e-6))
    count = int(np.log2(min(grey.shape))) - 1
    return 10 * np.log10([power[octave == n].sum() for n in range(count)])


def seam_ratio(field):
    """The step across the wrapped edges over the largest within. Above 1, a seam stands out."""
    ratios = []
    for plane in (field, field.swapaxes(0, 1)):
        steps = np.square(np.roll(plane, -1, 0) - plane).reshape(len(plane), -1).mean(1)
        ratios.append(np.sqrt(steps[-1] / steps[:-1].max()))
    return max(ratios)


def correlation(a, b):
    return np.corrcoef(a.ravel(), b.ravel())[0, 1]


def best_match(a, b):
    """The highest correlation of two pictures over every cyclic shift."""
    a, b = ((p - p.mean()) / p.std() for p in (a, b))
    return np.fft.irfft2(np.fft.rfft2(a) * np.fft.rfft2(b).conj()).max() / a.size


def from_above(scene, width, x=0.0, z=0.0):
    """The scene with a camera that sees a square of `width` metres, north up."""
    height = width / 2 / np.tan(np.radians(15))
    camera = {"position": [x, height, z], "yaw": 0, "pitch": -90, "fov": 30}
    return scene.replace({"camera": camera, "terrain.amplitude": 0})
