"""Materials: stacks of spectral layers, and where on the ground they lie."""

from typing import Annotated, Literal, TypeAlias

from terrainview.settings.declare import Name, Rgb, Section, Seed, Share, about, items, number
from terrainview.settings.table import Values

TILE_SIZE = 512  # texels a side
MAX_LAYERS = 8
MAX_MATERIALS = 4
MAX_PATTERN_TAPS = 64

_Altitude: TypeAlias = Annotated[
    float, number(-1e5, 1e5, "Altitude of this border.", "m", slider=(-3000, 5000))
]
_Slope: TypeAlias = Annotated[float, number(0, 90, "Slope of this border.", "°")]


class Tile(Section, frozen=True):
    """One seamless RGBA tile."""

    roughness: Annotated[float, number(0, 6, "The r of 1/f^r: higher is smoother.")] = 0.8
    low_cut: Annotated[float, number(0, 128, "Coarsest detail kept.", "cycles/tile", log=True)] = (
        3.0
    )
    high_cut: Annotated[float, number(2, 256, "Finest detail kept.", "cycles/tile", log=True)] = (
        96.0
    )
    stretch: Annotated[float, number(1, 16, "Length of features over width.", log=True)] = 1.0
    direction: Annotated[float, number(0, 180, "Heading of the stretch.", "°")] = 0.0
    seed: Seed = 1
    shape: Annotated[
        Literal["noise", "pebbles", "cracks", "facets", "ripples", "blades"],
        about("Forms that are laid into the noise."),
    ] = "noise"
    shape_count: Annotated[
        int, number(2, 96, "Forms along one side of the tile.", "per tile", log=True)
    ] = 16
    shape_strength: Annotated[
        float, number(0, 1, "0 leaves the noise alone; 1 lets the forms rule.")
    ] = 0.7
    ramp: Annotated[tuple[Rgb, ...], items(2, 8, "Colours from low to high.")] = (
        (0.16, 0.14, 0.10),
        (0.50, 0.46, 0.36),
        (0.86, 0.82, 0.70),
    )
    alpha: Annotated[
        Literal["emboss", "height", "noise", "constant", "image"],
        about("What the alpha is made from. image: the picture's own alpha, else the height."),
    ] = "emboss"
    emboss_angle: Annotated[float, number(0, 360, "Heading of the emboss.", "°")] = 135.0
    alpha_strength: Annotated[float, number(0, 4, "Contrast of the alpha.")] = 1.0
    image: Annotated[
        str, about("A picture to use in place of noise; empty for none.", kind="path")
    ] = ""
    image_as_is: Annotated[
        bool, about("The picture already tiles: leave its edges and its spectrum alone.")
    ] = False


class Layer(Section, frozen=True):
    """One scale of a spectral texture."""

    enabled: Annotated[bool, about("Draw this layer.")] = True
    solo: Annotated[bool, about("Draw only the layers marked solo.")] = False
    size: Annotated[float, number(0.05, 2e5, "Ground that one tile covers.", "m", log=True)] = 10.0
    rotation: Annotated[float, number(-360, 360, "Clockwise turn, seen from above.", "°")] = 0.0
    offset: Annotated[tuple[Share, Share], about("Shift along the tile's axes.", "tiles")] = (0, 0)
    tint: Annotated[Rgb, about("Multiplies the colour.", kind="color")] = (1.0, 1.0, 1.0)
    contrast: Annotated[float, number(0, 8, "Scales the colour about its mean.")] = 1.0
    opacity: Annotated[float, number(0, 1, "Multiplies the alpha.")] = 1.0
    alpha_bias: Annotated[float, number(-1, 1, "Added to the alpha.")] = 0.0
    alpha_gain: Annotated[float, number(0, 8, "Scales the alpha about one half.")] = 1.0
    relief: Annotated[bool, about("Let this layer's height tilt the surface.")] = False
    tile: Annotated[Tile | None, about("A tile of its own, in place of the shared one.")] = None


class Placement(Section, frozen=True):
    """Where a material covers those before it. The first material lies everywhere."""

    min_altitude: _Altitude = -1e5
    max_altitude: _Altitude = 1e5
    min_slope: _Slope = 0.0
    max_slope: _Slope = 90.0
    altitude_blend: Annotated[
        float, number(0.01, 2000, "Width of the zone of patches at an altitude.", "m", log=True)
    ] = 100.0
    slope_blend: Annotated[
        float, number(0.1, 45, "Width of the zone of patches at a slope.", "°", log=True)
    ] = 8.0
    ragged: Annotated[
        float, number(0, 1, "0 fades across the zone; 1 breaks it into patches by alpha.")
    ] = 0.8


# Berger's scales: 15.625 m to 10 km in four equal ratios.
_PAPER_LAYERS = tuple(Layer(size=round(15.625 * 640 ** (i / 4), 3)) for i in range(5))


class Material(Section, frozen=True):
    """A spectral texture: layers drawn smallest first, each alpha-blended over the last."""

    name: Name = "ground"
    enabled: Annotated[bool, about("Draw this material.")] = True
    constant_alpha: Annotated[
        bool, about("Blend by each layer's mean alpha, which is plain detail texturing.")
    ] = False
    break_repeat: Annotated[bool, about("Warp each layer slowly to hide its period.")] = False
    relief: Annotated[float, number(0, 2, "Typical slope that a relief layer adds.")] = 0.25
    gloss: Annotated[float, number(0, 1, "Strength of the sun's highlight.")] = 0.0
    strata: Annotated[float, number(0, 1, "How strongly the rock strata show.")] = 0.0
    tile: Tile = Tile()
    layers: Annotated[tuple[Layer, ...], items(1, MAX_LAYERS, "The scales.")] = _PAPER_LAYERS
    placement: Placement = Placement()


class Pattern(Section, frozen=True):
    """Procedural colour: a pattern in place of the materials, and strata within them."""

    kind: Annotated[
        Literal["none", "plain", "palette", "height", "file"],
        about(
            "none: the materials. plain: one colour. palette: Quilez's eight cosines. height: "
            "white above zero and green below. file: your own GLSL."
        ),
    ] = "none"
    file: Annotated[
        str, about("A .glsl file that defines the function `pattern` or `surface`.", kind="path")
    ] = ""
    values: Annotated[
        Values, about("The file's uniforms by name. One that is left out has its default.")
    ] = Values()
    taps: Annotated[
        int,
        number(
            1,
            MAX_PATTERN_TAPS,
            "Calls of the file's function over each footprint, for code that does not filter "
            "itself. Mode off takes one.",
            log=True,
        ),
    ] = 1
    pixel_sized: Annotated[
        bool,
        about(
            "The file draws things of a size in pixels, such as lines that are one pixel wide. "
            "The reference then keeps the true footprint."
        ),
    ] = False
    color: Annotated[Rgb, about("The plain colour.", kind="color")] = (0.6, 0.6, 0.6)
    wavelength: Annotated[
        float, number(0.1, 1e5, "Ground that one unit of the palette covers.", "m", log=True)
    ] = 100.0
    strata: Annotated[bool, about("Band the materials by altitude with the palette.")] = False
    strata_height: Annotated[
        float, number(1, 5000, "Altitude that one unit of the palette covers.", "m", log=True)
    ] = 300.0
