"""A material in a file of its own."""

from pathlib import Path

from terrainview.errors import InputError
from terrainview.scene.file import load_section, save_section
from terrainview.scene.library import LIBRARIES
from terrainview.scene.scene import Scene
from terrainview.settings.material import Material
from terrainview.spectral.pictures import with_pictures_beside
from terrainview.spectral.stack import distinct_tiles
from terrainview.spectral.tile import make_tile


def save_material(material: Material, path: Path) -> None:
    """Write the material, and copies of its tiles' pictures beside it."""
    save_section(with_pictures_beside(material, path), path)


def read_material(path: Path) -> Material:
    """A material's file, or the first material of a scene such as a fit. Its pictures must load."""
    try:
        material = load_section(Material, path, LIBRARIES)
    except InputError as error:
        try:
            material = load_section(Scene, path, LIBRARIES).materials[0]
        except InputError:
            raise error from None
    for tile in distinct_tiles(material):
        make_tile(tile)
    return material
