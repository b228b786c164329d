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
        ("llvmpipe (LLVM 15.0.6, 256 bits)", True, "isotropic", "low"),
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


def fly(guess, full_frame, frames=3000):
    """The tiers in turn, on a GPU whose full frame at each tier takes so many seconds."""
    selector = TierSelector(TIERS[guess])
    names = [guess]
    for frame in range(frames):
        selector.observe(3.0 if frame % 97 == 0 else full_frame[selector.tier.name])
        if selector.tier.name != names[-1]:
            names.append(selector.tier.name)
    return names


@pytest.mark.parametrize(
    ("guess", "milliseconds", "expected"),
    [
        ("high", (4, 10, 25), ["high"]),
        ("high", (30, 80, 200), ["high", "medium"]),
        ("high", (150, 400, 1000), ["high", "medium", "low"]),
        ("low", (1, 3, 7), ["low", "medium", "high"]),
        ("medium", (8, 20, 50), ["medium"]),
        ("low", (2000, 5000, 9000), ["low"]),
        ("medium", (2, 5, 500), ["medium", "high", "medium"]),
    ],
)
def test_the_frame_time_overrules_the_guess_and_never_swings(guess, milliseconds, expected):
    assert fly(guess, {n: ms / 1000 for n, ms in zip(TIERS, milliseconds, strict=True)}) == expected


def session_on(source, changes=None):
    notices, changes = Notices(), changes or {}
    session = Session(Scene(), TIERS["high"], notices, Jobs(notices))
    session.begin(Scene.load(source).replace(changes), source, changes)
    return session


def test_a_measured_tier_is_no_edit_and_outlasts_undo():
    session = session_on("alpine")
    session.edit({"terrain.seed": 77})
    session.history.seal()
    session.follow_tier(TIERS["low"])
    assert (session.scene.filter.mode, session.scene.terrain.seed) == ("isotropic", 77)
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


def test_the_viewer_steps_down_when_its_frames_are_slow(driver):
    app = driver.app
    driver.resize((32, 18))
    for seconds, expected in ((0.001, "medium"), (0.25, "low")):
        driver.clock.frame = seconds
        for _ in range(400):
            app.drift({"camera.yaw": app.scene.camera.yaw + 1})
            driver.frames()
            if app.tier.name == expected:
                break
        assert (app.tier.name, app.picture.detail) == (expected, TIERS[expected].detail)
        assert expected in app.notices.shown[-1].text
