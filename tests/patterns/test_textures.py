"""Textures against the numbers that were written, and against their means."""

import struct
import zlib

import numpy as np
import pytest
from PIL import Image

import terrainview as tv
from terrainview.color import to_linear
from terrainview.formats.texture import read_texture
from terrainview.scene.pattern_file import read_pattern

WIDTH, HEIGHT = 65, 37
# Straight down, with a pixel of one metre whose centre lies half a metre from a whole number.
ABOVE = {"camera.position": [32.5, HEIGHT / 2, 18.5], "camera.pitch": -90, "camera.yaw": 0}
ABOVE |= {"camera.fov": 90, "filter.edges": False}
RANDOM = np.random.default_rng(0).integers(0, 256, (8, 16, 4), np.uint8)


def albedo(renderer, scene, samples=1):
    return to_linear(renderer.render(scene, samples, "albedo"))


def write_deep_png(path, values):
    """By the PNG specification, since Pillow writes no 16-bit colour."""

    def chunk(kind, data):
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    height, width, channels = values.shape
    head = struct.pack(">IIBBBBB", width, height, 16, (0, 4, 2, 6)[channels - 1], 0, 0, 0)
    rows = zlib.compress(b"".join(b"\0" + row.astype(">u2").tobytes() for row in values))
    chunks = chunk(b"IHDR", head) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + chunks)


@pytest.mark.parametrize("linear", [False, True])
def test_row_zero_is_at_v_zero_it_repeats_and_only_colour_is_decoded(
    renderer, pattern, tmp_path, linear
):
    Image.fromarray(RANDOM).save(tmp_path / "a.png")
    above = f"uniform sampler2D image;  // texture: a.png{', linear' * linear}"
    scene = pattern("return texture(image, p / vec2(textureSize(image, 0))).rga;", above)
    expected = np.tile(RANDOM[..., [0, 1, 3]] / 255, (5, 5, 1))[:HEIGHT, :WIDTH]
    if not linear:
        expected[..., :2] = to_linear(expected[..., :2])
    seen = albedo(renderer, scene.replace(ABOVE | {"filter.mode": "off"}))
    assert seen == pytest.approx(expected, abs=3e-3)


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_a_deep_png_keeps_all_its_bits(tmp_path, channels):
    values = np.random.default_rng(channels).integers(0, 2**16, (5, 7, channels))
    write_deep_png(tmp_path / "a.png", values)
    texels = read_texture(tmp_path / "a.png", True, 100)
    assert (texels[..., :3] == values[..., : 3 if channels > 2 else 1]).all()
    assert (texels[..., 3] == (65535 if channels % 2 else values[..., -1])).all()


@pytest.mark.parametrize(
    ("comment", "linear"),
    [
        ("texture: Tiles/my rock.jpg", False),
        ("texture: Tiles/my rock.jpg, linear", True),
        ('"tiles\\MY ROCK.JPG" (linear)', True),
        ("Texture = ./Tiles/my rock.jpg  Fades in a linear way", False),
        ("b.jpg", False),
        ("The rock, from b.jpg, linear", True),
    ],
)
def test_a_comment_names_the_picture_in_any_natural_way(pattern, tmp_path, comment, linear):
    (tmp_path / "Tiles").mkdir()
    for name in ("Tiles/my rock.jpg", "b.jpg"):
        Image.new("L", (4, 4), 128).save(tmp_path / name)
    scene = pattern("return texture2D(texture, p).rgb;", f"uniform sampler2D texture; // {comment}")
    texels = read_pattern(scene.pattern.file).textures["texture"].texels
    assert texels[0, 0, 0] / 65535 == pytest.approx(0.502 if linear else 0.216, abs=2e-3)


@pytest.mark.parametrize("read", ["texture(image, p)", "textureGrad(image, p, dpdx, dpdy)"])
def test_each_mode_filters_as_it_says(renderer, pattern, tmp_path, read):
    """Stripes that run away from the eye outlast trilinear filtering only with taps."""
    stripes = np.tile(255 * (np.arange(64) // 32), (64, 1))
    Image.fromarray(stripes.astype(np.uint8)).save(tmp_path / "a.png")
    scene = pattern(f"return {read}.rgb;", "uniform sampler2D image; // a.png")
    scene = scene.replace({"camera.yaw": 0, "filter.edges": False})
    far = slice(14, 24)
    truth = albedo(renderer, scene.replace({"filter.mode": "off"}), 32)[far]
    off, distance, isotropic, anisotropic = (
        albedo(renderer, scene.replace({"filter.mode": mode}))[far]
        for mode in ("off", "distance", "isotropic", "anisotropic")
    )
    assert distance == pytest.approx(isotropic, abs=0.02)
    assert isotropic[:2] == pytest.approx(0.5, abs=0.01)  # the mean of light, not of sRGB
    assert np.std(anisotropic - truth) < 0.6 * np.std(isotropic - truth)
    assert np.std(isotropic - truth) < np.std(off - truth)
    assert (albedo(renderer, scene.replace({"filter.textures": False}))[far] == off).all()
    alone = albedo(renderer, scene.replace({"filter.terrain": False}))[far]
    assert alone == pytest.approx(anisotropic, abs=0.02)


def test_twelve_textures_work_at_once_and_a_changed_one_shows(renderer, pattern, tmp_path):
    for n in range(13):
        Image.new("L", (3, 2), n).save(tmp_path / f"{n}.png")

    def scene(count):
        above = "".join(f"uniform sampler2D t{n}; // {n}.png, linear\n" for n in range(count))
        above += "vec3 read(sampler2D image) { return textureLod(image, vec2(0), 0.0).rgb; }"
        return pattern(f"return {' + '.join(f'read(t{n})' for n in range(count))};", above)

    twelve = scene(12)
    assert albedo(renderer, twelve)[30, 30] == pytest.approx(66 / 255, abs=1e-3)
    Image.new("L", (3, 2), 100).save(tmp_path / "0.png")
    assert albedo(renderer, twelve)[30, 30] == pytest.approx(166 / 255, abs=1e-3)
    with pytest.raises(tv.InputError, match=r"mine\.glsl:13: there are over 12 textures"):
        renderer.render(scene(13))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("none.png", "no such file"),
        ("text.png", "is no picture"),
        ("cut.png", "cannot be read"),
        ("wide.png", "over the limit"),
        ("../a.png", "outside the pattern's folder"),
        ("C:\\a.png", "outside the pattern's folder"),
    ],
)
def test_a_picture_that_cannot_be_taken_is_named_with_its_line(pattern, tmp_path, name, cause):
    (tmp_path / "text.png").write_text("hello")
    Image.new("L", (8193, 1)).save(tmp_path / "wide.png")
    Image.fromarray(RANDOM).save(tmp_path / "cut.png")
    (tmp_path / "cut.png").write_bytes((tmp_path / "cut.png").read_bytes()[:200])
    scene = pattern("return texture(t, p).rgb;", f"\nuniform sampler2D t; // texture: {name}")
    with pytest.raises(tv.InputError, match=rf"mine\.glsl:2: .*{cause}"):
        _ = read_pattern(scene.pattern.file).code
