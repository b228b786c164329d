"""The debug views and their legends. `shaders/ground/views.glsl` draws them."""

from dataclasses import dataclass

Color = tuple[float, float, float]  # sRGB

RAMP: tuple[Color, ...] = (
    (0.16, 0.10, 0.38),
    (0.16, 0.45, 0.70),
    (0.25, 0.75, 0.55),
    (0.95, 0.85, 0.25),
    (0.90, 0.28, 0.18),
)
# Masataka Okabe and Kei Ito's colours, which colour-blind readers can tell apart.
CATEGORIES: tuple[Color, ...] = (
    (0.90, 0.62, 0.00),
    (0.34, 0.71, 0.91),
    (0.00, 0.62, 0.45),
    (0.94, 0.89, 0.26),
    (0.00, 0.45, 0.70),
    (0.84, 0.37, 0.00),
    (0.80, 0.47, 0.65),
    (0.85, 0.85, 0.85),
)


@dataclass(frozen=True)
class View:
    """A view's title, what it shows, and its legend, which blends from colour to colour if `span`
    gives the values at its ends."""

    title: str
    help: str
    legend: tuple[tuple[Color, str], ...] = ()
    span: tuple[float, float] | None = None


def _ramp(title: str, help: str, span: tuple[float, float], *labels: str) -> View:
    return View(title, help, tuple(zip(RAMP, labels, strict=True)), span)


def _keyed(title: str, help: str, *labels: str) -> View:
    return View(title, help, tuple(zip(CATEGORIES, labels, strict=True)))


_SPACINGS = (
    "1 m, 256 m",
    "2 m, 512 m",
    "4 m",
    "8 m",
    "16 m",
    "1/8 m, 32 m",
    "1/4 m, 64 m",
    "1/2 m, 128 m",
)

VIEWS: dict[str, View] = {
    "shaded": View("Shaded", "The finished picture."),
    "albedo": View("Albedo", "The ground's own colour, without light, air or water."),
    "normals": View(
        "Normals",
        "The direction that the surface faces.",
        (((1.0, 0.5, 0.5), "east"), ((0.5, 1.0, 0.5), "up"), ((0.5, 0.5, 1.0), "south")),
    ),
    "depth": _ramp(
        "Depth", "Distance from the eye.", (1, 5), "10 m", "100 m", "1 km", "10 km", "100 km"
    ),
    "footprint": _ramp(
        "Footprint",
        "Length of ground under one pixel.",
        (-2, 2),
        "1 cm",
        "10 cm",
        "1 m",
        "10 m",
        "100 m",
    ),
    "anisotropy": _ramp(
        "Anisotropy", "The footprint's length over its width.", (0, 8), "1", "4", "16", "64", "256"
    ),
    "octaves": _ramp(
        "Octaves in use", "Octaves that the filter keeps.", (0, 20), "0", "5", "10", "15", "20"
    ),
    "mip": _ramp(
        "Mip level", "Of the smallest layer; 7 is its mean.", (0, 8), "0", "2", "4", "6", "8"
    ),
    "layers": _keyed(
        "Layer shares",
        "Each layer's share of the colour, smallest first. Dark: too fine to be read.",
        *(f"layer {number}" for number in range(1, 9)),
    ),
    "patches": _keyed("LOD patches", "Patches, coloured by their vertex spacing.", *_SPACINGS),
    "wireframe": View(
        "Wireframe", "The mesh as it morphs.", (((1.0, 0.95, 0.74), "triangle edge"),)
    ),
    "bounds": _keyed(
        "Shell bounds", "The box that each patch cannot leave, by spacing.", *_SPACINGS
    ),
    "overflow": View(
        "Values past ±1",
        "The normalised sum of the octaves.",
        (
            ((0.0, 1.0, 0.0), "−1"),
            ((0.0, 0.0, 0.0), "0"),
            ((1.0, 1.0, 1.0), "+1"),
            ((1.0, 0.0, 1.0), "past ±1"),
        ),
    ),
    "rock_octaves": _ramp(
        "Rock octaves", "Octaves evaluated along each ray.", (2, 10), "4", "16", "64", "256", "1024"
    ),
}

_NUMBERS = {name: number for number, name in enumerate([*VIEWS, "weights"])}
_NAMES = {f"VIEW_{name.upper()}": number for name, number in _NUMBERS.items()}


def view_defines(name: str) -> dict[str, int]:
    number = _NUMBERS["shaded" if name == "bounds" else name]  # boxes are drawn over the picture
    return _NAMES | {"VIEW": number, "MESH_VIEW": name in ("patches", "wireframe")}
