"""Videos, read back by FFmpeg's and Pillow's decoders and by a browser."""

import os
import subprocess
import sys

import av
import numpy as np
import psutil
import pytest
from PIL import Image, ImageSequence

import terrainview as tv
from scripts import video_quality
from scripts.video_quality import decoded
from terrainview.export.video.drawing import frames_of
from terrainview.export.video.encoders import FORMATS
from terrainview.export.video.film import Film, write_film
from terrainview.export.video.shot import Shot, Side, named_sides
from terrainview.lab.heat import heat
from terrainview.lab.meter import error, error_map
from terrainview.lab.routes import at_rest, route_of
from tests import browser

SIZE = (160, 90)
SMALL = ("--size", "160x90")
SCENE = tv.Scene.load("stripes")
COLORS = np.array(
    [(0.8, 0.1, 0.1), (0.1, 0.7, 0.2), (0.1, 0.2, 0.9), (0.08,) * 3, (0.5,) * 3, (1, 1, 1)]
)
BARS = np.tile(COLORS.astype(np.float32).repeat(32, 0), (48, 1, 1))


@pytest.fixture(scope="module")
def render():
    with tv.Renderer(SIZE) as renderer:
        yield renderer.render


def write(path, frames, size, fps=30):
    kind = FORMATS[path.suffix]
    kind.write(path, frames, size, fps, kind.quality)
    return path


