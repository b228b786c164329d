"""The scheduler's promises, on made-up machines. Nothing here is drawn or timed."""

import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from terrainview.live.software import coverage, quick_tiles
from terrainview.live.software.key_frame import Kind, View
from terrainview.live.software.motion import Motion
from terrainview.terrain import pinhole
from tests.live.model import HEIGHT, SCENE, SIZE, Machine, flat_key, posed

SPEED = 0.6 * HEIGHT


def straight(seconds):
    return posed(z=-SPEED * seconds)


def in_key_frame(key, camera, x, y):
    """Whether it has seen what these pixels show of the flat world, by casting their rays."""
    rays = pinhole.ray(camera, SIZE, x, y)
    points = camera.position + rays * (camera.position[1] / np.maximum(-rays[..., 1:2], 1e-7))
    found = pinhole.project(key.view.camera, key.view.size, points)[..., :2]
    return (abs(found - np.divide(key.view.size, 2)) <= np.divide(key.view.size, 2) + 0.5).all(-1)


def assert_shows_all_of(machine, scene):
    """In this very frame, and without a hole."""
    assert machine.shown[0].camera == scene.camera
    x, y = np.meshgrid(*(np.linspace(0.5, side - 0.5, 9) for side in SIZE))
    filled = np.full(x.shape, not machine.layers)
    for key, boxes, _, opacity, *_ in machine.layers:
        up = SIZE[1] - y
        inside = np.any([(x >= b[0]) & (up >= b[1]) & (x < b[2]) & (up < b[3]) for b in boxes], 0)
        filled |= inside & in_key_frame(key, scene.camera, x, y) & (opacity == 1)
    assert filled.all()


def seconds_until_sharp(machine, path):
    start = machine.clock.now()
    for _ in machine.fly(path, 5):
        if machine.scheduler.sharpness > 0.9:
            return machine.clock.now() - start
    return math.inf


def test_a_quick_machine_draws_whole_frames_and_reprojects_nothing():
    machine = Machine(frame=0.008, guess=0.002)
    for scene in machine.fly(straight, 1):
        assert machine.shown == (scene, SIZE) and machine.scheduler.showing == "whole"
    assert machine.scheduler.production.made[Kind.VIEW] == 0


def test_a_wrong_guess_is_corrected_both_ways():
    machine = Machine(frame=0.008, guess=0.4)
    list(machine.fly(straight, 0.5))
    assert machine.scheduler.showing == "whole"
    machine.clock.frame = 0.1
    list(machine.fly(lambda seconds: straight(seconds + 0.5), 1.5))
    assert machine.scheduler.showing == "reprojected" and machine.scheduler.sharpness > 0.9


@pytest.mark.parametrize(("frame", "sharpness"), [(0.05, 0.98), (0.25, 0.97), (0.6, 0.7), (2, 0.3)])
def test_it_holds_the_frame_rate_and_gives_way_in_sharpness(frame, sharpness):
    machine = Machine(frame)
    machine.settle()
    machine.durations = []
    shown = [machine.scheduler.sharpness for _ in machine.fly(straight, 4)]
    assert np.mean(shown) > sharpness
    assert np.median(machine.durations) <= 1 / 28
    if frame <= 0.25:
        assert np.mean(machine.durations) <= 1 / 30 and max(machine.durations) < 0.07
    assert sum(key.kind is not Kind.TILE for key in machine.alive) <= 8


def test_a_fast_turn_leaves_no_hole_and_is_soon_sharp_again():
    machine = Machine()
    machine.settle()
    for scene in machine.fly(lambda seconds: posed(yaw=90 * seconds), 2):
        assert_shows_all_of(machine, scene)
    assert np.mean(machine.durations[-40:]) < 1 / 25
    assert machine.settle(scene) < 0.5


@pytest.mark.parametrize(("speed", "seconds"), [(0, 0.5), (SPEED, 0.8)])
def test_a_jump_shows_at_once_and_is_soon_sharp(speed, seconds):
    machine = Machine()
    list(machine.fly(straight, 2))
    machine.step(there := posed(x=5000, yaw=0))
    assert_shows_all_of(machine, there)
    assert all(layer.key.view.camera.position[0] == 5000 for layer in machine.layers)
    assert seconds_until_sharp(machine, lambda t: posed(x=5000, z=-speed * t)) < seconds


def test_a_stop_ends_in_the_whole_frame_and_then_no_work():
    machine = Machine()
    *_, scene = machine.fly(straight, 2)
    assert machine.settle(scene) < 0.6
    assert [layer.key.view[:2] for layer in machine.layers] == [(scene.camera, SIZE)]
    assert not machine.scheduler.frame(scene, SIZE, machine.clock.now())


@pytest.mark.parametrize("pitch", [10, -5, -30, -80])
def test_looking_round_from_rest_is_sharp_all_the_way(pitch):
    machine, start = Machine(frame=0.4), SCENE.replace({"camera.pitch": pitch})
    machine.settle(start)
    for scene in machine.fly(lambda seconds: posed(yaw=-300 * seconds, scene=start), 1.2):
        assert_shows_all_of(machine, scene)
        assert all(layer.key.kind is not Kind.QUICK_TILE for layer in machine.layers)
        assert machine.scheduler.sharpness > 0.9


