"""Files of the same ground are layers, and a picture among them is the drape."""

import shutil

import numpy as np
import pytest
import rasterio
from PIL import Image
from rasterio import Affine

from terrainview.errors import InputError
from terrainview.formats.drape import read_drape
from terrainview.formats.heightmap import read_heightmap
from terrainview.formats.report import as_text
from terrainview.scene.scene import Scene, as_tiles, open_scene
from terrainview.settings.heightmap import HeightmapOptions as Options
from terrainview.terrain.field import field_of
from terrainview.terrain.looks import drape_on
from tests.elevation import PLACE, ground, houses, save

LAND = ground()
ROOFS = LAND + np.float32(houses(LAND.shape))
COLORS = np.random.default_rng(0).integers(60, 250, (3, *LAND.shape), np.uint8)


def save_halves(folder, name, values, halves=(0, 42)):
    for west in halves:
        place = PLACE @ Affine.translation(west, 0)
        save(folder / name.format(west), values[..., west : west + 42], transform=place)


@pytest.mark.parametrize("names", [("x_dtm_{}.tif", "a_dsm_{}.tif"), ("dem/{}.tif", "chm/{}.tif")])
def test_one_layer_of_tiles_is_chosen_and_the_other_is_offered(tmp_path, names):
    save_halves(tmp_path, names[0], LAND)
    save_halves(tmp_path, names[1], ROOFS)
    first = read_heightmap(tmp_path)
    np.testing.assert_array_equal(first.heights, LAND)
    assert first.facts.layers == tuple(name.format(0) for name in names)
    assert all(layer in as_text(first.facts) for layer in first.facts.layers)
    other = read_heightmap(tmp_path, Options(layer=first.facts.layers[1]))
    np.testing.assert_array_equal(other.heights, ROOFS)
    with pytest.raises(InputError, match=r"no layer 'gone\.tif'\. Choose one of"):
        read_heightmap(tmp_path, Options(layer="gone.tif"))


def test_another_layer_fills_neither_a_missing_tile_nor_a_void(tmp_path):
    save_halves(tmp_path, "dtm_{}.tif", np.where(ROOFS > LAND, np.nan, LAND), halves=[0])
    save_halves(tmp_path, "dsm_{}.tif", ROOFS)
    facts = read_heightmap(tmp_path).facts
    assert (facts.width, facts.voids) == (42, (ROOFS > LAND)[:, :42].sum())


def test_without_telling_names_the_contents_decide(tmp_path):
    save(tmp_path / "a.tif", np.uint8(1 + (ROOFS > LAND)))
    save(tmp_path / "b.tif", np.where(ROOFS > LAND, ROOFS - LAND + LAND / 999, np.nan))
    save(tmp_path / "c.tif", LAND)
    save(tmp_path / "d.tif", LAND[:20, :20] + 1, transform=PLACE @ Affine.scale(0.5))
    save(tmp_path / "c_slope.tif", LAND / 50)
    heightmap = read_heightmap(tmp_path)
    np.testing.assert_array_equal(heightmap.heights, LAND)
    assert len(heightmap.facts.layers) == 5
    assert read_heightmap(tmp_path, Options(layer="c_slope.tif")).facts.max == 30


def test_tiles_on_one_grid_with_voids_for_each_other_are_joined(tmp_path):
    for name, part in (("low", LAND < 900), ("high", LAND >= 900)):
        save(tmp_path / f"{name}.tif", np.where(part, LAND, np.nan))
    np.testing.assert_array_equal(read_heightmap(tmp_path).heights, LAND)


def test_a_scene_keeps_its_layer_when_a_likelier_one_arrives(tmp_path):
    save(tmp_path / "maps" / "dsm.tif", ROOFS)
    save(tmp_path / "maps" / "canopy.tif", ROOFS - LAND)
    open_scene(tmp_path / "maps").save(tmp_path / "a.toml")
    save(tmp_path / "maps" / "dtm.tif", LAND)
    options = Scene.load(tmp_path / "a.toml").heightmap
    np.testing.assert_array_equal(read_heightmap(tmp_path / "maps", options).heights, ROOFS)


@pytest.mark.parametrize("given", ["folder", "zip", "list", "tiles"])
def test_a_photo_beside_the_heights_is_their_drape(tmp_path, given):
    folder = tmp_path / "site"
    dem = save(folder / "b.asc", LAND, "AAIGrid")
    if given == "tiles":
        save_halves(folder, "ortho_{}.tif", COLORS)
    else:
        save(folder / "a.tif", COLORS)
    if given == "list":
        scene = open_scene(folder / "a.tif", as_tiles([dem]))
    else:
        scene = open_scene(shutil.make_archive(folder, "zip", folder) if given == "zip" else folder)
    facts = field_of(scene).heightmap.facts
    assert (facts.min, facts.max) == pytest.approx((400, 1500))
    pixels = drape_on(facts, scene.heightmap.drape).pixels
    west = pixels[:, : pixels.shape[1] // 2]
    assert west[..., :3].mean() == pytest.approx(COLORS[..., :42].mean(), abs=2)
    assert np.mean(pixels[..., 3] > 200) > 0.95


@pytest.mark.parametrize(
    ("name", "size", "is_laid"),
    [
        ("photo.jpg", (168, 120), True),
        ("photo.jpg", (99, 99), False),
        ("normal.png", (84, 60), False),
    ],
)
def test_a_plain_picture_is_laid_on_only_if_it_fits(tmp_path, name, size, is_laid):
    Image.fromarray(np.uint16(LAND)).save(tmp_path / "map.png")
    Image.fromarray(np.moveaxis(COLORS, 0, -1)).resize(size).save(tmp_path / name)
    assert open_scene(tmp_path).heightmap.drape == str(tmp_path / name) * is_laid


@pytest.mark.parametrize(("dtype", "gains"), [("uint8", (0.2, 0.25, 0.1)), ("uint16", (9, 4, 20))])
def test_a_dark_or_many_band_picture_is_stretched_band_by_band(tmp_path, dtype, gains):
    truth = np.stack([ground(0, 255, seed=seed) for seed in range(3)])[:, :, ::-1]
    truth[1] = truth[1, ::-1]
    red, green, blue = 20 + truth * np.reshape(gains, (3, 1, 1))
    path = save(
        tmp_path / "a.tif", np.array([blue, blue, green, red, red.T.reshape(60, 84)], dtype)
    )
    with rasterio.open(path, "r+") as dataset:
        dataset.descriptions = ("B1", "B2", "B3", "B4", "B8")
    low, high = np.percentile(truth, (2, 98), axis=(1, 2), keepdims=True)
    wanted = np.moveaxis(np.clip(255 * (truth - low) / (high - low), 0, 255), 0, -1)
    assert np.abs(read_drape(str(path), None, (84, 60)).pixels[..., :3] - wanted).mean() < 4
    save(tmp_path / "b.tif", LAND)
    assert open_scene(tmp_path).heightmap.drape == str(path)
