from contextlib import closing

import pytest

from terrainview.gpu.context import offscreen
from terrainview.scene.scene import Scene
from terrainview.viewer.app import Folders
from tests.viewer.driver import Driver

# Cheap to draw: the tests are about the viewer, not the picture.
SMALL_SCENE = {"terrain.octaves": 4, "camera.position": [0, 1500, 0], "camera.pitch": -35}


@pytest.fixture
def folders(tmp_path):
    return Folders(tmp_path / "settings", tmp_path / "drafts")


@pytest.fixture
def driver(folders, monkeypatch, tmp_path):
    """The viewer, offscreen, in a narrow window that is tall enough for an unfolded panel."""
    monkeypatch.chdir(tmp_path)
    ctx = offscreen()
    driver = Driver(ctx, folders, monkeypatch, (440, 1100))
    driver.app.begin(Scene().replace(SMALL_SCENE), "small", {})
    driver.settle()
    driver.click("###Material")
    driver.settle()
    yield driver
    driver.release()
    error = ctx.error
    ctx.release()
    assert error == "GL_NO_ERROR"


@pytest.fixture
def desktop():
    from tests.viewer.desktop import Desktop  # needs X11

    with closing(Desktop()) as desktop:
        yield desktop
