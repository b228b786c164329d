"""Made-up elevation files, for the tests of reading, framing, drawing and exporting them."""

import warnings

import numpy as np
import rasterio
from rasterio import Affine

UTM = "EPSG:32633"
PLACE = Affine(30, 0, 400_000, 0, -30, 5_200_000)


def ground(low=400.0, high=1500.0, shape=(60, 84), seed=0):
    """Rough hills that rise to the north-east, so that no flip of them is like them."""
    noise = np.fft.rfft2(np.random.default_rng(seed).normal(size=shape))
    frequency = np.hypot(np.fft.fftfreq(shape[0])[:, None], np.fft.rfftfreq(shape[1]))
    hills = np.fft.irfft2(noise / np.maximum(frequency, 2 / max(shape)) ** 2, shape)
    south, east = np.meshgrid(*(np.linspace(0, 1, side) for side in shape), indexing="ij")
    hills = hills / np.ptp(hills) + 1.5 * east - 0.4 * south
    return (low + (high - low) * (hills - hills.min()) / np.ptp(hills)).astype(np.float32)


def collar(shape=(60, 84)):
    """The corners that are left over when a tile is turned by a few degrees."""
    south, east = np.meshgrid(*(np.linspace(-1, 1, side) for side in shape), indexing="ij")
    return np.maximum(np.abs(east + 0.15 * south), np.abs(south - 0.15 * east)) > 0.87


def houses(shape=(60, 84)):
    """The heights of a town's buildings, with zero between them. Some are cut by the edge."""
    rows, columns = np.indices(shape) + np.reshape((5, 8), (2, 1, 1))
    storeys = 1 + (rows // 20 * 7 + columns // 24 * 3) % 8
    return 3.0 * storeys * ((rows % 20 < 12) & ((columns + rows // 6) % 24 < 14))


def placed(cell):
    return Affine(cell, 0, 400_000, 0, -cell, 5_200_000)


def save(path, values, driver="GTiff", crs=UTM, transform=PLACE, band=None, **more):
    """`band` holds attributes of the dataset, such as units and scales."""
    path.parent.mkdir(parents=True, exist_ok=True)
    bands = values if values.ndim == 3 else values[None]
    count, height, width = bands.shape
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        with rasterio.open(
            path, "w", driver, width, height, count, crs, transform, values.dtype, **more
        ) as dataset:
            dataset.write(bands)
            for name, value in (band or {}).items():
                setattr(dataset, name, [value])
    return path
