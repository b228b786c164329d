import numpy as np
import pytest
from PIL import Image

from tests.spectral.measures import amplitude_slope


def test_png_and_npy_hold_the_same_noise(command, tmp_path):
    for name in ("n.PNG", "n.NPY"):
        words = ("-o", tmp_path / name, "--roughness", 1.5, "--size", 150, "--seed", 2**32 - 1)
        assert command("noise", *words) == (0, "", "")
    png, npy = np.asarray(Image.open(tmp_path / "n.PNG")), np.load(tmp_path / "n.NPY")
    assert (png.dtype, npy.dtype, npy.shape) == (np.uint16, np.float32, (150, 150))
    assert np.abs(png - 65535.0 * npy).max() < 0.51
    assert amplitude_slope(png, 2, 75) == pytest.approx(-1.5, abs=0.05)


def test_an_input_gives_its_size_and_takes_the_place_of_the_seed(command, tmp_path):
    white = np.random.default_rng(0).integers(0, 256, (90, 120), np.uint8)
    Image.fromarray(white).save(tmp_path / "white.png")
    command("noise", "-o", tmp_path / "n.npy", "--input", tmp_path / "white.png", "--roughness", 0)
    assert np.load(tmp_path / "n.npy") == pytest.approx(white[:, 15:105] / 255, abs=1e-4)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--size", "15"], "16 to 8192"),
        (["--size", "8193"], "16 to 8192"),
        (["--roughness", "6.1"], "0 to 6"),
        (["--seed", "-1"], "--seed"),
        (["--input", "flat.png"], "one shade"),
        (["-o", "n.jpg"], ".npy"),
    ],
)
def test_bad_input_writes_nothing(command, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    Image.new("L", (32, 32), 90).save("flat.png")
    code, _, error = command("noise", "-o", "n.png", *words)
    assert code == 2 and cause in error
    assert [path.name for path in tmp_path.iterdir()] == ["flat.png"]
