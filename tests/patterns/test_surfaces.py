"""A user's surface, against the textbook's GGX and against supersampling."""

import numpy as np
import pytest

import terrainview as tv
from terrainview.color import to_linear
from terrainview.glsl.entries import SURFACE
from terrainview.render.inputs.sky import _daylight
from terrainview.terrain import pinhole

OFF = {"filter.mode": "off"}
KNOBS = "uniform vec2 lean = vec2(0); uniform float rough = 0.7, metallic = 0.0;"
SMOOTH = "albedo = vec3(0.8, 0.4, 0.1); slope = lean; roughness = rough;"


@pytest.fixture
def surface(tmp_path):
    def make(body, above=""):
        (tmp_path / "mine.glsl").write_text(f"{above}\n{SURFACE} {{\n{body}\n}}\n")
        return tv.Scene.load(tmp_path / "mine.glsl")

    return make


def sunlight_on(scene, slope, roughness, metallic):
    """What the sun adds to each pixel, by the formulas of Walter and others (2007) and Heitz."""
    lights = _daylight(scene.sun, scene.sky, scene.clouds.altitude)[1]
    rays = pinhole.ray(scene.camera, (65, 37), np.arange(65) + 0.5, np.arange(37)[:, None] + 0.5)

    def unit(v):
        return v / np.linalg.norm(v, axis=-1, keepdims=True)

    eye, sun, normal = -unit(rays), np.array(lights.sun_direction), unit(np.insert(-slope, 1, 1))
    half, alpha, albedo = unit(eye + sun), roughness**2, np.array([0.8, 0.4, 0.1])

    def tan2(v):
        return 1 / (v @ normal) ** 2 - 1

    facets = alpha**2 / (np.pi * (half @ normal) ** 4 * (alpha**2 + tan2(half)) ** 2)
    unmasked = 2 / (np.sqrt(1 + alpha**2 * tan2(eye)) + np.sqrt(1 + alpha**2 * tan2(sun)))
    head_on = albedo if metallic else np.full(3, 0.04)
    fresnel = head_on + (1 - head_on) * (1 - half @ sun)[..., None] ** 5
    specular = fresnel * (facets * unmasked / (4 * (eye @ normal) * (sun @ normal)))[..., None]
    return np.pi * (specular + (1 - metallic) * albedo / np.pi) * (sun @ normal) * lights.sun_light


@pytest.mark.parametrize("metallic", [0, 1])
def test_the_sun_s_light_is_lambert_s_and_ggx(renderer, surface, monkeypatch, metallic):
    def without_sky(*arguments):
        exposure, lights = _daylight(*arguments)
        dark = dict.fromkeys(("ambient_light", "bounce_light"), (0.0, 0.0, 0.0))
        return exposure, lights.__replace__(**dark)

    monkeypatch.setattr("terrainview.render.inputs.sky._daylight", without_sky)
    slope = np.array([0.1, -0.15])
    values = {"lean": slope.tolist(), "metallic": metallic}
    scene = surface(SMOOTH, KNOBS).replace({"pattern.values": values})
    expected = sunlight_on(scene, slope, 0.7, metallic)[14:]
    assert 0.05 < expected.max() < 0.5  # on the straight part of the tone curve
    for mode in ("off", "anisotropic"):  # we add no filtering of ours
        seen = to_linear(renderer.render(scene.replace({"filter.mode": mode})))
        assert seen[14:] == pytest.approx(expected, rel=0.01, abs=2e-4)


def test_it_opens_under_a_low_sun_ahead_and_starts_from_the_pattern(renderer, surface):
    above = "vec3 pattern(vec2 p, vec2 x, vec2 y) { return vec3(0.5, 0.25, 1); }"
    scene = surface("albedo *= roughness; slope.x += 1.0;", above)
    assert scene.sun.azimuth == scene.camera.yaw and scene.sun.elevation <= 25
    albedo, normal = (renderer.render(scene, view=view)[30, 30] for view in ("albedo", "normals"))
    assert to_linear(albedo) == pytest.approx([0.25, 0.125, 0.5], abs=1e-3)
    assert 2 * normal - 1 == pytest.approx([-(0.5**0.5), 0.5**0.5, 0], abs=5e-3)


def test_taps_converge_on_the_reference_even_where_glints_are_clipped(renderer, surface):
    scene = surface(
        "slope = 0.2 * sin(23.0 * p); roughness = 0.2;", "uniform float metallic = 1.0;"
    )
    truth, point = (renderer.render(scene.replace(OFF), n)[12:] for n in (64, 1))
    tapped = renderer.render(scene.replace({"pattern.taps": 64}))[12:]
    assert point.max() > 0.99 and np.std(tapped - truth) < 0.3 * np.std(point - truth)
    assert tapped.mean() == pytest.approx(truth.mean(), rel=0.02)


@pytest.mark.parametrize("output", ["slope.y", "roughness"])
def test_a_slope_or_roughness_that_is_nan_is_magenta(renderer, surface, output):
    picture = renderer.render(surface(f"{output} = sqrt(-1.0 - dot(p, p));"))
    assert picture[30, 30] == pytest.approx([1, 0, 1])


def test_a_surface_with_other_qualifiers_is_not_silently_left_out(renderer, pattern, caplog):
    above = SURFACE.replace("inout", "out") + " { albedo = vec3(0); }"
    assert renderer.render(pattern("return vec3(1);", above), view="albedo")[30, 30, 0] > 0.99
    assert "mine.glsl:1: nothing calls this surface" in caplog.text


@pytest.mark.slow
def test_on_hills_its_slope_adds_to_the_ground_s_and_shadows_fall_on_it(renderer, surface, pattern):
    hills = {"terrain.amplitude": 6, "terrain.wavelength": 30, "terrain.octaves": 2}
    hills |= {"camera.position.1": 14, "camera.pitch": -50, "sun.shadows": True, **OFF}
    scene = surface("roughness = 1.0;").replace(hills | {"sun.elevation": 12, "sun.azimuth": 110})
    matte = pattern("return vec3(0.5);", name="matte.glsl").pattern.file
    lit, plain = (
        renderer.render(s)[..., 1] for s in (scene, scene.replace({"pattern.file": matte}))
    )
    assert plain.std() > 0.02 and np.std(lit - plain) < 0.25 * plain.std()
