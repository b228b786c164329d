"""`bench --live`, and `measure` with `--flight`, `--against` and `--fail-above`."""

import json

import moderngl
import numpy as np
import pytest
from PIL import Image

import terrainview as tv
from tests.drivers.disguises import call_it_a_gpu

SMALL = ("--size", "48x27")


def test_a_live_flight_keeps_frames_with_the_scenes_that_they_stand_for(command, tmp_path):
    folder = tmp_path / "new" / "kept"
    words = ("bench", "stripes", "--live", "--seconds", 0.4, "--keep", folder, "--json", *SMALL)
    result = json.loads(command(*words, "--set", "filter.mode=off")[1])
    assert result["fps"] == pytest.approx(result["frames"] / result["seconds"])
    assert 0 < result["median_ms"] <= result["p99_ms"] and result["showing"] == {"whole": 1}
    assert sorted(path.name for path in folder.iterdir()) == ["0000.png", "0000.toml"]
    with tv.Renderer((48, 27)) as renderer:
        still = renderer.render(tv.Scene.load(folder / "0000.toml"))
    assert np.abs(np.asarray(Image.open(folder / "0000.png")) / 255 - still).max() < 1 / 255


def test_a_live_flight_on_a_gpu_gives_its_time_apart_from_the_cpus(command, monkeypatch):
    words = ("bench", "stripes", "--live", "--seconds", 0.4, "--json", *SMALL)
    assert json.loads(command(*words)[1])["gpu_ms"] is None
    call_it_a_gpu(monkeypatch)
    monkeypatch.setattr(moderngl.Query, "elapsed", 2_000_000)
    result = json.loads(command(*words)[1])
    assert result["cpu_ms"] > 0 and result["showing"] == {"whole": 1} and not result["key_frames"]
    assert result["gpu_ms"] == pytest.approx(2)


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ("bench --seconds 2", "--live"),
        ("bench --live --frames 2", "--seconds"),
        ("bench --live --seconds nan", "nan"),
        ("bench --live --keep taken/frames", "taken"),
        ("bench --live --keep frames --seconds 600 --size 4096x4096", "memory"),
        ("measure plane --height 5", "--flight"),
        ("measure plane --flight --gpu", "--frame-ms"),
        ("measure plane --against nowhere", "nowhere"),
        ("measure plane --fail-above -1", "-1"),
    ],
)
def test_bad_words_are_refused_before_any_work(command, tmp_path, monkeypatch, words, named):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken").touch()
    code, out, err = command(*words.split())
    assert (code, out) == (2, "") and named in err and err.count("\n") == 1


@pytest.mark.slow
def test_a_pattern_is_measured_with_taps_beside_another_and_fails_above_a_share(command):
    words = ("measure", "grid_naive", "--against", "grid_filtered", "--json", *SMALL)
    code, out, err = command(*words, "--fail-above", 0.5)
    report = json.loads(out)
    own, other = report["methods"], report["against"]["methods"]
    assert code == 3 and f"{own['anisotropic']['error_share']:.3f}" in err
    assert other["anisotropic"]["error"] < 0.5 * own["anisotropic"]["error"]
    assert own["64 taps"]["error"] < own["4 taps"]["error"] < own["anisotropic"]["error"]
    assert report["invalid_samples"] == 0


@pytest.mark.slow
def test_the_limit_is_of_the_scenes_own_taps_and_nan_always_fails(command, tmp_path):
    words = (*SMALL, "--fail-above", 0.5)
    assert command("measure", "grid_naive", *words, "--set", "pattern.taps=64")[0] == 0
    file = tmp_path / "nan.glsl"
    file.write_text("vec3 pattern(vec2 p, vec2 dpdx, vec2 dpdy) { return vec3(sqrt(p.x)); }")
    code, _, err = command("measure", file, *SMALL, "--fail-above", 1000)
    assert code == 3 and "magenta" in err


@pytest.mark.slow
def test_a_flight_is_measured_for_each_method_and_the_viewer(command):
    words = ("measure", "stripes", "--flight", "--frame-ms", 250, "--json", "--size", "96x54")
    report = json.loads(command(*words)[1])
    rows = report["methods"]
    still = rows[report["flight"]["viewer_mode"]]
    assert rows["viewer"]["error"] != still["error"] and rows["viewer"]["error_share"] < 1
    assert rows["viewer"]["milliseconds"] < 40
    assert rows["TAA"]["flicker_share"] < rows["4 samples"]["flicker_share"] < 1
