"""A heightmap's facts, for `terrainview info`."""

import numpy as np

from terrainview.formats.facts import Facts
from terrainview.formats.geodesy import WEB_MERCATOR, name_latitude, name_longitude
from terrainview.formats.georeference import Georeference


def as_json(facts: Facts) -> dict[str, object]:
    return {
        "format": facts.format,
        "width": facts.width,
        "height": facts.height,
        "min": facts.min,
        "max": facts.max,
        "voids": facts.voids,
        "spacing": list(facts.spacing),
        "body": facts.body,
        "sea": facts.sea,
        "notes": [
            {"text": note.text, "key": note.key and f"heightmap.{note.key}"} for note in facts.notes
        ],
    }


def summary(facts: Facts) -> dict[str, str]:
    """The facts in words, by label."""
    east, north = facts.spacing
    factor = facts.exaggeration
    low, high = facts.min / factor, facts.max / factor
    extent = ((facts.width - 1) * east / 1000, (facts.height - 1) * north / 1000)
    place = {"centre": name_position(facts.place, 0.5, 0.5)} if facts.place else {}
    return {
        "format": facts.format,
        **({"body": facts.body} if facts.body != "Earth" else {}),
        **place,
        "size": f"{facts.width} × {facts.height} samples",
        "spacing": f"{_rounded(east)} m east, {_rounded(north)} m north",
        "extent": f"{_rounded(extent[0])} × {_rounded(extent[1])} km",
        "altitude": f"{low:.6g} to {high:.6g} m" + (f", drawn × {factor:g}" if factor != 1 else ""),
        "voids": f"{facts.voids:,}",
    }


def name_position(place: Georeference, across: float, down: float) -> str:
    """A point in the map's own coordinates, given as shares of its width and height."""
    point, system = complex(place.at(across, down)), place.system
    if system and (system.geographic or system == WEB_MERCATOR):
        longitude, latitude = map(float, system.degrees(np.array(point.real), np.array(point.imag)))
        return f"{name_latitude(latitude, 5)}, {name_longitude(longitude, 5)}"
    return f"E {point.real:,.1f}, N {point.imag:,.1f}"


def _rounded(value: float) -> str:
    return f"{value:.4g}" if value < 9999 else f"{value:,.0f}"


def as_text(facts: Facts) -> str:
    lines = [f"{label:<9} {text}" for label, text in summary(facts).items()]
    for key, text in facts.notes:
        lines.append(f"{'note':<9} {text}" + (f" [--set heightmap.{key}=...]" if key else ""))
    return "\n".join(lines)
