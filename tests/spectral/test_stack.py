import shutil

import numpy as np
import pytest
from PIL import Image

import terrainview as tv
from terrainview.scene.library import load_material, materials
from terrainview.scene.material_file import read_material, save_material
from terrainview.settings.material import Layer, Material, Tile
from terrainview.spectral.bands import bands_of
from terrainview.spectral.blend import Blend
from terrainview.spectral.stack import active_layers, memory_bytes, virtual_size
from terrainview.spectral.tile import make_tile
from tests.spectral.measures import LUMA

X, Z = np.random.default_rng(0).uniform(-1e5, 1e5, (2, 40_000))


def flat(grey):
    return Tile(ramp=((grey,) * 3,) * 2, alpha="constant")


def test_the_defaults_are_bergers():
    assert (virtual_size(Material()), memory_bytes(Material())) == (327_680, 2**20)


def test_layers_are_drawn_smallest_first_and_solo_wins():
    large, small, off = Layer(size=9.0), Layer(size=1.0), Layer(enabled=False)
    solo = Layer(solo=True)
    assert active_layers(Material(layers=(large, off, small))) == (small, large)
    assert active_layers(Material(layers=(large, solo, small))) == (solo,)
    assert virtual_size(Material(layers=(off,))) == memory_bytes(Material(layers=(off,))) == 0


def test_the_larger_layer_covers_the_smaller_by_its_alpha():
    top = Layer(size=5.0, tile=flat(1.0), opacity=0.5, alpha_bias=0.1, tint=(1, 0.5, 0))
    stack = Material(layers=(top, Layer(size=1.0, tile=flat(0.0), opacity=0.1)))
    assert Blend(stack).at(3.0, 4.0) == pytest.approx([0.3, 0.3 * 0.21404, 0], abs=1e-5)


def test_a_layer_turns_clockwise_and_hits_texel_centres():
    stack = Material(layers=(Layer(size=512.0, rotation=90.0, offset=(0.25, 0)),))
    assert Blend(stack).at(-7.5, 3.5) == pytest.approx(make_tile(Tile()).color[7, 131], abs=1e-5)


def test_the_bands_add_up_to_the_variance_of_the_blend():
    bands = bands_of(Material())
    assert bands.composite.sum() / 2 == pytest.approx(
        np.var(Blend(Material()).at(X, Z) @ LUMA), rel=0.15
    )


def test_a_narrow_layer_peaks_at_its_own_frequency():
    stack = Material(
        tile=Tile(roughness=0.0, low_cut=40.0, high_cut=40.0), layers=(Layer(size=8.0),)
    )
    bands = bands_of(stack)
    assert bands.frequencies[bands.composite.argmax()] == pytest.approx(40 / 8, rel=0.3)


ALBEDOS = {
    "clouds": (0.2, 0.7),
    "concrete": (0.2, 0.4),
    "gravel": (0.12, 0.3),
    "mud": (0.08, 0.2),
    "sand": (0.25, 0.45),
    "snow": (0.65, 0.9),
    "stone": (0.1, 0.3),
    "vegetation": (0.06, 0.2),
}


def test_the_library_has_natural_albedos():
    assert materials() == list(ALBEDOS)
    for name, (low, high) in ALBEDOS.items():
        assert low < np.mean(Blend(load_material(name)).at(X, Z) @ LUMA) < high, name


def test_a_saved_material_moves_with_its_pictures(tmp_path):
    Image.effect_noise((64, 64), 40).save(tmp_path / "mine.png")
    layer = Layer(tile=Tile(image=str(tmp_path / "mine.png")), contrast=1.5)
    material = Material(name="mine", layers=(layer, Layer(size=70.0)))
    expected = Blend(material).at(X, Z)
    (tmp_path / "here").mkdir()
    save_material(material, tmp_path / "here" / "m.toml")
    (tmp_path / "mine.png").unlink()
    shutil.move(tmp_path / "here", tmp_path / "there")
    assert np.array_equal(Blend(read_material(tmp_path / "there" / "m.toml")).at(X, Z), expected)


def test_a_scene_lends_its_first_material_and_a_bad_file_is_named(tmp_path):
    tv.Scene().replace({"materials.0.name": "first"}).save(tmp_path / "scene.toml")
    assert read_material(tmp_path / "scene.toml").name == "first"
    for text, cause in (("glos = 1", "gloss"), ('tile.image = "gone.png"', "gone.png")):
        (tmp_path / "bad.toml").write_text(text)
        with pytest.raises(tv.InputError, match=cause):
            read_material(tmp_path / "bad.toml")
