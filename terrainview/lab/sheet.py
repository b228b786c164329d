"""A measurement as one picture: the methods side by side, each over its error map."""

import math
from typing import TYPE_CHECKING

import numpy as np

from terrainview.arrays import Array
from terrainview.lab.heat import heat
from terrainview.lab.measure import Measurement, Reading
from terrainview.lab.meter import error_map

if TYPE_CHECKING:
    from PIL.Image import Image

_COLUMNS = 4
_CELL_WIDTH = 380  # pixels at least; small pictures are enlarged without smoothing
_GAP = 10
_CAPTION = 44
_PAPER, _INK, _PALE_INK = "#191c22", "#e4e7ec", "#99a2b1"


def sheet(measurement: Measurement) -> Array:
    """(H, W, 3), sRGB-encoded, 0 to 1. The modes fill the first row; the reference comes last."""
    from PIL import Image, ImageDraw, ImageFont

    reference = measurement.reference
    maps = {
        name: error_map(measurement.judged(reading.picture), reference)
        for name, reading in measurement.readings.items()
    }
    most = max(float(f"{np.percentile(maps['off'], 99):.1g}"), 0.001)
    zoom = min(math.ceil(_CELL_WIDTH / measurement.size[0]), 8)
    width, height = (side * zoom for side in measurement.size)
    cells: list[tuple[str, str, Array, Array | None]] = [
        (name, _figures(reading), reading.picture, maps[name])
        for name, reading in measurement.readings.items()
    ]
    cells.append(("reference", f"{measurement.reference_samples} samples", reference, None))

    across, down = max(width, _CELL_WIDTH) + _GAP, _CAPTION + 2 * (height + _GAP)
    page = Image.new("RGB", (_GAP + _COLUMNS * across, -(-len(cells) // _COLUMNS) * down), _PAPER)
    pen, large, small = ImageDraw.Draw(page), ImageFont.load_default(17), ImageFont.load_default(13)
    for index, (title, figures, picture, errors) in enumerate(cells):
        x, y = _GAP + index % _COLUMNS * across, index // _COLUMNS * down
        pen.text((x, y + 5), title, _INK, large)
        pen.text((x, y + 26), figures, _PALE_INK, small)
        page.paste(_enlarged(picture, zoom), (x, y + _CAPTION))
        y += _CAPTION + height + _GAP // 2
        if errors is not None:
            page.paste(_enlarged(heat(errors, most), zoom), (x, y))
        else:
            pen.text((x, y + 5), "Error of a pixel, in sRGB values from 0 to 1", _INK, small)
            scale = np.tile(np.linspace(0, most, _CELL_WIDTH), (14, 1))
            page.paste(_enlarged(heat(scale, most), 1), (x, y + 26))
            pen.text((x, y + 44), "0", _PALE_INK, small)
            pen.text((x + _CELL_WIDTH, y + 44), f"{most:g} or more", _PALE_INK, small, anchor="ra")
    return np.asarray(page, np.float32) / 255


def _figures(reading: Reading) -> str:
    if reading.error_share is None or reading.flicker_share is None:
        return f"error {reading.error:.4f}, flicker {reading.flicker:.4f}"
    shares = f"error {reading.error_share:.2f}, flicker {reading.flicker_share:.2f} of off"
    return f"{shares}; {reading.milliseconds:.3g} ms"


def _enlarged(picture: Array, zoom: int) -> "Image":
    from PIL import Image

    levels = np.rint(np.clip(picture, 0, 1) * 255).astype(np.uint8)
    return Image.fromarray(levels.repeat(zoom, axis=0).repeat(zoom, axis=1))
