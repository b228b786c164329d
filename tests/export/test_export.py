"""`terrainview export`, read back by other libraries than those that wrote it."""

import json
import struct

import numpy as np
import pytest
import rasterio
import tifffile
import trimesh
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from terrainview.errors import MachineError
from terrainview.export import ground
from terrainview.export.region import Region
from terrainview.formats.heightmap import read_heightmap
from terrainview.scene.scene import Scene
from terrainview.terrain.field import field_of

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
REGION = ("--extent", 2000, "--center", "700,-300")


@pytest.fixture
def export(command, tmp_path):
    def run(name, *words, scene="alpine"):
        code, out, err = command("export", scene, "-o", tmp_path / name, *words)
        assert (code, err) == (0, "")
        return out

    return run


def expected(size, scene="alpine"):
    x, z = np.linspace(-300, 1700, size), np.linspace(-1300, 700, size)[:, None]
    return field_of(Scene.load(scene)).sample(x, z, 2000 / (size - 1))


def sidecar(path):
    return json.loads(path.with_name(f"{path.name}.json").read_text())


def metres(codes, path):
    low, high = sidecar(path)["range"]
    return low + codes / 65535 * (high - low)


def read_png(path):
    with rasterio.open(path) as dataset:
        assert dataset.dtypes[0] == ("uint16" if dataset.count == 1 else "uint8")
        return np.moveaxis(dataset.read(), 0, -1).squeeze()


def read_exr(path, size, channels=1):
    """Uncompressed scan lines end the file: each is a row number, a length and its channels."""
    line = np.dtype([("row", "<i4"), ("length", "<i4"), ("planes", "<f4", (channels, size))])
    lines = np.frombuffer(path.read_bytes()[-size * line.itemsize :], line)
    assert lines["row"].tolist() == list(range(size))
    return lines["planes"][:, -1]


READERS = {
    "a.png": lambda path: metres(read_png(path), path),
    "a.R16": lambda path: metres(
        np.reshape(struct.unpack("<1600H", path.read_bytes()), (40, 40)), path
    ),
    "a.exr": lambda path: read_exr(path, 40),
    "a.tif": tifffile.imread,
    "a.npy": np.load,
}


@pytest.mark.parametrize("name", READERS)
def test_heights_are_the_grounds_and_our_import_restores_them(export, tmp_path, name):
    export(name, "--size", 40, *REGION)
    heights = expected(40)[0]
    step = np.ptp(heights) / 65535
    np.testing.assert_allclose(READERS[name](tmp_path / name), heights, atol=step, rtol=0)
    restored = Scene.load(tmp_path / name).replace({"terrain.amplitude": 0})
    axis = np.linspace(-1000, 1000, 40)
    np.testing.assert_allclose(restored.height(axis, axis[:, None]), heights, atol=step, rtol=0)
    assert not read_heightmap(tmp_path / name).facts.notes


@pytest.mark.parametrize("name", READERS)
@pytest.mark.parametrize("amplitude", [0, 0.5])
def test_level_and_nearly_level_ground_is_not_stretched_on_import(
    export, tmp_path, name, amplitude
):
    export(name, "--size", 40, "--set", f"terrain.amplitude={amplitude}")
    assert np.abs(read_heightmap(tmp_path / name).heights).max() <= amplitude


def test_a_geotiffs_pixels_are_centred_on_the_samples(export, tmp_path):
    export("a.tif", "--size", 41, *REGION)
    with tifffile.TiffFile(tmp_path / "a.tif") as tiff:
        tags = tiff.geotiff_metadata
    assert tags["ModelPixelScale"][:2] == [50, 50] and tags["ModelTiepoint"][3:5] == [-325, 1325]