def test_a_turn_in_flight_keeps_a_third_of_the_resolution_and_has_no_hard_seam():
    machine, seams = Machine(frame=0.5), 0
    list(machine.fly(straight, 2))
    for scene in machine.fly(lambda t: posed(z=-SPEED * (2 + t), yaw=200 * t), 0.45):
        assert_shows_all_of(machine, scene)
        layers = [layer for layer in machine.layers if layer.share]
        assert min(layer.key.sharpness(View(scene.camera, SIZE, 0)) for layer in layers) > 1 / 3
        assert all(layer.feather for layer in layers[:-1])
        seams += len(layers) - 1
    assert seams


def test_tiles_from_rest_fade_into_a_quick_tile_though_not_into_each_other():
    shown = View(posed(yaw=20).camera, SIZE, 0)
    tiles = [flat_key(View(posed(yaw=yaw).camera, SIZE, 0)) for yaw in (0, -20, 40)]
    quick = flat_key(View(posed(z=-1, yaw=40).camera, (330, 260), 0))
    quick.kind = Kind.QUICK_TILE
    assert coverage.stack([tiles[0], tiles[2]], shown)[0][0].feather is None
    assert coverage.stack([*tiles[:2], quick], shown)[0][0].feather


def circling(seconds, rate):
    """After two seconds of `straight`."""
    place = SPEED / math.radians(rate) * (1 - np.exp(1j * math.radians(rate * seconds)))
    return posed(x=place.real, z=place.imag - 2 * SPEED, yaw=rate * seconds)


@pytest.mark.parametrize("rate", [60, -90, 120])
def test_a_long_turn_in_flight_keeps_its_frame_rate_and_shades_each_heading_about_once(rate):
    machine, tiles = Machine(frame=0.5), set()
    list(machine.fly(straight, 2))
    machine.durations = []
    for scene in machine.fly(lambda seconds: circling(seconds, rate), 4):
        assert_shows_all_of(machine, scene)
        tiles |= {key for key in machine.alive if key.kind is Kind.QUICK_TILE}
    assert np.mean(machine.durations) < 1 / 29 and max(machine.durations[15:]) < 0.07
    headings = sum(2 * math.degrees(math.atan(key.view.reach[0])) for key in tiles)
    assert headings < 2 * 4 * abs(rate)


@pytest.mark.parametrize("seed", range(3))
def test_the_jerks_of_a_hand_that_steers_gently_do_not_starve_the_sharp_key_frames(seed):
    machine, random, yaw, shown = Machine(), np.random.default_rng(seed), 0.0, []
    list(machine.fly(straight, 2))
    for frame in range(150):
        yaw += random.choice([0, 0, 0.4, 1.2, -0.3, 3.0], p=[0.3, 0.2, 0.2, 0.15, 0.1, 0.05])
        machine.step(posed(z=-SPEED * (2 + frame / 30), yaw=yaw))
        shown.append(machine.scheduler.sharpness)
    assert np.mean(shown) > 0.8 and np.mean(machine.durations[-150:]) < 1 / 28


@pytest.mark.parametrize(("rate", "seconds"), [(300, 0.3), (90, 1.0), (90, 1.3)])
def test_a_flight_is_sharp_half_a_second_after_a_turn(rate, seconds):
    machine = Machine()
    list(machine.fly(straight, 2))
    *_, last = machine.fly(lambda t: circling(t, rate), seconds)
    (x, _, z), yaw = last.camera.position, last.camera.yaw
    east, south = SPEED * math.sin(math.radians(yaw)), -SPEED * math.cos(math.radians(yaw))
    list(machine.fly(lambda t: posed(x + east * (t + 0.03), z + south * (t + 0.03), yaw), 0.5))
    assert machine.scheduler.sharpness > 0.7


@given(
    st.floats(-90, 90),
    st.floats(2, 140),
    st.lists(st.tuples(st.integers(0, 900), st.integers(0, 700)), min_size=1, max_size=3),
    st.tuples(st.floats(-400, 400), st.floats(-100, 100)),
)
def test_a_quick_tile_sees_all_of_its_gaps_at_a_third_of_the_resolution(pitch, fov, corners, turn):
    view = View(SCENE.replace({"camera": {"pitch": pitch, "fov": fov}}).camera, SIZE, 0.0)
    gaps = [coverage.Box(x, y, min(2 * x + 20, SIZE[0]), min(y + 400, SIZE[1])) for x, y in corners]
    tile = quick_tiles.covering(view, gaps, turn)
    for left, bottom, right, top in gaps:
        x, y = np.meshgrid(np.linspace(left, right, 5), SIZE[1] - np.linspace(bottom, top, 5))
        points = view.camera.position + pinhole.ray(view.camera, SIZE, x, y)
        found = pinhole.project(tile.camera, tile.size, points)[..., :2]
        assert ((found >= 0) & (found <= tile.size)).all()
    assert view.pixel / tile.pixel > 1 / 3 and math.prod(tile.size) < 0.6 * math.prod(SIZE)


