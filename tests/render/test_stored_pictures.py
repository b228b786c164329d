"""Scenes in format 1 keep their pictures. scripts/stored_pictures.py draws those again."""

import numpy as np
import pytest
from PIL import Image

from terrainview import Scene
from tests.render.scenes import STORED

SCENES = sorted(STORED.glob("*.toml"))


@pytest.mark.parametrize("path", SCENES, ids=lambda path: path.stem)
def test_a_saved_scene_draws_as_it_did(renderer, path):
    stored = np.asarray(Image.open(path.with_suffix(".png"))) / 255
    misses = np.abs(renderer.render(Scene.load(path)) - stored)
    assert misses.mean() < 0.003
    assert np.quantile(misses, 0.99) < 0.02