def seconds_of(path):
    if path.suffix in (".mp4", ".webm"):
        with av.open(str(path)) as container:
            return container.duration / av.time_base
    with Image.open(path) as image:
        assert image.info["loop"] == 0
        frames = ImageSequence.Iterator(image)
        return sum((frame.load(), frame.info["duration"])[1] for frame in frames) / 1000


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_file_keeps_its_colours_its_order_and_its_length(suffix, tmp_path):
    frames = [np.roll(BARS, 32 * (index // 2), axis=1) for index in range(30)]
    path = write(tmp_path / f"a{suffix}", iter(frames), (192, 48))
    assert np.abs(decoded(path) - frames)[:, :, 16::32].max() < 3.01 / 255
    assert seconds_of(path) == pytest.approx(1, abs=0.005)


def test_a_gif_renews_its_palette_when_the_colours_change(tmp_path):
    ramp = np.tile(np.linspace(0, 1, 64, dtype=np.float32)[:, None], (8, 1, 1))
    frames = [
        ramp * np.float32(color) for color in ((1, 0, 0), (1, 0, 0), (0, 0.5, 1), (0, 0.5, 1))
    ]
    assert np.abs(decoded(write(tmp_path / "a.gif", frames, (64, 8))) - frames).max() < 5 / 255


def test_an_mp4_is_what_browsers_play_and_shows_the_flight(command, render, tmp_path):
    path = tmp_path / "a: é.MP4" if os.name == "posix" else tmp_path / "é.MP4"
    code, out, _ = command(
        "render", "stripes", "-o", path, "--size", "159x89", "--seconds", 0.25, "--fps", 24
    )
    assert code == 0 and "160x90" in out
    with av.open(str(path)) as container:
        (stream,) = container.streams
        codec = stream.codec_context
        assert (codec.name, codec.pix_fmt, codec.width, codec.height) == ("h264", "yuv420p", *SIZE)
        assert (stream.average_rate, stream.frames) == (24, 6)
        frame = next(container.decode(stream))
        tags = (frame.colorspace, frame.color_range, codec.color_primaries, codec.color_trc)
        assert tags == (1, 1, 1, 13)  # BT.709, limited range, sRGB
    assert (data := path.read_bytes()).index(b"moov") < data.index(b"mdat")
    first, *_, last = decoded(path)
    still = render(SCENE)
    assert np.abs((first - still).mean((0, 1))).max() < 1.5 / 255
    assert error(first, still) < 0.015 < error(last, still)


@pytest.mark.slow
@browser.needs_browser
def test_a_browser_plays_both_videos_in_the_colours_of_the_png(tmp_path):
    for suffix in (".mp4", ".webm"):
        write(tmp_path / f"a{suffix}", [BARS] * 3, (192, 48))
    (page := tmp_path / "a.html").write_text(
        '<body style="margin:0"><video src="a.mp4" style="display:block" preload="auto"></video>'
        '<video src="a.webm" style="display:block" preload="auto"></video>'
    )
    shown = browser.screenshot(page.as_uri(), (500, 300), tmp_path / "shown.png")
    allowed = np.full(COLORS.shape, 2 / 255)
    # Without a GPU it decodes with libyuv, whose factor for blue is 2 where BT.709 has 2.112.
    allowed[:, 2] += 0.053 * np.abs(COLORS[:, 2] - COLORS @ video_quality.LUMA)
    assert (np.abs(shown[[24, 72], 16:192:32] - COLORS) < allowed).all()


@pytest.fixture(scope="module")
def shimmering():
    scene = tv.Scene.load("plane")
    return [video_quality.drawn(scene, mode, (256, 144), 8) for mode in ("off", "anisotropic")]


@pytest.mark.parametrize("suffix", FORMATS)
def test_the_shimmer_survives_compression(suffix, shimmering, tmp_path):
    path, quality = tmp_path / f"a{suffix}", FORMATS[suffix].quality
    kept, added, _ = video_quality.survival(*shimmering, path, quality)
    assert 0.93 < kept < 1.07 and added < 0.22
    if suffix == ".mp4":  # the measure can tell
        assert video_quality.survival(*shimmering, path, 34)[0] < 0.7


@pytest.mark.slow
@pytest.mark.parametrize("suffix", FORMATS)
def test_memory_does_not_grow_with_length(suffix, tmp_path):
    noise, used = np.random.default_rng(0).random((7, 144, 256, 3), np.float32), []

    def frames():
        for index in range(500):
            used.append(psutil.Process().memory_info().rss)
            yield noise[index % 7]

    written = write(tmp_path / f"a{suffix}", frames(), (256, 144)).stat().st_size
    assert used[-1] - used[200] < max(0.2 * written, 1e6)


def test_a_split_is_each_mode_on_its_side_under_a_label(command, render, tmp_path):
    assert (
        command(
            "render", "stripes", "-o", tmp_path / "a.npy", *SMALL, "--split", "Off,anisotropic"
        )[0]
        == 0
    )
    split = np.load(tmp_path / "a.npy")
    for mode, columns in (("off", np.s_[:79]), ("anisotropic", np.s_[81:])):
        wrong = (
            np.abs(split - render(SCENE.replace({"filter.mode": mode})))[:, columns].max(-1) > 0.004
        )
        assert not wrong[26:].any() and wrong[:26].sum() > 200
    assert split[:, 79:81].min() > 0.85


@pytest.mark.slow
def test_a_side_may_be_another_scene_a_cure_or_the_reference(render):
    off = SCENE.replace({"filter.mode": "off"})
    sides, truth = named_sides(SCENE), render(off, 256)

    def drawn(*sides, **options):
        (frame,) = frames_of([SCENE], 1, SIZE, Shot(sides, **options))
        return frame

    other = tv.Scene.load("grid_filtered")
    both = drawn(sides["reference"], Side(other=other))[26:]
    assert error(both[:, :79], truth[26:, :79]) < 0.001
    assert error(both[:, 81:], render(other.replace({"camera": SCENE.camera}))[26:, 81:]) < 0.001
    assert error(drawn(sides["taa"])[26:], truth[26:]) < 0.6 * error(render(off)[26:], truth[26:])
    errors = error_map(render(off), truth)
    bright = errors > 0.025  # below, the picture shows through
    assert np.abs(drawn(Side(mode="off"), heat_range=0.1) - heat(errors))[bright].max() < 0.01


def test_creep_moves_the_view_by_so_many_pixels_a_frame():
    scene = SCENE.replace({"camera.pitch": 0})
    film = Film(scene, at_rest(scene.camera), SIZE, 400, 30, creep=0.3, runs_clock=False)
    frames = list(film.scenes())
    angles = np.radians([(frame.camera.yaw, frame.camera.pitch) for frame in frames])
    pixels = np.unwrap(angles, axis=0) / (2 * np.tan(np.radians(scene.camera.fov / 2)) / SIZE[1])
    assert np.hypot(*np.diff(pixels, axis=0).T) == pytest.approx(0.3, rel=0.01)
    assert np.ptp(pixels, axis=0).max() < 33 and frames[-1].time == scene.time


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_cancel_leaves_the_old_file_and_nothing_else(suffix, tmp_path):
    def cancel(share):
        if share > 0.5:
            raise KeyboardInterrupt

    (path := tmp_path / f"a{suffix}").write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt):
        write_film(Film(SCENE, route_of(SCENE), (32, 18), 6, 30), path, cancel)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"old")


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="it limits the size of files")
@pytest.mark.parametrize("suffix", FORMATS)
def test_a_full_disk_is_one_message_and_no_file(suffix, tmp_path):
    script = (
        "import resource, sys; from terrainview.cli import main;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000)); sys.exit(main())"
    )
    path = tmp_path / f"a{suffix}"
    words = [
        sys.executable,
        "-B",
        "-c",
        script,
        "render",
        "stripes",
        "-o",
        path,
        *SMALL,
        "--frames",
        "9",
    ]
    uncached = {**os.environ, "MESA_SHADER_CACHE_DISABLE": "true"}
    done = subprocess.run(words, capture_output=True, text=True, timeout=120, env=uncached)
    assert (done.returncode, done.stderr) == (1, f"terrainview: {path}: File too large\n")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["a.gif", "--fps", 60], "at most 50"),
        (["a.mp4", "--size", "5000x100"], "4096"),
        (["a.mp4", "--seconds", 0], "--seconds"),
        (["a.mp4", "--seconds", "nan"], "--seconds"),
        (["a.mp4", "--seconds", 1, "--frames", 5], "not allowed with"),
        (["a.mp4", "--split", "off"], "A,B"),
        (["a.mp4", "--split", "off,sharp"], "'sharp'"),
        (["a.png", "--seconds", 2], ".mp4"),
        (["a.png", "--frames", 2], "two or more"),
        (["a.npy", "--view", "depth", "--split", "off,taa"], "--split"),
        (["a.avi"], ".webm"),
    ],
)
def test_bad_input_is_one_message(words, named, command, tmp_path):
    code, _, err = command("render", "stripes", "-o", tmp_path / words[0], *words[1:])
    assert (code, err.count("\n")) == (2, 1) and named in err
    assert not list(tmp_path.iterdir())


def test_without_pyav_an_mp4_says_why_and_a_gif_works(command, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "av", None)
    code, _, err = command("render", "stripes", "-o", tmp_path / "a.mp4")
    assert code == 1 and "pip install av" in err
    assert command("render", "stripes", "-o", tmp_path / "a.gif", *SMALL, "--frames", 2)[0] == 0