@pytest.mark.parametrize("scene", ["alpine", "rough", "map.npy"])
def test_the_shaders_bake_what_numpy_does(tmp_path, monkeypatch, scene):
    np.save(tmp_path / "map.npy", np.random.default_rng(0).uniform(0, 50, (40, 50)).cumsum(0))
    scene = Scene.load(tmp_path / scene if "." in scene else scene)
    region = Region((0.0, 0.0) if scene.terrain.heightmap else (1e7, -3e6), 2500.0, 270)
    shaded = ground.bake_ground(scene, region, True, lambda share: None)

    def no_opengl():
        raise MachineError

    monkeypatch.setattr(ground, "own_context", no_opengl)
    exact = ground.bake_ground(scene, region, True, lambda share: None)
    assert 0 < np.abs(shaded.heights - exact.heights).max() < 0.02
    assert np.abs(shaded.normals - exact.normals).max() < 0.004


@pytest.mark.parametrize("size", [34, 300])
def test_neighbours_share_their_edges_exactly(export, tmp_path, size):
    centers = {"a": "1000.1,0.7", "east": "2234.6,0.7", "south": "1000.1,1235.2"}
    for name, center in centers.items():
        place = ("--size", size, "--extent", 1234.5, "--center", center)
        export(f"{name}.npy", *place, "--maps", "normal")
        export(f"{name}.png", *place, "--shared-range")
    for pattern, read in (("{}.npy", np.load), ("{}.png", read_png), ("{}_normal.png", read_png)):
        a, east, south = (read(tmp_path / pattern.format(name)) for name in centers)
        assert len(np.unique(a[-1])) > 10
        np.testing.assert_array_equal(a[:, -1], east[:, 0])
        np.testing.assert_array_equal(a[-1], south[0])


@given(st.integers(-(10**8), 10**8), st.integers(10, 10**6), st.integers(2, 5000))
def test_neighbours_get_the_same_coordinates(decimetres, width, size):
    west = Region((decimetres / 10, 0.0), width / 10, size)
    east = Region(((decimetres + width) / 10, 0.0), width / 10, size)
    assert west.axes()[0][-1] == east.axes()[0][0]
    assert west.axes()[0][0] == pytest.approx((decimetres - width / 2) / 10, abs=west.spacing / 1e5)


def test_detail_finer_than_the_grid_does_not_alias(export, tmp_path):
    fine = ["terrain.wavelength=20", "terrain.amplitude=50"]
    words = [word for change in fine for word in ("--set", change)]
    export("fine.npy", "--size", 65, "--extent", 64, *words, scene="rough")
    export("coarse.npy", "--size", 65, "--extent", 6400, *words, scene="rough")
    assert np.load(tmp_path / "coarse.npy").std() < 0.01 * np.load(tmp_path / "fine.npy").std()
    np.save(tmp_path / "noise.npy", np.random.default_rng(0).normal(500, 20, (513, 513)))
    export("noise.tif", "--size", 33, scene=tmp_path / "noise.npy")
    assert tifffile.imread(tmp_path / "noise.tif").std() < 20 / 10


def numbers(out, field):
    (line,) = (line for line in out.splitlines() if line.strip().startswith(field))
    return [float(word) for word in line.split(field)[1].split(",")]


def test_unity_by_the_printed_numbers(export, tmp_path):
    out = export("a", "--for", "unity", "--size", 33, *REGION)
    size, position = numbers(out, "Terrain Size"), numbers(out, "Position")
    codes = np.fromfile(tmp_path / "a.raw", "<u2").reshape(33, 33)
    heights = expected(33)[0]
    np.testing.assert_allclose(position[1] + codes / 65536 * size[1], heights[::-1], atol=0.05)
    assert (size[::2], position[::2]) == ([2000, 2000], [-300, -700])
    np.testing.assert_allclose(read_heightmap(tmp_path / "a.raw").heights, heights, atol=0.05)


