"""The loop for a GPU, on made-up machines with a queue and a monitor. Nothing is drawn or timed."""

from itertools import groupby
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest

from terrainview.live import display
from terrainview.live.clock import ModelClock
from terrainview.live.display import Wishes
from terrainview.live.hardware import loop
from terrainview.viewer.quality import TIERS, TierSelector
from tests.live.model import HEIGHT, SCENE, posed

FULL_HD, ULTRA_HD = (1920, 1080), (3840, 2160)
TIER_COSTS = {"high": 1.0, "medium": 0.65, "low": 0.4}


class Gpu:
    """A viewer whose GPU takes so many milliseconds for a whole frame at the highest tier."""

    def __init__(self, milliseconds, size=FULL_HD, refresh=60, tier="high", **machine):
        self.clock = ModelClock(0.0, **{"cpu": 0.004, "refresh": refresh} | machine)
        self.seconds, self.size, self.wishes = milliseconds / 1000, size, Wishes()
        self.requests, self.place = [], 0.0
        pipeline = SimpleNamespace(
            ctx=None,
            programs=SimpleNamespace(generation=0),
            stats=SimpleNamespace(triangles=0),
            pending=False,
            set_up_for=None,
            catching_up=False,
            draw=lambda scene, request, *_: self.requests.append(request),
        )
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(display, "Canvas", Mock())
            patch.setattr(loop, "Upscaler", lambda _: Mock(draw=pipeline.draw))
            self.loop = loop.HardwareLoop(pipeline, self.clock)
        self.loop.refresh, self.loop.ground = refresh, 0.0
        self.selector, self.tier = TierSelector(TIERS[tier]), None

    def step(self, scene):
        self.selector.step(self.loop.tier_step())
        if self.tier is not self.selector.tier:
            self.tier = self.selector.tier
            self.loop.set_quality(self.tier.detail, self.tier.lowest_scale)
        start, self.clock.frame = self.clock.now(), self.seconds * TIER_COSTS[self.tier.name]
        if self.loop.update(scene, self.size, start, self.wishes):
            self.clock.flip()
        else:
            self.clock.pause(1 / 60)
        return self.clock.now() - start

    def fly(self, seconds, noise=0.0):
        """The duration and the sharpness of each frame."""
        frames, end, usual = [], self.clock.now() + seconds, self.seconds
        random, duration = np.random.default_rng(0), 0.0
        while self.clock.now() < end:
            self.place += 0.6 * HEIGHT * max(duration, 0.001)
            self.seconds = usual * (1 + noise * random.uniform(-1, 1))
            duration = self.step(posed(z=-self.place))
            frames.append((duration, self.loop.sharpness))
        self.seconds = usual
        return np.array(frames).T

    def rest(self):
        for _ in range(60):
            self.step(posed(z=-self.place))


@pytest.mark.parametrize("refresh", [60, 120, 144])
@pytest.mark.parametrize("queue", [1, 2, 3])
def test_a_quick_gpu_draws_whole_frames_at_the_monitors_rate_and_is_never_waited_for(
    refresh, queue
):
    gpu = Gpu(3, refresh=refresh, queue=queue)
    durations, sharpness = gpu.fly(3)
    assert set(sharpness) == {1} and gpu.loop.showing == "whole"
    assert durations[10:] == pytest.approx(1 / refresh)
    assert gpu.clock.stalls == 0 and gpu.loop.cost == pytest.approx(0.003)


@pytest.mark.parametrize("size", [FULL_HD, ULTRA_HD])
@pytest.mark.parametrize("refresh", [60, 120, 144])
@pytest.mark.parametrize(
    ("milliseconds", "tier", "least"), [(25, "high", 0.6), (50, "medium", 0.5), (150, "low", 0.3)]
)
def test_a_modest_gpu_lowers_its_resolution_and_only_then_its_tier(
    size, refresh, milliseconds, tier, least
):
    gpu = Gpu(milliseconds, size, refresh, queue=3)
    gpu.fly(6, noise=0.1)
    durations, sharpness = gpu.fly(8, noise=0.1)
    assert durations.mean() < 1.01 / 60 and gpu.clock.stalls == 0
    assert len(set(sharpness)) == 1 and least - 0.01 < sharpness[0] < 1
    assert (gpu.tier.name, gpu.loop.showing) == (tier, "upscaled")
    gpu.rest()
    assert gpu.loop.settled and gpu.loop.showing == "whole" and gpu.requests[-1].size == size


@pytest.mark.parametrize("fixed_share", [0.0, 0.2, 0.5])
@pytest.mark.parametrize("milliseconds", [6, 7.5, 9, 11, 13, 15, 16, 19])
def test_it_does_not_hunt_however_little_a_smaller_picture_saves(milliseconds, fixed_share):
    gpu = Gpu(milliseconds, refresh=144, fixed_share=fixed_share)
    durations, sharpness = gpu.fly(12, noise=0.1)
    assert len(list(groupby(sharpness))) <= 4
    assert len(set(sharpness[len(sharpness) // 2 :])) == 1
    assert durations[-100:].mean() < 1.01 / 60


def test_a_little_resolution_is_given_for_the_monitors_rate_but_not_much():
    (quick, softer), (slow, whole) = (Gpu(ms, refresh=144).fly(4)[:, -50:] for ms in (9, 14))
    assert quick == pytest.approx(1 / 144) and 0.69 < softer.min() < 1
    assert slow.mean() < 1 / 60 and whole.min() == 1


def test_a_slow_cpu_costs_no_resolution():
    assert set(Gpu(10, refresh=144, cpu=0.012).fly(4)[1, -100:]) == {1}


def test_it_climbs_back_when_the_view_gets_cheaper_and_steps_the_tier_up_only_at_rest():
    gpu = Gpu(40, tier="medium")
    assert gpu.fly(3)[1, -1] < 1
    gpu.seconds = 0.004
    assert gpu.fly(6)[1, -1] == 1 and gpu.tier.name == "medium"
    gpu.rest()
    assert gpu.tier.name == "high"


@pytest.mark.parametrize(("milliseconds", "zoom"), [(25, 1), (150, 2)])
def test_the_lab_keeps_true_pixels(milliseconds, zoom):
    gpu = Gpu(milliseconds)
    gpu.wishes = Wishes(true_pixels=True)
    gpu.fly(4)
    assert gpu.loop.zoom == zoom and gpu.requests[-1].size == (1920 // zoom, 1080 // zoom)


def test_a_running_clock_leaves_a_slow_gpu_time_for_the_panel():
    gpu, sky = Gpu(150, tier="low"), SCENE.replace({"clouds.enabled": True})
    start = gpu.clock.now()
    durations = [gpu.step(posed(time=gpu.clock.now(), scene=sky)) for _ in range(200)]
    assert gpu.loop.showing == "whole" and np.median(durations) < 1 / 50
    assert len(gpu.requests) * gpu.clock.frame < 0.8 * (gpu.clock.now() - start)


def test_only_a_jump_or_a_lone_edit_of_the_land_is_a_cut():
    gpu = Gpu(3)
    gpu.fly(1)
    assert not any(request.stream.cut for request in gpu.requests[1:])
    assert gpu.requests[-1].stream.velocity == pytest.approx((0, 0, -0.6 * HEIGHT / 60))
    there = posed(x=5000)
    dragged = [there.replace({"terrain.amplitude": 100 + step}) for step in range(3)]
    for scene in (there, there.replace({"camera.yaw": 180}), *dragged):
        gpu.step(scene)
    assert [request.stream.cut for request in gpu.requests[-5:]] == [1, 0, 1, 0, 0]
