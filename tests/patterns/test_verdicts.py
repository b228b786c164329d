"""The meter on patterns whose right verdict is known."""

import json

import numpy as np
import pytest

from terrainview.lab import meter
from terrainview.lab.measure import Method, finish, measuring
from terrainview.lab.pattern_verdict import own_pixels
from terrainview.lab.sampler import offscreen_sampler
from terrainview.scene.library import preset_file
from terrainview.scene.scene import Scene

OWN = [Method("anisotropic", "anisotropic")]
GRID = "vec2 l = step(fract(p), vec2(0.05)); return vec3(0.9 - contrast * max(l.x, l.y));"
PIXEL_LINES = "return vec3(min(abs(fract(p.x) - 0.5) / fwidth(p.x), 1.0));"
HILLS = {"terrain.amplitude": 5, "terrain.wavelength": 40, "terrain.octaves": 4}
HILLS |= {"camera.position.1": 8, "water.enabled": True, "water.level": -1}
THIN = {"pattern.values": {"width": 0.01, "ink": 1, "paper": 0}}


@pytest.fixture(scope="module")
def measure():
    with offscreen_sampler((64, 36)) as sampler:

        def run(scene, samples=16):
            result = finish(measuring(sampler, scene, OWN, samples))
            return result.readings["anisotropic"], result.findings, result

        yield run


@pytest.mark.parametrize(
    ("contrast", "ground"),
    [(0.9, {}), (0.1, {}), (0.004, {}), pytest.param(0.1, HILLS, marks=pytest.mark.slow)],
)
def test_no_filter_scores_one_at_any_contrast(measure, pattern, contrast, ground):
    scene = pattern(GRID, "uniform float contrast = 1.0;")
    own, findings, _ = measure(scene.replace({"pattern.values.contrast": contrast, **ground}))
    assert (own.error_share, own.flicker_share) == pytest.approx((1, 1), abs=0.02)
    assert not findings.nothing_to_measure and not findings.depends_on_footprint


@pytest.mark.parametrize(
    "ground", [{}, {"camera.position.1": 5000}, pytest.param(HILLS, marks=pytest.mark.slow)]
)
def test_a_flat_colour_has_nothing_to_measure(measure, pattern, ground):
    own, findings, _ = measure(pattern("return vec3(0.7, 0.5, 0.2);").replace(ground))
    assert own.error_share is None and "nothing to measure" in findings.notes[0]


def test_a_filter_that_spoils_a_flat_colour_does_not_pass_for_that(measure, pattern):
    own, findings, _ = measure(pattern("return vec3(length(dpdx) > 0.2);"))
    assert own.error_share > 1 and not findings.nothing_to_measure


def test_lines_a_pixel_wide_are_named_and_then_kept(measure, pattern):
    own, findings, blank = measure(pattern(PIXEL_LINES))
    assert own.error_share > 5 and "pattern.pixel_sized" in " ".join(findings.notes)
    own, findings, lined = measure(pattern(PIXEL_LINES).replace({"pattern.pixel_sized": True}))
    assert own.error_share < 0.5 and own.brightness == pytest.approx(1, abs=0.02)
    assert lined.reference[20:].mean() < 0.95 * blank.reference[20:].mean()
    assert not findings.depends_on_footprint


@pytest.mark.parametrize("name", ["grid_filtered", "grid_image"])
def test_a_true_filter_is_not_taken_for_such_lines(measure, name):
    own, findings, _ = measure(Scene.load(name))
    assert own.error_share < 0.35 and not findings.depends_on_footprint


def test_own_pixels_keep_clear_of_the_sky_and_of_silhouettes():
    inverse = np.tile(
        np.linspace(-0.095, 0.295, 40)[:, None].clip(0), (1, 30)
    )  # ground from row 10
    inverse[25:, 20:] = 1.0  # something near
    with np.errstate(divide="ignore"):
        own = own_pixels(1 / inverse)
    assert not own[:12].any() and own[13:22].all() and own[13:, :17].all()
    assert not own[23:27, 18:].any() and own[28:, 23:].all()


@pytest.mark.slow
def test_the_noise_floor_is_the_distance_from_a_far_better_reference(measure):
    scene = Scene.load("grid_filtered").replace(THIN)
    (_, findings, rough), (_, _, fine) = measure(scene, 64), measure(scene, 1024)
    true_noise = meter.error(rough.reference[findings.own], fine.reference[findings.own])
    assert findings.noise == pytest.approx(true_noise, rel=0.25)


@pytest.mark.slow
def test_more_samples_are_taken_only_where_noise_would_decide(command):
    def run(limit):
        thin = (f"--set=pattern.values.{k}={v}" for k, v in THIN["pattern.values"].items())
        words = (preset_file("grid_filtered"), "--size=48x27", "--json", f"--fail-above={limit}")
        code, out, _ = command("measure", *words, *thin)
        return code, json.loads(out)

    code, first = run(1)
    assert (code, first["reference_samples"]) == (0, 256)
    share, floor = first["methods"]["anisotropic"]["error_share"], first["noise_floor_share"]
    code, again = run((share + (share**2 - floor**2) ** 0.5) / 2)
    assert code == 0 and again["reference_samples"] > 256 and again["noise_floor_share"] < floor


@pytest.mark.slow
def test_the_command_passes_a_flat_colour_and_says_why(command, pattern):
    file = pattern("return vec3(0.0);").pattern.file
    code, out, _ = command("measure", file, "--size=32x18", "--fail-above=0.15")
    assert code == 0 and "nothing to measure" in out


def test_a_view_of_the_sky_gets_no_verdict(command, pattern):
    file = pattern("return vec3(0.0);").pattern.file
    code, _, said = command("measure", file, "--size=32x18", "--set=camera.pitch=60")
    assert code == 2 and "turn the camera" in said
