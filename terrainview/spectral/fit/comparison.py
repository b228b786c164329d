"""How near a picture of the fitted ground comes to the photo."""

from dataclasses import dataclass

import numpy as np

from terrainview.arrays import Array
from terrainview.color import to_srgb
from terrainview.formats.image import resized
from terrainview.spectral.fit.assembly import FILTERED_LEVEL
from terrainview.spectral.fit.fitting import Fit
from terrainview.spectral.spectrum import band_power, decibels
from terrainview.spectral.stack import channel_means

_PREVIEW = 512  # pixels along the longer side
_PHOTO_INK, _RESULT_INK = "#f0b050", "#60b0f0"
_TEXT, _GRID, _PAPER = "#dcdfe4", "#3a3f48", "#1c1f24"


@dataclass(frozen=True, eq=False)
class Comparison:
    """The photo and a view of the result from above. Pairs are (photo, result)."""

    previews: tuple[Array, Array]  # sRGB
    frequencies: Array  # the middle of each octave, in cycles per metre
    levels: tuple[Array, Array]  # dB in each octave
    color_error: float  # the largest difference of mean sRGB
    contrast_ratio: float

    def summary(self) -> str:
        errors = np.abs(self.levels[1] - self.levels[0])
        return (
            f"mean colour within {self.color_error:.3f}, contrast {self.contrast_ratio - 1:+z.0%}, "
            f"octaves within {errors[2:].max():.1f} dB, the two coarsest {errors[:2].max():.1f} dB"
        )


def compare(fit: Fit) -> Comparison:
    """Compare at a place that the fit has never looked at."""
    photo = fit.photo.color
    rows, columns = fit.photo.shape
    x, z = np.arange(columns) + 12_345, np.arange(rows)[:, None] + 54_321
    result = to_srgb(fit.assembly.blend(FILTERED_LEVEL).at(fit.pixel * x, fit.pixel * z))
    edges = 2.0 ** np.arange(int(np.log2(fit.photo.side))) / fit.photo.side
    greys = photo @ fit.photo.tone, result @ fit.photo.tone
    scale = min(_PREVIEW / max(rows, columns), 1)
    size = round(rows * scale), round(columns * scale)
    return Comparison(
        (np.clip(resized(photo, *size), 0, 1), np.clip(resized(result, *size), 0, 1)),
        np.sqrt(edges[:-1] * edges[1:]) / fit.pixel,
        (decibels(band_power(greys[0], edges)), decibels(band_power(greys[1], edges))),
        float(np.abs(channel_means(result) - channel_means(photo)).max()),
        float((greys[1].std() + 1e-5) / (greys[0].std() + 1e-5)),
    )


def comparison_sheet(comparison: Comparison) -> Array:
    """The two pictures side by side, and their spectra, as one sRGB picture."""
    from PIL import Image, ImageDraw, ImageFont

    gap, head, side = 12, 34, _PREVIEW
    sheet = Image.new("RGB", (3 * (side + gap) + gap, side + 2 * head), _PAPER)
    draw, font = ImageDraw.Draw(sheet), ImageFont.load_default(15)
    left, right = 2 * (side + gap) + 56, sheet.width - 2 * gap
    top, bottom = head + 8, head + side - 24
    low = 5 * int(np.floor(np.min(comparison.levels) / 5)) - 5
    high = 5 * int(np.ceil(np.max(comparison.levels) / 5)) + 5
    xs = np.linspace(left, right, len(comparison.frequencies))
    for level in range(low, high + 1, 5 if high - low <= 50 else 10):
        y = float(np.interp(level, (low, high), (bottom, top)))
        draw.line([(left, y), (right, y)], _GRID)
        draw.text((left - 10, y), f"{level}", _TEXT, font, "rm")
    for x, frequency in zip(xs, comparison.frequencies, strict=True):
        draw.text((x, bottom + 12), f"{float(f'{frequency:.2g}'):g}", _TEXT, font, "mt")
    for index, (title, ink) in enumerate((("Photo", _PHOTO_INK), ("Result", _RESULT_INK))):
        preview = Image.fromarray(np.rint(255 * comparison.previews[index]).astype(np.uint8))
        zoom = side / max(preview.size)
        corner = gap + index * (side + gap)
        sheet.paste(preview.resize([round(zoom * n) for n in preview.size]), (corner, head))
        draw.text((corner, 8), title, ink, font)
        ys = np.interp(comparison.levels[index], (low, high), (bottom, top))
        draw.line(list(zip(xs.tolist(), ys.tolist(), strict=True)), ink, 3, "curve")
    draw.text((left, 8), "Power in each octave (dB) by cycles per metre", _TEXT, font)
    draw.text((gap, side + head + 8), f"Here: {comparison.summary()}", _TEXT, font)
    return np.asarray(sheet, np.float32) / 255
