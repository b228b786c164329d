"""`terrainview fit`, judged from above through the real renderer."""

import shutil

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage, stats

import terrainview as tv
from terrainview.color import to_srgb
from terrainview.spectral.fit.fitting import fit_photo
from terrainview.spectral.fit.mottle import make_mottle
from terrainview.spectral.fit.photo import Photo, read_photo
from tests.spectral.measures import LUMA, best_match, from_above, octave_levels

PLACES = ((0.0, 0.0), (-431.0, 77.0), (1e7, -4e6))


def blurred(sigma, seed, side=256):
    field = np.random.default_rng(seed).normal(size=(side, side))
    field = ndimage.gaussian_filter(field, sigma, mode="wrap")
    return field / field.std()


def streaky_photo():
    """Brown ground with streaks from west to east, and sparse pale flecks."""
    grey = sum(0.022 * blurred((sigma, 3 * sigma), sigma) for sigma in (1, 2, 5, 12))
    flecks = 0.2 * np.clip(blurred(1.2, 9) - 1.8, 0, 1)
    return [0.45, 0.36, 0.25] + grey[..., None] * [1, 0.9, 0.6] + flecks[..., None]


def save(path, color):
    Image.fromarray(np.rint(255 * np.clip(color, 0, 1)).astype(np.uint8)).save(path)
    return path


def views(path, side, width, mode="anisotropic"):
    scene = tv.Scene.load(path).replace({"filter.mode": mode})
    with tv.Renderer((side, side)) as renderer:
        return [renderer.render(from_above(scene, width, *at), view="albedo") for at in PLACES]


def levels(color):
    """Midway between the plain and the windowed spectrum, which differ even for the photo."""
    grey = color @ LUMA - np.mean(color @ LUMA)
    window = np.outer(*map(np.hanning, grey.shape))
    return (octave_levels(grey) + octave_levels(grey * window)) / 2


def assert_alike(view, photo):
    view, photo = view.astype(float), photo.astype(float)
    assert view.mean((0, 1)) == pytest.approx(photo.mean((0, 1)), abs=0.03)
    assert np.std(view @ LUMA) == pytest.approx(np.std(photo @ LUMA), rel=0.15)
    error = np.abs(levels(view) - levels(photo))
    assert error[2:].max() < 2
    assert error[:2].max() < 5  # a handful of waves each
    assert best_match(view @ LUMA, photo @ LUMA) < 0.5


@pytest.mark.slow
def test_the_ground_looks_like_the_photo_anywhere_after_a_move(command, tmp_path):
    photo = streaky_photo()
    (tmp_path / "here").mkdir()
    source = save(tmp_path / "photo.png", photo)
    code, out, _ = command("fit", source, "-o", tmp_path / "here" / "f.toml", "--width", 5)
    assert code == 0 and "f.comparison.png" in out
    source.unlink()
    shutil.move(tmp_path / "here", tmp_path / "there")
    path = tmp_path / "there" / "f.toml"
    assert not tv.Scene.load(path).height([0, 500], [9, -70]).any()
    seen = views(path, 256, 5.0)
    for view in (*seen, *views(path, 256, 5.0, "off")):
        assert_alike(view, photo)
    assert best_match(seen[0] @ LUMA, seen[1] @ LUMA) < 0.5

    def direction(grey):
        return np.std(grey[4:] - grey[:-4]) / np.std(grey[:, 4:] - grey[:, :-4])

    def flecks(grey):
        return stats.skew((grey - ndimage.gaussian_filter(grey, 3)).ravel())

    for measure in (direction, flecks):
        found = np.mean([measure(view @ LUMA) for view in seen])
        assert found == pytest.approx(measure(photo @ LUMA), rel=0.3)


@pytest.mark.slow
def test_a_real_photo(command, samples, tmp_path):
    source = tmp_path / "part.png"
    Image.open(samples / "tex_ground037_alpha_is_height.png").crop((0, 0, 512, 512)).save(source)
    assert command("fit", source, "-o", tmp_path / "f.toml")[0] == 0
    for view in views(tmp_path / "f.toml", 512, 2.0):
        assert_alike(view, np.asarray(Image.open(source))[..., :3] / 255)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_alpha_shows_detail_where_the_photo_has_it(sign):
    coarse = blurred(14, 1)
    grey = 0.5 + 0.05 * coarse + 0.05 * blurred(0.5, 2) * (sign * coarse > 0)
    mottle = make_mottle(Photo(np.dstack([grey] * 3).astype(np.float32)))
    is_rough = sign * mottle.texels(np.ones(1))[..., 1] > 0
    assert mottle.detail[is_rough].mean() > 1.8 * mottle.detail[~is_rough].mean()


@pytest.mark.slow
def test_dark_detail_on_dark_mottling_gives_no_colour_that_the_photo_lacks():
    shade = np.tanh(blurred(12, 3)) + 0.5 * np.tanh(2 * blurred(1, 4))
    photo = ([0.55, 0.45, 0.4] + shade[..., None] * [0.14, 0.18, 0.2]).astype(np.float32)
    fit = fit_photo(Photo(photo))
    x, z = np.random.default_rng(0).uniform(-1e3, 1e3, (2, 50_000))
    ground = to_srgb(fit.assembly.blend(0.26).at(x, z))
    for share in (0.005, 0.5, 0.995):
        expected = np.quantile(photo, share, axis=(0, 1))
        assert np.quantile(ground, share, axis=0) == pytest.approx(expected, abs=0.08)


@pytest.mark.filterwarnings("error")
@pytest.mark.slow
def test_a_blank_strip_gives_blank_ground(command, tmp_path):
    source = save(tmp_path / "blank.png", np.full((64, 900, 3), [0.0, 0.4, 1.0]))
    assert command("fit", source, "-o", tmp_path / "f.toml")[0] == 0
    assert np.abs(views(tmp_path / "f.toml", 32, 2.0)[1] - [0.0, 0.4, 1.0]).max() < 0.01


def test_the_blank_around_a_cut_out_is_not_ground(tmp_path):
    inside = np.hypot(*np.mgrid[-128:128, -128:128]) < 100
    photo = streaky_photo()
    cut_out = read_photo(save(tmp_path / "a.png", np.dstack([photo, inside]) * inside[..., None]))
    assert cut_out.mean == pytest.approx(photo[inside].mean(0), abs=0.01)


def test_bad_input_leaves_the_old_scene(command, tmp_path):
    good = save(tmp_path / "good.jpg", streaky_photo())
    (tmp_path / "cut.jpg").write_bytes(good.read_bytes()[:2000])
    save(tmp_path / "small.png", streaky_photo()[:40])
    (tmp_path / "f.toml").write_text("version = 1")
    before = set(tmp_path.iterdir())
    for words, cause in (
        ([tmp_path / "cut.jpg"], "truncated"),
        ([tmp_path / "small.png"], "too small"),
        ([tmp_path / "f.toml"], "no image"),
        ([good, "--width", "nan"], "--width"),
        ([good, "--width", "0.01"], "at least 0.03"),
    ):
        code, _, error = command("fit", *words, "-o", tmp_path / "f.toml")
        assert code == 2 and cause in error
    assert set(tmp_path.iterdir()) == before
    assert (tmp_path / "f.toml").read_text() == "version = 1"
