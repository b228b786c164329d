"""A heightmap's facts, for `terrainview info`."""

from terrainview.formats.heightmap import Facts


def as_json(facts: Facts) -> dict[str, object]:
    return {
        "format": facts.format,
        "width": facts.width,
        "height": facts.height,
        "min": facts.min,
        "max": facts.max,
        "voids": facts.voids,
        "spacing": list(facts.spacing),
        "notes": [
            {"text": note.text, "key": note.key and f"heightmap.{note.key}"} for note in facts.notes
        ],
    }


def summary(facts: Facts) -> dict[str, str]:
    """The facts in words, by label."""
    east, north = facts.spacing
    extent = ((facts.width - 1) * east / 1000, (facts.height - 1) * north / 1000)
    return {
        "format": facts.format,
        "size": f"{facts.width} × {facts.height} samples",
        "spacing": f"{east:.4g} m east, {north:.4g} m north",
        "extent": f"{extent[0]:.4g} × {extent[1]:.4g} km",
        "altitude": f"{facts.min:.6g} to {facts.max:.6g} m",
        "voids": f"{facts.voids:,}",
    }


def as_text(facts: Facts) -> str:
    lines = [f"{label:<9} {text}" for label, text in summary(facts).items()]
    for key, text in facts.notes:
        lines.append(f"{'note':<9} {text}" + (f" [--set heightmap.{key}=...]" if key else ""))
    return "\n".join(lines)
