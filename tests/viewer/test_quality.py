import pytest

from terrainview.scene.scene import Scene
from terrainview.viewer.quality import FRAME_BUDGET, SCALES, TIERS, Governor, tier_for


@pytest.mark.parametrize(
    ("driver", "software", "mode", "name"),
    [
        ("llvmpipe (LLVM 15.0.6, 256 bits)", True, "isotropic", "low"),
        ("Mesa Intel(R) UHD Graphics 620 (KBL GT2)", False, "anisotropic", "medium"),
        ("NVIDIA GeForce RTX 3060/PCIe/SSE2", False, "anisotropic", "high"),
    ],
)
def test_the_driver_chooses_the_tier(driver, software, mode, name):
    tier = tier_for(driver, software)
    assert (tier.name, tier.applied_to(Scene()).filter.mode) == (name, mode)


def test_only_a_gpu_gets_more_taps_than_the_preset_allows():
    alpine = Scene.load("alpine")
    taps = [tier.applied_to(alpine).filter.taps for tier in TIERS.values()]
    assert taps == [alpine.filter.taps, 8, 12]


def test_a_tier_leaves_a_chosen_filter_alone():
    scene = Scene().replace({"filter.mode": "off", "filter.taps": 30})
    assert all(tier.applied_to(scene) == scene for tier in TIERS.values())


def run(governor, fixed, full, frames=200):
    scales = []
    for _ in range(frames):
        governor.observe(fixed + full * governor.scale**2)
        scales.append(governor.scale)
    return scales


@pytest.mark.parametrize("fixed", [0.001, 0.008, 0.015])
@pytest.mark.parametrize("full", [0.005, 0.04, 0.1, 0.25])
@pytest.mark.parametrize("start", [0.25, 1.0])
def test_it_settles_within_the_budget_and_near_the_best_scale(fixed, full, start):
    scales = run(Governor(0.25, start), fixed, full)
    best = max(s for s in SCALES if fixed + full * s * s <= FRAME_BUDGET)
    assert len(set(scales[120:])) == 1
    assert 0 <= SCALES.index(best) - SCALES.index(scales[-1]) <= 1


def test_it_ignores_one_hitch_and_keeps_to_its_floor():
    governor = Governor(0.6)
    for seconds in (0.01, 0.01, 2.0, 0.01, 0.01):
        governor.observe(seconds)
    assert governor.scale == 1
    assert run(governor, 0.01, 5.0)[-1] == 0.6
