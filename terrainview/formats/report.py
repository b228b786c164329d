"""A heightmap's facts in words, for the panel and `terrainview info`."""

from dataclasses import replace

import numpy as np

from terrainview.formats.facts import Facts, Heightmap
from terrainview.formats.geodesy import WEB_MERCATOR, name_latitude, name_longitude
from terrainview.formats.georeference import Georeference
from terrainview.formats.notes import Note

_SEA_NOTES = {
    "flat": "The plain at about 0 m is taken for the sea, and is given a bed.",
    "mixed": "Ground at and below 0 m is taken for the sea.",
    "floor": "Ground below 0 m is taken for the sea's floor.",
    "deep": "All of it lies below 0 m, and is taken for the sea's floor.",
}
SEA_QUESTION = Note("sea", "What lies at or below 0 m is left dry. Is this sea?")


def repair_notes(
    heightmap: Heightmap, void_codes: set[float], is_smoothed: bool, exaggeration: float
) -> Heightmap:
    """The map with a note of each repair, and without those of guesses that were overruled."""
    facts, options = heightmap.facts, heightmap.facts.options
    overruled = {"spacing": all(options.spacing), "range": options.range[0] != options.range[1]}
    (columns, rows), masks = facts.file_size, (heightmap.outside, heightmap.blank_sea)
    outside, blank_sea = (0.0 if m is None else np.count_nonzero(m) / m.size for m in masks)
    holes = facts.voids - round(columns * rows * (outside + blank_sea))
    codes = ", ".join(f"{code:g}" for code in sorted(void_codes))
    possible = (
        (
            "max_size",
            facts.file_size != (facts.width, facts.height),
            f"Reduced from {columns} × {rows} to at most {options.max_size} a side.",
        ),
        ("voids", codes, f"Taken for voids, though the file does not say so: {codes}."),
        ("voids", outside, f"{outside:.1%} of the grid is blank, and is left out of the map."),
        ("sea", blank_sea, "The voids along the coast are taken for the sea."),
        (
            "voids",
            holes > 0,
            f"Voids are filled from the ground around them: {holes:,} "
            f"({holes / (columns * rows):.1%}).",
        ),
        ("smooth_steps", is_smoothed, "The terraces of its 8-bit steps are rounded off."),
        ("sea", facts.has_sea and facts.sea != "none", _SEA_NOTES.get(facts.sea, "")),
        (
            "exaggeration",
            exaggeration != 1,
            f"At true scale its relief would not show, so it opens exaggerated × {exaggeration:g}.",
        ),
    )
    notes = [note for note in facts.notes if not overruled.get(note.key)]
    notes += [Note(key, text) for key, applies, text in possible if applies]
    return replace(heightmap, facts=replace(facts, notes=tuple(notes)))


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
        "sea": facts.sea if facts.has_sea else "none",
        "layers": list(facts.layers),
        "notes": [
            {"text": note.text, "key": note.key and f"heightmap.{note.key}"}
            for note in _notes(facts)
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


def _notes(facts: Facts) -> tuple[Note, ...]:
    return (*facts.notes, SEA_QUESTION) if facts.is_sea_in_doubt else facts.notes


def _rounded(value: float) -> str:
    return f"{value:.4g}" if value < 9999 else f"{value:,.0f}"


def as_text(facts: Facts) -> str:
    lines = [f"{label:<9} {text}" for label, text in summary(facts).items()]
    for key, text in _notes(facts):
        lines.append(f"{'note':<9} {text}" + (f" [--set heightmap.{key}=...]" if key else ""))
    return "\n".join(lines)