def test_a_dragged_slider_shows_in_every_frame_and_whole_soon_after():
    machine = Machine()
    machine.settle()
    machine.durations = []
    for scene in machine.fly(lambda t: SCENE.replace({"sun.elevation": 20 + t}), 1.5):
        assert machine.shown[0] == scene and not machine.alive
    assert np.mean(machine.durations) < 1 / 20
    assert machine.settle(scene) < 0.5


def test_one_key_frame_fades_into_the_next():
    machine = Machine()
    list(machine.fly(straight, 2))
    weights = []
    for _ in machine.fly(lambda seconds: straight(seconds + 2), 3):
        top, *below = machine.layers
        weights.append(
            {top.key: top.opacity} | ({below[0].key: 1 - top.opacity} if top.opacity < 1 else {})
        )
    steps = [abs(a.get(key, 0) - b[key]) for a, b in pairwise(weights) for key in b]
    assert 0.1 < max(steps) < 0.5


def test_clouds_cost_few_key_frames_and_waves_get_as_many_as_they_need():
    counts = []
    for key, wave_seconds in (("clouds.enabled", math.inf), ("water.enabled", 0.3)):
        machine, scene = Machine(wave_seconds=wave_seconds), SCENE.replace({key: True})
        machine.settle(scene)
        for now in machine.fly(lambda t, scene=scene: posed(time=t, scene=scene), 4):
            assert machine.shown[0] == now
        counts.append(machine.scheduler.production.made[Kind.VIEW] - 1)
    assert 1 <= counts[0] <= 3 and counts[1] >= 8


def test_waves_are_shown_for_the_present_time_by_blending_two_key_frames():
    machine, sea = Machine(wave_seconds=0.6), SCENE.replace({"water.enabled": True})
    machine.settle(sea)
    misses = []
    for now in machine.fly(lambda t: posed(time=t, scene=sea), 6):
        top, below = machine.layers[0], machine.layers[:2][-1]
        mean = top.opacity * top.key.view.time + (1 - top.opacity) * below.key.view.time
        misses.append(abs(mean - now.time))
    assert np.percentile(misses[60:], 85) < 0.02


def test_compiling_in_the_first_key_frame_does_not_spoil_the_schedule():
    machine, compiled = Machine(), set()
    begin = machine.begin

    def compile_once(name):
        machine.clock.pause(1.5 * (name not in compiled))
        compiled.add(name)

    machine.begin = lambda *a: [
        step._replace(run=lambda *_, name=step.name: compile_once(name)) for step in begin(*a)
    ]
    machine.settle()
    assert machine.scheduler.pace.frame_seconds == pytest.approx(0.25, rel=0.3)


moves = st.tuples(
    st.floats(-300, 300), st.floats(-300, 300), st.floats(-200, 200), st.floats(0.05, 0.4)
)


@settings(max_examples=12, phases=[Phase.generate])
@given(st.lists(moves, min_size=1, max_size=3))
def test_no_motion_leaves_a_hole_or_keeps_key_frames_for_ever(legs):
    machine, place = Machine(frame=0.1), np.zeros(3)
    for *rates, seconds in legs:
        for scene in machine.fly(
            lambda t, a=place, b=rates: posed(*(a + t * np.array(b))), seconds
        ):
            assert_shows_all_of(machine, scene)
        place = place + seconds * np.array(rates)
    machine.settle(scene)
    machine.scheduler.reset()
    assert not machine.alive


@given(st.floats(-60, 60), st.floats(-60, 60), st.floats(-180, 180), st.floats(-90, 60))
def test_what_a_key_frame_is_sure_to_fill_is_all_in_it(x, z, yaw, pitch):
    scene = SCENE.replace({"camera.pitch": pitch})
    key, camera = flat_key(View(scene.camera, SIZE, 0)), posed(x, z, yaw / 3, scene=scene).camera
    _, gaps = coverage.stack([key], View(camera, SIZE, 0))
    xs, up = np.meshgrid(*(np.linspace(0.5, side - 0.5, 40) for side in SIZE))
    open_ = np.any([(xs > b[0]) & (up > b[1]) & (xs < b[2]) & (up < b[3]) for b in gaps], axis=0)
    assert (open_ | in_key_frame(key, camera, xs, SIZE[1] - up)).all()


def test_a_steady_curve_is_foreseen_across_north():
    def circling(seconds):
        angle, radius = math.radians(10 * seconds - 8), SPEED / math.radians(10)
        return posed(
            -radius * math.cos(angle), -radius * math.sin(angle), math.degrees(angle)
        ).camera

    motion = Motion()
    for frame in range(31):
        motion.observe(frame / 30, circling(frame / 30), 0.0, 1 / 300)
    assert motion.camera_in(1).yaw == pytest.approx(circling(2).yaw, abs=1)
    assert math.dist(motion.camera_in(1).position, circling(2).position) < 0.03 * SPEED
