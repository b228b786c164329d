import threading

import numpy as np
import pytest
from PIL import Image

from terrainview.fractal.fft_noise import fft_noise
from terrainview.scene.library import load_material
from terrainview.spectral import tile as tiles
from terrainview.viewer.materials.fit import FitTool


@pytest.fixture
def panel(driver):
    driver.click("Filter")
    driver.click("Octaves")
    return driver


def choose(panel, button, path):
    panel.click(button)
    panel.settle()
    panel.type(str(path))
    panel.settle()


def test_frames_go_on_while_a_tile_is_made(panel, monkeypatch):
    panel.click("Shared tile")
    panel.click("Spectrum")
    panel.settle()
    before, gate, threads = panel.app.picture.pixels(), threading.Event(), set()
    make = tiles._from_noise

    def held(tile):
        threads.add(threading.current_thread())
        gate.wait(20)
        return make(tile)

    monkeypatch.setattr(tiles, "_from_noise", held)
    panel.drag("tile.roughness", 0.2, 0.37, 0.43)
    panel.frames(3)
    gate.set()
    assert threads and threading.main_thread() not in threads
    panel.settle()
    assert panel.app.scene.materials[0].tile.roughness > 2
    assert not np.array_equal(panel.app.picture.pixels(), before)


def test_a_layer_gets_a_tile_and_a_ramp_of_its_own(panel):
    panel.app.unfolded_layer = "materials.0.layers.1"
    panel.frames(2)
    panel.click("own tile")
    panel.click("Edit its tile")
    panel.click("tile.ramp/+")
    material = panel.app.scene.materials[0]
    own, shared = material.layers[1].tile.ramp, material.tile.ramp
    assert (len(own), len(shared), own[0], own[-1]) == (4, 3, shared[0], shared[-1])
    panel.click("own tile")
    assert panel.app.scene.materials[0].layers[1].tile is None


def test_a_tile_takes_a_picture_only_if_it_can_be_read(panel, tmp_path):
    Image.effect_noise((64, 64), 40).save(tmp_path / "50% ##grit.png")
    (tmp_path / "bad.png").write_text("no picture")
    panel.click("Shared tile")
    choose(panel, "###picture", tmp_path / "50% ##grit.png")
    choose(panel, "###picture", tmp_path / "bad.png")
    assert panel.app.scene.materials[0].tile.image.endswith("50% ##grit.png")
    assert "bad.png" in panel.errors()[0]


@pytest.mark.slow
def test_a_library_material_keeps_its_place_and_can_be_saved_and_loaded(panel, tmp_path):
    app = panel.app
    app.edit({"materials.0.placement.min_slope": 12.0})
    panel.click("Library")
    panel.click("library mud")
    mud = app.scene.materials[0]
    assert (mud.layers, mud.placement.min_slope) == (load_material("mud").layers, 12)
    choose(panel, "Save this material", tmp_path / "mine.toml")
    panel.click("library sand")
    assert app.scene.materials[0].name == "sand"
    choose(panel, "Load a material", tmp_path / "mine.toml")
    assert app.scene.materials[0] == mud


@pytest.mark.slow
def test_a_photo_dropped_on_the_panel_is_fitted_in_one_undo_step(panel, tmp_path):
    app, before = panel.app, panel.app.scene
    Image.effect_noise((96, 96), 20).save(tmp_path / "grit.png")
    (tmp_path / "cut.png").write_bytes((tmp_path / "grit.png").read_bytes()[:900])
    panel.viewer.drop([tmp_path / "cut.png"], 400, 300)
    panel.settle()
    assert app.scene == before and "truncated" in panel.errors()[0]
    panel.viewer.drop([tmp_path / "grit.png"], 400, 300)
    panel.frames()
    for job in app.jobs.running:  # frames without a pause would starve it
        job.thread.join()
    panel.settle()
    assert (app.scene.materials[0].name, app.scene.terrain) == ("grit", before.terrain)
    assert not app.missing and not app.faults and panel.find("Fit again")
    assert next(t for t in app.tools if isinstance(t, FitTool)).comparison.color_error < 0.03
    app.history.undo()
    assert app.scene == before


def test_the_noise_window_saves_what_the_command_would(panel, tmp_path):
    panel.click("FFT noise")
    panel.click("noise/seed")
    panel.key("mod_ctrl", "a")
    panel.type("77")
    choose(panel, "noise/Save", tmp_path / "n.npy")
    assert np.array_equal(np.load(tmp_path / "n.npy"), fft_noise(512, 2.0, 77))
