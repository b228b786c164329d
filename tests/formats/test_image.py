import numpy as np
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageCms

from terrainview.errors import InputError
from terrainview.formats import image
from terrainview.formats.image import read_picture, write_png

RGB = np.kron(
    np.array([[[200, 60, 40], [40, 160, 90], [30, 50, 210]], [[20] * 3, [128] * 3, [240] * 3]]),
    np.ones((16, 16, 1)),
).astype(np.uint8)
CENTRES = np.s_[8::16, 8::16]


@pytest.mark.parametrize(
    ("name", "mode"),
    [
        ("a.png", "RGB"),
        ("a.PNG", "RGBA"),
        ("a.png", "P"),
        ("a.gif", "P"),
        ("a.JPG", "RGB"),
        ("a.jpg", "CMYK"),
        ("a.tif", "CMYK"),
        ("a.webp", "RGB"),
        ("a.bmp", "RGB"),
        ("a.tga", "RGBA"),
    ],
)
def test_every_kind_reads_as_the_same_colours(tmp_path, name, mode):
    Image.fromarray(RGB).convert(mode, palette=Image.Palette.ADAPTIVE).save(tmp_path / name)
    color = read_picture(tmp_path / name).color
    assert color.dtype == np.float32
    assert color[CENTRES] == pytest.approx(RGB[CENTRES] / 255, abs=0.03)


@pytest.mark.parametrize("mode", ["L", "LA", "1"])
def test_grey_fills_all_three_channels(tmp_path, mode):
    grey = Image.fromarray(RGB).convert(mode)
    grey.save(tmp_path / "a.png")
    expected = np.asarray(grey.convert("RGB")) / 255
    assert read_picture(tmp_path / "a.png").color == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("name", ["a.jpg", "a.png", "a.tif"])
@pytest.mark.parametrize(("orientation", "turns"), [(3, 2), (6, -1), (8, 1)])
def test_an_exif_rotation_is_applied(tmp_path, name, orientation, turns):
    exif = Image.Exif()
    exif[0x0112] = orientation
    Image.fromarray(RGB).save(tmp_path / name, exif=exif)
    upright = np.rot90(RGB, turns) / 255
    assert read_picture(tmp_path / name).color[CENTRES] == pytest.approx(upright[CENTRES], abs=0.03)


@pytest.mark.parametrize("order", "<>")
def test_sixteen_bits_keep_their_precision(tmp_path, order):
    levels = np.arange(30_000, 30_256, dtype=np.uint16).reshape(16, 16)
    tifffile.imwrite(tmp_path / "a.tif", levels, byteorder=order)
    write_png(tmp_path / "a.png", levels / 65535, bits=16)
    for name in ("a.tif", "a.png"):
        assert read_picture(tmp_path / name).color[..., 1] == pytest.approx(
            levels / 65535, abs=1e-6
        )


def test_floats_are_brought_into_range(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", np.array([[0, 50], [100, np.nan]], np.float32))
    assert read_picture(tmp_path / "a.tif").color[..., 0].tolist() == [[0, 0.5], [1, 0]]


def test_alpha_does_not_darken_a_reduced_picture(tmp_path):
    alpha = np.zeros(RGB.shape[:2], np.uint8)
    alpha[::2] = 200
    Image.fromarray(np.dstack([RGB, alpha])).save(tmp_path / "a.png")
    picture = read_picture(tmp_path / "a.png", most_pixels=400)
    assert picture.color == pytest.approx(RGB[::2, ::2] / 255, abs=1e-6)
    assert picture.alpha == pytest.approx(100 / 255, abs=1e-6)


@pytest.mark.parametrize("is_sound", [True, False])
def test_a_colour_profile_is_no_obstacle(tmp_path, is_sound):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    Image.fromarray(RGB).save(tmp_path / "a.png", icc_profile=profile if is_sound else b"nonsense")
    assert read_picture(tmp_path / "a.png").color == pytest.approx(RGB / 255, abs=0.01)


@given(st.sampled_from(["png", "jpg", "gif", "bmp", "webp", "tga"]), st.floats(0, 0.9))
def test_a_truncated_file_is_refused_by_name(tmp_path, suffix, share):
    path = tmp_path / f"cut.{suffix}"
    Image.fromarray(np.random.default_rng(0).integers(0, 255, (64, 64, 3), np.uint8)).save(path)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError, match=f"cut.{suffix}: is (truncated|no image)"):
        read_picture(path)


def test_what_is_no_picture_is_refused(tmp_path):
    (tmp_path / "notes.png").write_text("These are notes on a picture.")
    for name, cause in (
        ("notes.png", "no image"),
        ("gone.png", "no such file"),
        ("", "not a file"),
    ):
        with pytest.raises(InputError, match=cause):
            read_picture(tmp_path / name)


@pytest.mark.parametrize("side", [11_000, 14_000])
def test_a_picture_past_the_limit_is_refused_before_it_is_decoded(tmp_path, side):
    assert side**2 > image.MAX_PIXELS
    path = tmp_path / "vast.bmp"
    Image.new("1", (8, 8)).save(path)
    data = path.read_bytes()
    path.write_bytes(data[:18] + side.to_bytes(4, "little") * 2 + data[26:])
    with pytest.raises(InputError, match="120 megapixels"):
        read_picture(path)
