import pytest
from hypothesis import given
from hypothesis import strategies as st

from terrainview.scene.scene import Scene
from terrainview.settings.describe import walk
from terrainview.viewer.ui.slider import Track, parse, show

TRACKS = sorted(
    {
        Track(*p.slider, p.log, p.kind == "int")
        for _, p in walk(Scene)
        if p.kind in ("int", "float") and p.slider[1] - p.slider[0] < 1e9
    },
    key=repr,
)


@given(st.floats(-0.5, 1.5), st.floats(0, 1))
def test_every_declared_slider_is_in_range_rises_and_inverts(share, other):
    for track in TRACKS:
        value = track.value(share)
        assert track.low <= value <= track.high
        assert (value - track.value(other)) * (share - other) >= 0
        if not track.whole:
            assert track.share(value) == pytest.approx(min(max(share, 0), 1), abs=0.005)


def test_the_middle_of_a_logarithmic_slider_is_the_geometric_mean():
    assert Track(1, 10_000, log=True).value(0.5) == 100


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (" 2.5 ", 2.5),
        ("2,5", 2.5),
        ("0,125", 0.125),
        ("−3e2", -300),
        ("4294967295", 2**32 - 1),
        ("1,500", None),
        ("nan", None),
        ("", None),
    ],
)
def test_typed_numbers(text, value):
    assert parse(text) == value


def test_shown_numbers():
    shown = [show(15.625, "m"), show(10_000, "m"), show(30.0, "°"), show(0.48)]
    assert shown == ["15.625 m", "10,000 m", "30°", "0.48"]
