"""A drape lies where its georeferencing says, checked by pictures that encode their own place."""

import numpy as np
import pytest
from PIL import Image
from rasterio import Affine
from rasterio.warp import transform

from terrainview.errors import InputError
from terrainview.formats.drape import is_photo, read_drape
from terrainview.formats.heightmap import read_heightmap
from tests.elevation import UTM, ground, save

WEST, NORTH = 400_000, 5_200_000  # of the map, which is 2520 m by 1800 m


@pytest.fixture
def facts(tmp_path):
    return read_heightmap(save(tmp_path / "map.tif", ground())).facts


def colors_at(x, y):
    """Red counts east and green counts south, at 12 m a level."""
    return np.stack([(x - WEST) / 12 + 20, (NORTH - y) / 12 + 50, 0 * x + 9]).clip(0, 255)


def photo(path, crs, west, north, cell, turn=0, size=(300, 220), **more):
    (left,), (top,) = transform(UTM, crs, [west], [north])
    place = Affine.translation(left, top) @ Affine.rotation(turn) @ Affine.scale(cell, -cell)
    x, y = place @ np.meshgrid(np.arange(size[0]) + 0.5, np.arange(size[1]) + 0.5)
    x, y = np.reshape(transform(crs, UTM, x.ravel(), y.ravel()), (2, *x.shape))
    return save(path, colors_at(x, y).round().astype(np.uint8), crs=crs, transform=place, **more)


@pytest.mark.parametrize(
    ("crs", "west", "north", "cell", "turn", "driver"),
    [
        (UTM, WEST - 100, NORTH + 100, 10, 0, "GTiff"),
        (UTM, WEST + 900, NORTH - 500, 3, 0, "PNG"),  # with an .aux.xml
        (UTM, WEST + 900, NORTH - 900, 4, 30, "GTiff"),
        ("EPSG:4326", WEST + 300, NORTH + 200, 8e-5, 0, "GTiff"),
        ("EPSG:3857", WEST - 500, NORTH + 500, 20, 0, "GTiff"),
    ],
)
def test_a_georeferenced_picture(tmp_path, facts, crs, west, north, cell, turn, driver):
    file = photo(tmp_path / "photo.img", crs, west, north, cell, turn, driver=driver)
    drape = read_drape(str(file), facts.place, facts.file_size)
    (rows, columns, _), (left, top, right, bottom) = drape.pixels.shape, drape.box
    across = left + (right - left) * (np.arange(columns) + 0.5) / columns
    down = top + (bottom - top) * (np.arange(rows)[:, None] + 0.5) / rows
    x, y = np.broadcast_arrays(WEST + 15 + 2490 * across, NORTH - 15 - 1770 * down)
    error = np.abs(drape.pixels[..., :3] - np.moveaxis(colors_at(x, y), 0, -1))
    covered = drape.pixels[..., 3] == 255
    assert drape.is_georeferenced and covered.mean() > (0.45 if turn else 0.9)
    assert error[covered].max() < 2


def test_a_picture_of_elsewhere_is_refused_and_a_plain_one_is_stretched(tmp_path, facts):
    file = photo(tmp_path / "photo.tif", UTM, WEST + 9000, NORTH, 10, size=(9, 9))
    with pytest.raises(InputError, match=r"photo\.tif: shows a place that is not on this map"):
        read_drape(str(file), facts.place, facts.file_size)
    pixels = np.random.default_rng(0).integers(0, 256, (20, 30, 3), np.uint8)
    Image.fromarray(pixels).save(tmp_path / "plain.png")
    drape = read_drape(str(tmp_path / "plain.png"), facts.place, facts.file_size)
    assert drape.box == (0, 0, 1, 1) and (drape.pixels[..., :3] == pixels).all()
    assert is_photo(tmp_path / "plain.png") and not is_photo(tmp_path / "map.tif")


def test_deep_imagery_palettes_and_nodata(tmp_path, facts):
    values = np.broadcast_to(np.linspace(500, 3000, 84), (3, 60, 84)).astype(np.uint16)
    values[:, :10] = 0
    pixels = read_drape(
        str(save(tmp_path / "a.tif", values, nodata=0)), facts.place, (84, 60)
    ).pixels
    assert not pixels[:8, :, 3].any() and pixels[30, 0, 0] < 5 and pixels[30, -1, 0] > 250
    Image.new("RGB", (9, 9), (200, 30, 90)).quantize().save(tmp_path / "b.tif")
    assert (read_drape(str(tmp_path / "b.tif"), None, (84, 60)).pixels == (200, 30, 90, 255)).all()
