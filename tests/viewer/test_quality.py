import pytest

from terrainview.live.software.dynamic_resolution import DRAFT_BUDGET, SCALES, DynamicResolution
from terrainview.scene.scene import Scene
from terrainview.viewer.jobs import Jobs
from terrainview.viewer.notices import Notices
from terrainview.viewer.quality import TIERS, TierSelector, tier_for
from terrainview.viewer.session import Session

MODEST = (
    *("AMD Radeon Graphics", "AMD Radeon(TM) Graphics", "AMD Radeon (TM) Graphics"),
    *("Radeon 780M", "AMD Radeon(TM) 890M Graphics", "AMD Radeon RX Vega 11 Graphics"),
    *("AMD Radeon(TM) R5 Graphics", "AMD RENOIR (DRM 3.42.0, LLVM 13.0.1)", "Apple M1"),
    *("Intel(R) Arc(TM) Graphics", "Intel(R) Arc(TM) 140V GPU (16GB)", "GeForce MX150/PCIe/SSE2"),
)
STRONG = (
    *("AMD Radeon RX 6800M", "AMD Radeon Pro 5500M OpenGL Engine", "Radeon RX Vega 56"),
    *("Intel(R) Arc(TM) A770 Graphics", "Apple M2 Max", "NVIDIA GeForce GTX 1660/PCIe/SSE2"),
)


@pytest.mark.parametrize(
    ("driver", "software", "mode", "name"),
    [
        ("llvmpipe (LLVM 15.0.6, 256 bits)", True, "anisotropic", "low"),
        ("Mesa Intel(R) UHD Graphics 620 (KBL GT2)", False, "anisotropic", "medium"),
        ("NVIDIA GeForce RTX 3060/PCIe/SSE2", False, "anisotropic", "high"),
        *((name, False, "anisotropic", "medium") for name in MODEST),
        *((name, False, "anisotropic", "high") for name in STRONG),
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


def run(resolution, fixed, full, frames=200):
    scales = []
    for _ in range(frames):
        resolution.observe(fixed + full * resolution.scale**2)
        scales.append(resolution.scale)
    return scales


@pytest.mark.parametrize("fixed", [0.001, 0.008, 0.015])
@pytest.mark.parametrize("full", [0.005, 0.04, 0.1, 0.25])
@pytest.mark.parametrize("start", [0.25, 1.0])
def test_it_settles_within_the_budget_and_near_the_best_scale(fixed, full, start):
    scales = run(DynamicResolution(0.25, start), fixed, full)
    best = max(s for s in SCALES if fixed + full * s * s <= DRAFT_BUDGET)
    assert len(set(scales[120:])) == 1
    assert 0 <= SCALES.index(best) - SCALES.index(scales[-1]) <= 1


def test_it_ignores_one_hitch_and_keeps_to_its_floor():
    resolution = DynamicResolution(0.6)
    for seconds in (0.01, 0.01, 2.0, 0.01, 0.01):
        resolution.observe(seconds)
    assert resolution.scale == 1
    assert run(resolution, 0.01, 5.0)[-1] == 0.6


def test_a_tier_that_was_too_slow_is_not_tried_again_for_the_same_scene():
    selector, names = TierSelector(TIERS["medium"]), []
    for step in (0, 1, 1, -1, 1, -1, -1, 1):
        selector.step(step)
        names.append(selector.tier.name)
    assert names == ["medium", "high", "high", "medium", "medium", "low", "low", "low"]
    selector.reset()
    selector.step(1)
    assert selector.tier.name == "medium"


def session_on(source, changes=None):
    notices, changes = Notices(), changes or {}
    session = Session(Scene(), TIERS["high"], notices, Jobs(notices))
    session.begin(Scene.load(source).replace(changes), source, changes)
    return session


def test_a_measured_tier_is_no_edit_and_outlasts_undo():
    session = session_on("alpine")
    own_taps = Scene.load("alpine").filter.taps
    assert session.scene.filter.taps > own_taps
    session.edit({"terrain.seed": 77})
    session.history.seal()
    session.follow_tier(TIERS["low"])
    assert (session.scene.filter.taps, session.scene.terrain.seed) == (own_taps, 77)
    session.history.undo()
    assert session.scene == TIERS["low"].applied_to(Scene.load("alpine"))
    assert not session.history.state.modified and not session.history.can_undo
    session.follow_tier(TIERS["medium"])
    assert session.scene == TIERS["medium"].applied_to(Scene.load("alpine"))


def test_a_measured_tier_leaves_the_users_filter_alone(tmp_path):
    Scene().save(tmp_path / "mine.toml")
    edited = session_on("alpine")
    edited.edit({"filter.taps": 3})
    for session in (
        edited,
        session_on(tmp_path / "mine.toml"),
        session_on("alpine", {"filter.taps": 2}),
    ):
        before = session.scene
        session.follow_tier(TIERS["low"])
        assert session.scene == before


def test_the_viewer_takes_the_steps_that_its_loop_asks_for(driver, monkeypatch):
    app, steps = driver.app, []
    driver.resize((32, 18))
    monkeypatch.setattr(app.picture.display, "tier_step", lambda: steps.pop() if steps else 0)
    for step, expected in ((1, "medium"), (-1, "low")):
        steps.append(step)
        app.drift({"camera.yaw": app.scene.camera.yaw + 1})
        driver.frames()
        assert (app.tier.name, app.picture.display.detail) == (expected, TIERS[expected].detail)
        assert expected in app.notices.shown[-1].text
