"""What each engine's importer wants, and the numbers to type into it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from terrainview.export.region import Region

Importer: TypeAlias = list[tuple[str, str]]  # the name of each field, and its value
_GODOT_SPACINGS = (0.25, 100.0)  # metres
_UNREAL_LAYOUTS = {  # size: quads a section, sections a component side
    127: (63, 2),
    253: (63, 2),
    505: (63, 2),
    1009: (63, 2),
    2017: (63, 2),
    4033: (63, 2),
    8129: (127, 2),
}


@dataclass(frozen=True)
class Engine:
    title: str
    suffixes: tuple[str, ...]  # the first is the usual one
    importer: Callable[[Region, float, float], Importer]  # given the lowest and highest altitude
    where: str = ""  # the importer's place in the engine
    sizes: tuple[int, ...] = ()  # empty for any, and then it also takes a rectangle
    usual_size: int = 1025
    warnings: Callable[[Region], list[str]] = lambda _: []
    south_first: bool = False
    green_north: bool = True  # the normal map's convention: +Y (OpenGL) or -Y (DirectX)
    exr_channels: str = "Y"
    sizes_in_names: bool = False  # it takes the likes of "64x64" in a name for an instruction


def _numbers(*values: float) -> str:
    return ", ".join(f"{value + 0.0:.4f}".rstrip("0").rstrip(".") for value in values)


def _any(region: Region, low: float, high: float) -> Importer:
    return [
        ("Size", f"{region.shape[0]} × {region.shape[1]} samples, {region.spacing:.6g} m apart"),
        ("Extent", " × ".join(dict.fromkeys(map(_numbers, region.sides))) + " m"),
        ("Height range", f"{_numbers(low)} to {_numbers(high)} m"),
    ]


def _unity(region: Region, low: float, high: float) -> Importer:
    # A terrain's position is its south-west corner at code 0, and Unity's z is north.
    (x, z), half = region.center, region.extent / 2
    return [
        ("Depth", "Bit 16"),
        ("Resolution", str(region.size)),
        ("Byte Order", "Windows"),
        ("Flip Vertically", "off"),
        ("Terrain Size", _numbers(region.extent, high - low, region.extent)),
        ("Position", _numbers(x - half, low, -z - half)),
    ]


def _unreal(region: Region, low: float, high: float) -> Importer:
    # Centimetres, y south. At a Z scale of 100 the codes span 512 m, with 32768 at the location.
    quads, sections = _UNREAL_LAYOUTS[region.size]
    components = (region.size - 1) // (quads * sections)
    (x, z), step = region.center, 100 * region.spacing
    return [
        ("Location", _numbers(100 * x, 100 * z, 50 * (low + high))),
        ("Scale", _numbers(step, step, (high - low) * 100 / 512)),
        ("Section Size", f"{quads} × {quads} quads"),
        ("Sections Per Component", f"{sections} × {sections}"),
        ("Number of Components", f"{components} × {components}"),
        ("Overall Resolution", f"{region.size} × {region.size}"),
    ]


def _godot_region(region: Region) -> int:
    """Terrain3D's world reaches 16 regions from the origin, where the map's corner is put."""
    return max(256, 1 << ((region.size - 1) // 16).bit_length())


def _godot_warnings(region: Region) -> list[str]:
    (least, most), warnings = _GODOT_SPACINGS, []
    if not least <= region.spacing <= most:
        warnings.append(
            f"Warning: Terrain3D clamps vertex spacing to {least:g} to {most:g} m, and this is "
            f"{region.spacing:.4g} m, so the ground would have the wrong width. Choose a "
            f"{'larger' if region.spacing > most else 'smaller'} size, or another extent."
        )
    if region.size % _godot_region(region) == 1:
        warnings.append(
            f"Terrain3D adds a further row of regions for the last of {region.size} samples. "
            f"A size of {region.size - 1} avoids that."
        )
    return warnings


def _godot(region: Region, low: float, high: float) -> Importer:
    return [
        ("Region Size", str(_godot_region(region))),
        ("Vertex Spacing", _numbers(region.spacing)),
        ("Import Scale", "1"),
        ("Height Offset", "0"),
    ]


def _blender(region: Region, low: float, high: float) -> Importer:
    reach = 4 * max(region.extent, high - low)
    return [
        ("Triangles", f"{2 * (region.shape[0] - 1) * (region.shape[1] - 1):,}"),
        ("View > Clip End", f"{max(reach, 1000):.0f} m"),
    ]


PLAIN = Engine(
    "Any program",
    (".png", ".r16", ".raw", ".exr", ".tif", ".tiff", ".npy", ".glb", ".obj", ".stl"),
    _any,
)
ENGINES = {
    "unity": Engine(
        "Unity",
        (".raw", ".r16"),
        _unity,
        "Terrain Settings > Import Raw",
        tuple(2**n + 1 for n in range(5, 13)),
        south_first=True,
    ),
    "unreal": Engine(
        "Unreal",
        (".png",),
        _unreal,
        "Landscape mode > New > Import from File",
        tuple(_UNREAL_LAYOUTS),
        green_north=False,
        sizes_in_names=True,
    ),
    "godot": Engine(
        "Godot",
        (".exr",),
        _godot,
        "Terrain3D's importer.tscn",
        usual_size=1024,
        warnings=_godot_warnings,
        exr_channels="RGB",
    ),
    "blender": Engine("Blender", (".glb",), _blender, "File > Import > glTF 2.0"),
}
