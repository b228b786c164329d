"""Exports of a heightmap: whole, georeferenced, and as OBJ and STL."""

import numpy as np
import pytest
import rasterio
import trimesh
from rasterio import Affine

from terrainview.formats.heightmap import read_heightmap
from tests.elevation import PLACE, UTM, collar, ground, save

LAND = ground(shape=(41, 65))


@pytest.fixture
def export(command, tmp_path):
    def run(name, values=LAND, *words, size=65, **more):
        source = save(tmp_path / "source.tif", values, **more)
        words = (*words, "--set", "terrain.amplitude=0", *(("--size", size) if size else ()))
        code, out, err = command("export", source, "-o", tmp_path / name, *words)
        assert (code, err) == (0, "")
        return out

    return run


@pytest.mark.parametrize("values", [LAND, LAND.T])
@pytest.mark.parametrize("name", ["a.npy", "a.png", "a.r16", "a.exr"])
def test_a_map_is_exported_whole(export, tmp_path, name, values):
    export(name, values)
    back = read_heightmap(tmp_path / name)
    np.testing.assert_allclose(back.heights, values, atol=0.02)
    assert back.facts.spacing == pytest.approx((30, 30))


def test_an_engine_that_wants_a_square_gets_all_of_the_map_in_one(export, tmp_path):
    assert "reaches past" in export("a.raw", LAND, "--for", "unity")
    np.testing.assert_allclose(read_heightmap(tmp_path / "a.raw").heights[12:53], LAND, atol=0.02)


@pytest.mark.parametrize(
    ("crs", "place"),
    [
        (UTM, PLACE),
        (UTM, PLACE @ Affine.rotation(20)),
        ("EPSG:4326", Affine(2, 0, -64, 0, -2.01348, 41.2763)),
    ],
)
def test_a_geotiff_keeps_its_place_its_true_heights_its_sea_and_its_collar(
    export, tmp_path, crs, place
):
    outside = collar(LAND.shape) & (np.arange(65) > 45)
    values = np.where(outside, np.nan, np.maximum(LAND - 700, 0))
    export("a.tif", values, crs=crs, transform=place)
    with rasterio.open(tmp_path / "a.tif") as dataset:
        assert dataset.crs == crs and dataset.transform.almost_equals(place, 0.01)
        back = dataset.read(1, masked=True).filled(np.nan)
    np.testing.assert_allclose(back, values, atol=5 if crs != UTM else 0.01)


@pytest.mark.parametrize("sea", [np.nan, 0.7])
def test_a_geotiff_gives_the_sea_back_as_the_file_had_it(export, tmp_path, sea):
    values = np.where(LAND > 700, LAND - 698, sea)
    export("a.tif", values, "--set", "heightmap.sea=true")
    with rasterio.open(tmp_path / "a.tif") as dataset:
        np.testing.assert_allclose(dataset.read(1, masked=True).filled(np.nan), values, atol=0.01)


def test_a_square_of_a_map_is_placed_too(export, tmp_path):
    export("a.tif", LAND, "--extent", 300, "--center", "600,-150", size=11)
    with rasterio.open(tmp_path / "a.tif") as dataset:
        assert dataset.transform.almost_equals(PLACE @ Affine.translation(47, 10), 0.01)
        np.testing.assert_allclose(dataset.read(1), LAND[10:21, 47:58], atol=0.01)


@pytest.mark.parametrize("outside", [False, collar(LAND.shape)])
def test_an_stl_is_a_watertight_solid_in_millimetres(export, tmp_path, outside):
    out = export("a.stl", np.where(outside, np.nan, LAND), "--print-size", 96)
    solid = trimesh.load(tmp_path / "a.stl")
    assert solid.is_volume and solid.euler_number == 2 and "1 : 20,000" in out
    relief = np.ptp(LAND[~np.broadcast_to(outside, LAND.shape)]) / 20
    np.testing.assert_allclose(solid.bounds, [[0, 0, 0], [96, 60, 3 + relief]], atol=1e-3)
    if outside is False:
        row, column = np.unravel_index(LAND.argmax(), LAND.shape)
        summit = solid.vertices[solid.vertices[:, 2].argmax(), :2]
        assert summit == pytest.approx((1.5 * column, 60 - 1.5 * row))


@pytest.mark.slow
def test_obj_and_glb_are_the_same_mesh_without_the_collar(export, tmp_path):
    meshes = []
    for name in ("a.obj", "a.glb"):
        export(name, np.where(collar(LAND.shape), 0, LAND))
        meshes.append(trimesh.load(tmp_path / name, force="mesh", process=False))
    obj, glb = meshes
    np.testing.assert_allclose(obj.triangles, glb.triangles, atol=1e-3)
    np.testing.assert_allclose(obj.visual.uv[obj.faces], glb.visual.uv[glb.faces], atol=1e-5)
    assert obj.visual.material.image.size == glb.visual.material.baseColorTexture.size
    assert (obj.face_normals[:, 1] > 0).all()
    assert len(obj.faces) / (2 * 40 * 64) == pytest.approx(1 - collar(LAND.shape).mean(), abs=0.03)


@pytest.mark.parametrize(("cell", "warns"), [(1, True), (30, False), (3000, True)])
def test_godot_gets_1024_samples_and_a_warning_of_its_clamp(export, cell, warns):
    place = Affine(cell, 0, 4e5, 0, -cell, 5e6)
    out = export("a.exr", LAND[:3], "--for", "godot", size=None, transform=place)
    spacing = float(out.split("Vertex Spacing")[1].split()[0])
    assert spacing == pytest.approx(64 * cell / 1023, abs=1e-4)
    assert ("clamps" in out) == warns and "further row" not in out
