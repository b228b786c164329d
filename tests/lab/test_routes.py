import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from terrainview import InputError, Scene
from terrainview.lab.routes import recorded, route_of
from terrainview.settings.view import MAX_WAYPOINTS
from terrainview.terrain import pinhole

FLAT = Scene().replace({"terrain.amplitude": 0})


def with_bookmarks(scene, *cameras):
    return scene.replace({"bookmarks": [{"camera": camera} for camera in cameras]})


def with_path(scene, *waypoints, **options):
    return scene.replace({"recording": {"waypoints": waypoints, **options}})


def flown(scene, count, seconds=None):
    return list(route_of(scene, seconds).scenes(scene, count, 1 / 30))


def positions(frames):
    return np.array([frame.camera.position for frame in frames])


def test_a_flight_meets_each_bookmark_and_turns_the_short_way():
    scene = with_bookmarks(
        Scene(),
        {"position": [0, 3000, 0], "yaw": 350},
        {"position": [900, 4000, 0], "yaw": 10, "pitch": -90},
        {"position": [900, 3000, 500], "yaw": 30, "fov": 20},
    )
    frames = flown(scene, 31)
    for frame, bookmark in zip(frames[::15], scene.bookmarks, strict=True):
        assert frame.camera.position == pytest.approx(bookmark.camera.position)
        assert (frame.camera.yaw, frame.camera.fov) == pytest.approx(
            (bookmark.camera.yaw, bookmark.camera.fov)
        )
    assert all(not 30.001 < frame.camera.yaw < 349.999 for frame in frames)
    assert frames[-1].time == pytest.approx(1)


def test_a_flight_stays_above_the_ground():
    scene = with_bookmarks(Scene(), {"position": [0, -900, 0]}, {"position": [9000, 0, 0]})
    x, y, z = positions(flown(scene, 20)).T
    assert (y > scene.height(x, z) + 0.29).all()


def test_a_recording_comes_before_bookmarks_and_one_bookmark_is_a_goal():
    marked = with_bookmarks(FLAT, {"position": [70, 80, 90]})
    assert positions(flown(marked, 2)) == pytest.approx(np.array([[0, 900, 0], [70, 80, 90]]))
    scene = with_path(marked, {"at": 5, "position": [1, 2, 3]}, {"at": 7, "position": [4, 5, 6]})
    assert positions(flown(scene, 3))[:, 0] == pytest.approx([1, 2.5, 4])
    assert route_of(scene).seconds == 2


def test_smoothing_is_a_gaussian_that_keeps_both_ends():
    times, period, sigma = np.arange(81) / 10, 2.0, 0.4
    sway = 20 * np.sin(2 * np.pi * times / period)
    points = [
        {"at": t, "position": [9 * t, 50, 0], "yaw": a % 360}
        for t, a in zip(times, sway, strict=True)
    ]
    for smoothing in (0, sigma):
        poses = recorded(with_path(FLAT, *points, smoothing=smoothing)).poses_at(times)
        gain = np.exp(-2 * (np.pi * smoothing / period) ** 2)
        assert poses[:, 3] == pytest.approx(gain * sway, abs=0.05)
        assert poses[:, 0] == pytest.approx(9 * times)


@given(
    st.lists(
        st.tuples(
            st.floats(0.001, 20), st.floats(-1e9, 1e9), st.floats(-90, 90), st.floats(0.01, 170)
        ),
        min_size=1,
        max_size=6,
    ),
    st.floats(0, 3),
)
def test_any_recording_gives_valid_cameras(rows, smoothing):
    times = np.cumsum([row[0] for row in rows])
    points = [
        {"at": at, "position": [x, 5, 0], "yaw": x / 1e4, "pitch": pitch, "fov": fov}
        for at, (_, x, pitch, fov) in zip(times, rows, strict=True)
    ]
    for frame in flown(with_path(FLAT, *points, smoothing=smoothing), 7):
        assert FLAT.replace({"camera": frame.camera}).camera == frame.camera


def test_waypoints_out_of_order_are_named():
    with pytest.raises(InputError, match=r"recording\.waypoints\.2\.at"):
        route_of(with_path(FLAT, {"at": 0}, {"at": 2}, {"at": 1}))


def test_the_longest_recording_fits_a_scene_file(tmp_path):
    far = {"position": [-987654321.1234] * 3, "yaw": 359.1234, "pitch": -89.1234, "fov": 50 / 3}
    scene = with_path(Scene.load("forest"), *({"at": i / 7, **far} for i in range(MAX_WAYPOINTS)))
    scene.save(tmp_path / "long.toml")
    assert Scene.load(tmp_path / "long.toml") == scene


@pytest.mark.parametrize("height", [2, 40])
def test_its_own_flight_starts_at_the_camera_and_clears_the_hills_smoothly(height):
    scene = Scene().replace({"terrain.octaves": 9, "terrain.wavelength": 900})
    start = (0, float(scene.height(0, 0)) + height, 0)
    for yaw in (0, 90, 180, 270):
        frames = flown(scene.replace({"camera": {"position": start, "yaw": yaw}}), 100, 20)
        x, y, z = path = positions(frames).T
        assert path[:, 0] == pytest.approx(start) and frames[0].camera.yaw == yaw
        assert (y - scene.height(x, z)).min() > 0.5 * height
        assert np.hypot(x[-1], z[-1]) > 5 * height
        assert np.abs(np.diff(y[20:], 2)).max() < 0.05 * height


def test_a_heightmap_is_circled_once_with_its_middle_in_view(tmp_path):
    np.save(tmp_path / "hill.npy", 300 * np.outer(np.hanning(33), np.hanning(49)))
    scene = Scene.load(tmp_path / "hill.npy")
    frames = flown(scene, 8)
    x, _, z = positions(frames).T
    assert frames[0].camera.position == pytest.approx(scene.camera.position)
    assert np.diff(np.unwrap(np.arctan2(z, x))) == pytest.approx(np.full(7, np.pi / 4))
    middles = [pinhole.project(frame.camera, (160, 90), (0, 0, 0))[:2] for frame in frames]
    assert np.ptp(middles, axis=0).max() < 0.01


def test_a_near_rock_is_circled_and_not_flown_through():
    scene = FLAT.replace(
        {"camera": {"position": [0, 2, 12], "pitch": 0}, "rocks.placed": [{"radius": 2}]}
    )
    x, _, z = positions(flown(scene, 9)).T
    assert np.hypot(x, z) == pytest.approx(np.full(9, 12), rel=1e-3) and z.min() < -11