def test_unreal_by_the_printed_numbers(export, tmp_path):
    out = export("a.png", "--for", "Unreal", "--size", 127, *REGION)
    scale, location = numbers(out, "Scale"), numbers(out, "Location")
    centimetres = location[2] + (read_png(tmp_path / "a.png") - 32768.0) / 128 * scale[2]
    np.testing.assert_allclose(centimetres / 100, expected(127)[0], atol=0.05)
    assert 126 * scale[0] == pytest.approx(200_000) and location[:2] == [70_000, -30_000]


def test_godot_gets_metres(export, tmp_path):
    out = export("a.exr", "--for", "godot", "--size", 51, *REGION)
    np.testing.assert_allclose(read_exr(tmp_path / "a.exr", 51, 3), expected(51)[0], atol=1e-3)
    assert numbers(out, "Vertex Spacing") == [40]


@pytest.mark.parametrize(("engine", "size", "north"), [("unity", 129, 1), ("unreal", 127, -1)])
def test_normal_conventions(export, tmp_path, engine, size, north):
    export("a", "--for", engine, "--size", size, "--maps", "normal", *REGION)
    red, green, blue = np.moveaxis(read_png(tmp_path / "a_normal.png") / 127.5 - 1, -1, 0)
    rise_south, rise_east = np.gradient(expected(size)[0], 2000 / (size - 1))
    assert np.polyfit(rise_east.ravel(), (red / blue).ravel(), 1)[0] == pytest.approx(-1, abs=0.15)
    assert np.polyfit(rise_south.ravel(), (green / blue).ravel(), 1)[0] == pytest.approx(
        north, abs=0.15
    )
    np.testing.assert_allclose(red**2 + green**2 + blue**2, 1, atol=0.02)


@pytest.fixture
def two_tones(tmp_path):
    """A scene that is red below the region's middle height and blue above it."""
    border = float(np.median(expected(33, "rough")[0]))
    red = {"name": "low", "tile": {"ramp": [[1, 0, 0]] * 2}}
    placement = {"min_altitude": border, "altitude_blend": 0.01}
    blue = {"name": "high", "tile": {"ramp": [[0, 0, 1]] * 2}, "placement": placement}
    scene = Scene.load("rough").replace({"pattern.kind": "none", "materials": [red, blue]})
    scene.save(tmp_path / "scene.toml")
    return tmp_path / "scene.toml", border


def test_albedo_and_weights_lie_over_the_heights(export, tmp_path, two_tones):
    scene, border = two_tones
    out = export("a.npy", "--size", 65, "--maps", "all", *REGION, scene=scene)
    high = np.load(tmp_path / "a.npy") > border
    albedo, weights = (read_png(tmp_path / f"a_{name}.png") for name in ("albedo", "weights"))
    assert np.mean((albedo[..., 2] > albedo[..., 0]) == high) > 0.93
    assert np.mean((weights[..., 1] > 127) == high) > 0.93
    np.testing.assert_allclose(weights.sum(axis=-1), 255, atol=2)
    assert "R low, G high" in out


def test_the_mesh_is_the_ground_facing_up_under_its_texture(export, tmp_path, two_tones):
    scene, border = two_tones
    export("a.glb", "--for", "blender", "--size", 33, *REGION, scene=scene)
    (mesh,) = trimesh.load(tmp_path / "a.glb", process=False).dump()
    x, y, z = mesh.vertices.T
    np.testing.assert_allclose(y.reshape(33, 33), expected(33, "rough")[0], atol=1e-3)
    assert (x.min(), x.max(), z[0], z[-1]) == (-300, 1700, -1300, 700)
    assert len(mesh.faces) == 2 * 32**2 and mesh.face_normals[:, 1].min() > 0
    assert (mesh.area_faces * mesh.face_normals[:, 1]).sum() == pytest.approx(2000**2)
    texture = mesh.visual.material.baseColorTexture
    assert isinstance(texture, Image.Image)
    colors = trimesh.visual.uv_to_color(mesh.visual.uv, texture)
    assert np.mean((colors[:, 2] > colors[:, 0]) == (y > border)) > 0.85
