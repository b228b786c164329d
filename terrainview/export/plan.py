"""What an export will write, checked before any work is done."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from terrainview.errors import InputError
from terrainview.export.engines import PLAIN, Engine
from terrainview.export.region import Region
from terrainview.formats.georeference import Georeference
from terrainview.formats.readers.raster import optional
from terrainview.formats.sidecar import sidecar_path
from terrainview.settings import keys
from terrainview.settings.declare import WORLD_LIMIT
from terrainview.settings.root import Settings
from terrainview.terrain.field import field_of

MAPS = ("normal", "albedo", "weights")
EXTENTS = (0.1, 1e8)  # metres
PRINT_SIZES = (10.0, 2000.0)  # millimetres
USUAL_PRINT_SIZE = 150.0  # fits most printers
TEXTURED = (".glb", ".obj")
MESHES = (*TEXTURED, ".stl")
SIXTEEN_BIT = (".png", ".r16", ".raw")
_DEFAULT_EXTENT = 4096.0
_LIBRARIES = {".exr": "OpenEXR", ".tif": "rasterio", ".tiff": "rasterio"}


@dataclass(frozen=True)
class Plan:
    path: Path
    region: Region
    engine: Engine = PLAIN
    maps: tuple[str, ...] = ()
    shared_range: bool = False  # 16-bit codes span the whole scene's heights, not the region's
    print_size: float = USUAL_PRINT_SIZE  # millimetres along an STL's longer side

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    def files(self) -> dict[str, Path]:
        """By what they hold: "heights", "sidecar", "material" and the names of the maps."""
        files = {"heights": self.path}
        maps = self.maps
        if self.suffix not in MESHES:
            files["sidecar"] = sidecar_path(self.path)
        elif self.suffix == ".obj":
            files["material"], maps = self.path.with_suffix(".mtl"), (*maps, "albedo")
        return files | {name: self.path.with_name(f"{self.path.stem}_{name}.png") for name in maps}

    def georeference(self, scene: Settings) -> Georeference | None:
        """The region in its heightmap's own coordinates, if the file can keep them."""
        heightmap = field_of(scene).heightmap
        if not (heightmap and heightmap.facts.place and self.suffix in (".tif", ".tiff")):
            return None
        place, halves = heightmap.facts.place, heightmap.half_extent
        (left, right), (top, bottom) = (
            (axis[[0, -1]] / half + 1) / 2
            for axis, half in zip(self.region.axes(), halves, strict=True)
        )
        across, down = place.across * float(right - left), place.down * float(bottom - top)
        return Georeference(complex(place.at(left, top)), across, down, place.system)


def default_size(engine: Engine, suffix: str) -> int:
    wanted = 513 if suffix in MESHES else engine.usual_size
    return min(engine.sizes, key=lambda size: abs(size - wanted), default=wanted)


def largest_size(suffix: str) -> int:
    """Each makes a file of 0.4 to 1 GB."""
    return {".glb": 4097, ".obj": 2049, ".stl": 2049}.get(suffix, 16_385)


def default_extent(scene: Settings) -> float:
    """For a region with a centre: the largest square on a heightmap; otherwise a few mountains."""
    heightmap = field_of(scene).heightmap
    extent = 2 * min(heightmap.half_extent) if heightmap else _DEFAULT_EXTENT
    return min(max(extent, EXTENTS[0]), EXTENTS[1])


def whole_map(scene: Settings, engine: Engine, size: int) -> Region:
    """All of a heightmap, within a square for engines that want one; else the usual square."""
    heightmap = field_of(scene).heightmap
    if heightmap is None:
        return Region((0.0, 0.0), _DEFAULT_EXTENT, size)
    east, south = heightmap.half_extent
    longer = max(east, south)
    proportions = (1.0, 1.0) if engine.sizes else (east / longer, south / longer)
    return Region((0.0, 0.0), 2 * longer, size, proportions)


def with_suffix(path: Path, engine: Engine) -> Path:
    """An engine supplies the suffix of a name that has none of a known format."""
    if engine is PLAIN or path.suffix.lower() in PLAIN.suffixes or os.path.isdir(path):  # noqa: PTH112
        return path
    return path.with_name(path.name + engine.suffixes[0])


def _check_size(size: int, engine: Engine, suffix: str) -> None:
    if engine.sizes and size not in engine.sizes:
        below = [legal for legal in engine.sizes if legal < size][-1:]
        above = [legal for legal in engine.sizes if legal > size][:1]
        nearest = " or ".join(map(str, below + above))
        raise InputError(f"{engine.title} takes no heightmap of size {size}. Use {nearest}.")
    largest = largest_size(suffix)
    if not 2 <= size <= largest:
        raise InputError(f"A {suffix} file cannot have size {size}. Use 2 to {largest}.")


def check_file(path: Path, engine: Engine, size: int) -> None:
    """What can be refused before the scene is even loaded."""
    suffix = path.suffix.lower()
    if path.is_dir():
        raise InputError(f"{path}: is a folder. Give the name of a file.")
    if suffix not in engine.suffixes:
        cause = "unknown format" if engine is PLAIN else f"not the format that {engine.title} takes"
        raise InputError(f"{path}: {cause}. End the name with one of {' '.join(engine.suffixes)}")
    _check_size(size, engine, suffix)
    if engine.sizes_in_names and (found := re.search(r"\d+x\d+", path.name, re.IGNORECASE)):
        raise InputError(f"{path}: {engine.title} misreads {found[0]!r} in a name. Leave it out.")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder '{path.parent}'. Make it, or choose another.")
    if suffix in _LIBRARIES:
        optional(_LIBRARIES[suffix], path)


def check(plan: Plan, scene: Settings) -> None:
    check_file(plan.path, plan.engine, plan.region.size)
    if max(map(abs, plan.region.center)) + plan.region.extent > WORLD_LIMIT:
        raise InputError(
            f"The region reaches past the world's end at {WORLD_LIMIT:g} m. Move its centre."
        )
    sources = {os.path.realpath(source) for _, source in keys.paths(scene)}
    for file in plan.files().values():
        if file.is_dir():
            raise InputError(f"{file}: is a folder. Choose another name.")
        if os.path.realpath(file) in sources:
            raise InputError(f"{file}: the scene is made from this file. Choose another name.")
