import numpy as np
import pytest

from terrainview import Scene
from terrainview.lab.flights import dragged, fixed_flight


def test_the_fixed_flight_keeps_its_height_and_moves_camera_and_clock():
    scene = Scene()
    flight = fixed_flight(scene, 31)
    x, y, z = np.transpose([frame.camera.position for frame in flight])
    height = 900 - scene.height(0, 0)
    assert y - scene.height(x, z) == pytest.approx(np.full(31, height))
    assert np.hypot(np.diff(x), np.diff(z)).sum() == pytest.approx(0.8 * height)
    assert flight[-1].time == pytest.approx(1)


@pytest.mark.parametrize("key", ["terrain.octaves", "terrain.amplitude", "sun.elevation"])
def test_a_drag_changes_every_frame(key):
    assert len({Scene(), *dragged(Scene(), key, 8)}) == 9
