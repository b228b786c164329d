"""`terrainview info --check`, and what commands say when OpenGL fails."""

import json

import moderngl
import numpy as np
import pytest

import terrainview as tv
from terrainview.selftest import pictures, statistics


def test_this_driver_passes(command):
    code, out, err = command("info", "--check", "--json")
    assert (code, err) == (0, ""), f"{out}\nIf that is meant, run scripts/selftest_statistics.py"
    report = json.loads(out)
    assert report["ok"] and list(report["pictures"]) == list(pictures.PICTURES)
    assert report["limits"]["texture_size"] >= 1024 and report["system"]["python"][0] == "3"


@pytest.fixture(scope="module")
def land():
    with tv.Renderer(pictures.SIZE) as renderer:
        return pictures.draw(renderer, "land")


def with_patch(image, value, side):
    image = image.copy()
    image[:side, :side] = value
    return image


@pytest.mark.parametrize(
    "fault",
    [
        lambda image: image[::-1],
        lambda image: image[..., ::-1],
        lambda image: image**1.15,
        lambda image: with_patch(image, np.nan, 1),
        lambda image: with_patch(image, 0, 6),
        lambda image: image + np.random.default_rng(1).normal(0, 0.04, image.shape),
        lambda image: (np.roll(image, 1, 0) + image + np.roll(image, -1, 0)) / 3,
    ],
    ids=["upside down", "BGR", "gamma", "one NaN", "a hole", "noise", "blur"],
)
def test_a_drivers_fault_is_noticed(fault, land):
    expected = statistics.Statistics.of(land)
    assert statistics.compare(np.rint(land * 255) / 255, expected)[0]
    assert not statistics.compare(fault(land), expected)[0]


def test_a_picture_that_differs_is_named_and_is_code_1(command, monkeypatch):
    monkeypatch.setattr(pictures, "PICTURES", {"rock": ("sea", "shaded", 1)})
    code, out, err = command("info", "--check")
    assert (code, err.count("\n")) == (1, 1) and "1 of 1 pictures differ" in err
    assert all(word in out for word in ("system", "driver", "limits", "rock", "DIFFERS"))


def refuse(*_, **__):
    raise moderngl.Error("GLSL Compiler failed\n\n0:12: error: too many\nregisters")


@pytest.mark.parametrize("broken", ["program", "framebuffer", "texture"])
@pytest.mark.parametrize(
    "words",
    [
        "render stripes -o a.png --size 8x8",
        "measure stripes --size 32x18",
        "bench stripes --size 32x18 --frames 2",
    ],
)
def test_a_gl_failure_is_one_message(words, broken, command, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(moderngl.Context, broken, refuse)
    code, _, err = command(*words.split())
    assert (code, err.count("\n")) == (1, 1) and "too many" in err and "info --check" in err
    assert not list(tmp_path.iterdir())


def test_the_report_outlives_a_driver_that_compiles_nothing(command, monkeypatch):
    monkeypatch.setattr(moderngl.Context, "program", refuse)
    code, out, _ = command("info", "--check")
    assert code == 1 and "texture_size" in out and "too many" in out


def test_without_opengl_the_report_still_names_the_system(command, monkeypatch):
    monkeypatch.setattr(moderngl, "create_context", refuse)
    code, out, err = command("info", "--check", "--json")
    assert (code, err.count("\n")) == (1, 1) and "OpenGL 3.3" in err and "--check" not in err
    assert json.loads(out)["system"]["os"] and not json.loads(out)["ok"]


def test_a_lack_of_memory_that_the_driver_only_flags_is_reported(command, monkeypatch):
    monkeypatch.setattr(moderngl.Context, "error", "GL_OUT_OF_MEMORY")
    code, _, err = command("bench", "stripes", "--size", "32x18", "--frames", 2)
    assert code == 1 and "GL_OUT_OF_MEMORY" in err
