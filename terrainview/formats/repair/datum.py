"""What heights are counted from: a planet's centre, the sea's surface downwards, or a datum."""

from terrainview.formats.geodesy import BODIES, body_with_radius
from terrainview.formats.notes import Note
from terrainview.formats.readers.raster import Raster
from terrainview.formats.readers.samples import Statistics

_MOST_RELIEF = 0.03  # of a body's radius


def settle_datum(raster: Raster, statistics: Statistics) -> str:
    """Make `raster.to_metres` give altitudes, and return the name of the body that is mapped."""
    body = raster.system.body if raster.system else "Earth"
    if raster.white is not None and raster.to_metres is None:
        return body
    gain, offset = raster.to_metres or (1.0, 0.0)
    low, high = sorted(gain * value + offset for value in (statistics.low, statistics.high))
    if raster.named_depth and low + high > 0:
        raster.to_metres = (-gain, -offset)
        raster.notes.append(Note("range", "The values are called depths, so they count downwards."))
        return body
    # On the Earth, values near 6371 are mountains and no radii in kilometres.
    for unit in (1.0, 1000.0) if body != "Earth" else (1.0,):
        middle = unit * (low + high) / 2
        named = body if body != "Earth" else body_with_radius(middle)
        radius = raster.system.ellipsoid[0] if raster.system and body != "Earth" else None
        radius = radius or BODIES.get(named or "")
        off = max(abs(unit * end - (radius or 0)) for end in (low, high))
        if named and radius and off < _MOST_RELIEF * radius:
            raster.to_metres = (unit * gain, unit * offset - radius)
            text = f"The values are distances from the centre; {radius / 1000:g} km is taken off."
            raster.notes.append(Note("range", text))
            return named
    return body
