"""`render`, `measure`, `bench` and `info`, from their words to their output."""

import json

import numpy as np
import pytest
from PIL import Image

import terrainview as tv
from terrainview.lab import meter
from terrainview.lab.creep import crept

SIZE = (48, 27)
SMALL = ("--size", "48x27")


@pytest.fixture(scope="module")
def render():
    with tv.Renderer(SIZE) as renderer:
        yield renderer.render


def pixels(path):
    return np.asarray(Image.open(path)) / 255


@pytest.mark.parametrize(("name", "tolerance"), [("a.png", 0.002), ("a.JPG", 0.03), ("a.NPY", 0)])
def test_render_writes_what_the_api_gives(name, tolerance, command, render, tmp_path):
    words = ("--samples", 3, "--view", "albedo", "--set", "filter.mode=off")
    assert command("render", "stripes", "-o", tmp_path / name, *SMALL, *words)[0] == 0
    expected = render(tv.Scene.load("stripes").replace({"filter.mode": "off"}), 3, "albedo")
    written = (np.load if name.endswith("NPY") else pixels)(tmp_path / name)
    assert np.abs(written - expected).mean() <= tolerance


def test_depth_is_metres_in_an_array_and_colours_in_a_picture(command, tmp_path):
    down = ("--set", "camera={position=[0, 50, 0], pitch=-90}", "--view", "depth")
    for name in ("d.npy", "d.png"):
        assert command("render", "stripes", "-o", tmp_path / name, "--size", "9x9", *down)[0] == 0
    assert np.load(tmp_path / "d.npy")[4, 4] == pytest.approx(50, rel=1e-4)
    assert pixels(tmp_path / "d.png").shape == (9, 9, 3)


def test_a_poster_wider_than_any_target(command, tmp_path):
    words = ("--size", "17000x2", "--set", "camera.fov=0.01", "--set", "camera.pitch=-90")
    assert command("render", "stripes", "-o", tmp_path / "p.npy", *words, "--view", "depth")[0] == 0
    height = tv.Scene.load("stripes").camera.position[1]
    across = (np.arange(17000) + 0.5 - 8500) * np.tan(np.radians(0.005))
    assert np.load(tmp_path / "p.npy")[0] == pytest.approx(height * np.hypot(1, across), rel=1e-3)


def test_a_flight_is_numbered_frames_from_bookmark_to_bookmark(command, render, tmp_path):
    cameras = [{"position": [0, 30, 0]}, {"position": [40, 90, 0], "yaw": 50}]
    scene = tv.Scene.load("stripes").replace({"bookmarks": [{"camera": c} for c in cameras]})
    scene.save(tmp_path / "s.toml")
    assert (
        command("render", tmp_path / "s.toml", "-o", tmp_path / "f.png", *SMALL, "--frames", 3)[0]
        == 0
    )
    frames = sorted(tmp_path.glob("*.png"))
    assert [frame.name for frame in frames] == ["f_0000.png", "f_0001.png", "f_0002.png"]
    for frame, bookmark in zip(frames[::2], scene.bookmarks, strict=True):
        expected = render(scene.replace({"camera": bookmark.camera}))
        assert np.abs(pixels(frame) - expected).max() < 1 / 255


def test_measure_agrees_with_the_definitions_worked_through_the_api(command, render, tmp_path):
    code, out, _ = command("measure", "stripes", *SMALL, "--json", "--sheet", tmp_path / "s.png")
    assert code == 0
    methods = json.loads(out)["methods"]
    assert list(methods) == [
        "off",
        "distance",
        "isotropic",
        "anisotropic",
        "4 samples",
        "16 samples",
        "FXAA",
        "TAA",
        "TAA + filter",
    ]
    assert ("flip" in methods["off"]) == meter.has_flip()
    assert Image.open(tmp_path / "s.png").width > 4 * SIZE[0]

    scene = tv.Scene.load("stripes")

    def pair(mode, samples):
        views = (scene, crept(scene, SIZE))
        return np.array([render(v.replace({"filter.mode": mode}), samples) for v in views])

    reference = pair("off", 256)
    for name, mode, samples in (("isotropic", "isotropic", 1), ("4 samples", "off", 4)):
        first, second = pair(mode, samples) - reference
        row = methods[name]
        assert row["error"] == pytest.approx(np.sqrt(np.mean(first**2)), rel=1e-3)
        assert row["flicker"] == pytest.approx(np.sqrt(np.mean((second - first) ** 2)), rel=1e-3)
        assert row["error_share"] == pytest.approx(row["error"] / methods["off"]["error"])


def test_measuring_one_colour_gives_no_shares(command):
    plain = ("--set=pattern.kind=plain", "--set=pattern.color=0,0,0", "--set=sky.aerial=0")
    code, out, _ = command("measure", "stripes", "--size", "1x1", "--set=camera.pitch=-90", *plain)
    assert code == 0
    assert next(line for line in out.splitlines() if line.startswith("off")).split()[2] == "-"


def test_bench_reports_frames_passes_and_drags(command):
    words = ("bench", "plane", *SMALL, "--frames", 3, "--set", "filter.mode=off")
    result = json.loads(command(*words, "--json")[1])
    assert (result["size"], result["mode"], result["frames"]) == ([48, 27], "off", 3)
    assert 0 < result["median_ms"] <= result["p99_ms"]
    assert result["python_ms"] > 0
    assert {"geometry", "ground", "sky"} <= set(result["passes_ms"])
    assert "terrain.octaves" in result["drags"]
    assert "slowest in a hundred" in command(*words)[1]


def test_info_names_the_driver_and_the_presets(command):
    facts = json.loads(command("info", "--json")[1])
    assert facts["presets"] == tv.presets()
    assert facts["driver"] in command("info")[1]


def test_a_heightmap_is_read_as_set_says(command, tmp_path):
    np.arange(12, dtype="<f4").tofile(tmp_path / "h.r32")
    reading = ("--set=heightmap.raw_size=4,3", "--set=heightmap.spacing=2,5")
    facts = json.loads(command("info", tmp_path / "h.r32", *reading, "--json")[1])
    names = ("width", "height", "min", "max", "voids", "spacing")
    assert [facts[name] for name in names] == [4, 3, 0, 11, 0, [2, 5]]
    words = ("-o", tmp_path / "d.npy", "--size", "9x9", "--view", "depth", *reading)
    above = ("--set=camera={position=[0, 20, 0], pitch=-90}", "--set=terrain.amplitude=0")
    assert command("render", tmp_path / "h.r32", *words, *above)[0] == 0
    assert np.load(tmp_path / "d.npy")[4, 4] == pytest.approx(20 - 5.5, abs=0.05)
