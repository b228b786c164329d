import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from terrainview.settings.view import Camera
from terrainview.terrain import pinhole
from terrainview.viewer.flight import CLEARANCE, EYE_HEIGHT, Flight

STILL = (0.0, 0.0, 0.0)


def flat(x, z, gap=0):
    return 0.0


def hills(x, z, gap=0):
    return 300 * math.sin(x / 200) * math.cos(z / 170)


def fly(flight, camera, push, seconds, rate=60, floor=flat):
    for _ in range(round(seconds * rate)):
        camera = flight.step(camera, push, 1 / rate, floor)
    return camera


@pytest.mark.parametrize(
    ("yaw", "push", "direction"),
    [(0, (0, 0, 1), (0, 0, -1)), (90, (0, 0, 1), (1, 0, 0)), (90, (1, 0, 0), (0, 0, 1))],
)
def test_directions(yaw, push, direction):
    end = fly(Flight(), Camera((0, 100, 0), yaw, 0), push, 1)
    moved = np.subtract(end.position, (0, 100, 0))
    assert moved / np.linalg.norm(moved) == pytest.approx(direction, abs=1e-9)


@pytest.mark.parametrize("push", [(0, 0, 1), (0, 1, 0), (2, -2, 2)])
def test_the_path_does_not_depend_on_the_frame_rate(push):
    start = Camera((0, 500, 0), 30, -20)
    slow, fast = (
        np.subtract(fly(Flight(), start, push, 1, rate).position, start.position)
        for rate in (7, 240)
    )
    assert np.linalg.norm(slow - fast) < 0.002 * np.linalg.norm(fast)


def test_speed_follows_height():
    low, high = (
        fly(Flight(), Camera((0, height, 0), 0, 0), (0, 0, 1), 1).position[2]
        for height in (50, 5000)
    )
    assert high / low == pytest.approx(100)


def test_motion_eases_in_and_comes_to_a_full_stop():
    flight, start = Flight(), Camera((0, 100, 0), 0, 0)
    first = flight.step(start, (0, 0, 1), 1 / 60, flat)
    assert 0 < -first.position[2] < 0.1 * flight.speed(100) / 60
    rested = fly(flight, fly(flight, first, (0, 0, 1), 1), STILL, 1)
    assert not flight.moving and flight.step(rested, STILL, 1, flat) is rested


@given(
    st.lists(st.tuples(st.tuples(*[st.sampled_from([-4, 0, 4])] * 3), st.floats(0, 0.25))),
    st.floats(-90, 90),
    st.booleans(),
)
def test_the_camera_is_never_under_the_ground(steps, pitch, walking):
    flight, camera = Flight(), Camera((10, -500, 10), 20, pitch)
    flight.walking, flight.speed_factor = walking, 32
    for push, dt in steps:
        camera = flight.step(camera, push, dt, hills)
        x, y, z = camera.position
        assert y - hills(x, z) >= CLEARANCE - 1e-6
        assert not walking or y - hills(x, z) == pytest.approx(EYE_HEIGHT)


def test_a_resting_camera_rides_over_rising_ground_and_comes_back():
    flight, camera, altitudes = Flight(), Camera((0, 400, 0), 0, 0), []
    for ground in (0, 100, 1000, -500, 0):
        camera = flight.step(camera, STILL, 1 / 60, lambda x, z, gap, ground=ground: ground)
        altitudes.append(camera.position[1])
    assert altitudes == [400, 400, 1200, 400, 400]


@pytest.mark.parametrize("point", [(900, 0, -2000), (0, 0, 0), (-3, 0, 4000)])
def test_a_glide_ends_near_its_point_and_facing_it(point):
    flight, start = Flight(), Camera((0, 800, 0), 350, -5)
    flight.glide_to(start, np.array(point, float), flat)
    end = fly(flight, start, STILL, 2)
    assert not flight.moving
    assert math.dist(end.position, point) < 0.2 * math.dist(start.position, point)
    assert pinhole.project(end, (200, 100), point)[:2] == pytest.approx((100, 50), abs=1e-6)
