import numpy as np
import pytest

from terrainview import InputError, Scene
from terrainview.lab.flights import dragged, fixed_flight, through_bookmarks


def with_bookmarks(scene, *cameras):
    return scene.replace({"bookmarks": [{"camera": camera} for camera in cameras]})


def test_a_flight_meets_each_bookmark_and_turns_the_short_way():
    scene = with_bookmarks(
        Scene(),
        {"position": [0, 3000, 0], "yaw": 350},
        {"position": [900, 4000, 0], "yaw": 10, "pitch": -90},
        {"position": [900, 3000, 500], "yaw": 30, "fov": 20},
    )
    frames = list(through_bookmarks(scene, 31))
    for frame, bookmark in zip(frames[::15], scene.bookmarks, strict=True):
        assert frame.camera.position == pytest.approx(bookmark.camera.position)
        assert (frame.camera.yaw, frame.camera.fov) == pytest.approx(
            (bookmark.camera.yaw, bookmark.camera.fov)
        )
    assert all(not 30.001 < frame.camera.yaw < 349.999 for frame in frames)
    assert frames[-1].time == pytest.approx(1)


def test_a_flight_stays_above_the_ground():
    scene = with_bookmarks(Scene(), {"position": [0, -900, 0]}, {"position": [9000, 0, 0]})
    x, y, z = np.transpose([frame.camera.position for frame in through_bookmarks(scene, 20)])
    assert (y > scene.height(x, z) + 0.29).all()


def test_a_flight_needs_two_bookmarks():
    with pytest.raises(InputError, match="two or more"):
        next(through_bookmarks(with_bookmarks(Scene(), {}), 5))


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
