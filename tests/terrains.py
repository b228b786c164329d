"""Terrains that cover every basis and landform, for the tests of heights, bounds and shaders."""

from typing import get_args

from hypothesis import strategies as st

from terrainview.settings.terrain import (
    Basis,
    Dunes,
    Erosion,
    Plains,
    Ranges,
    Terraces,
    Terrain,
    Warp,
)
from terrainview.terrain.field import Field

ERODED = Erosion(enabled=True)
TERRAINS = {
    **{basis: Terrain(basis=basis, octaves=12, speed=0.1) for basis in get_args(Basis)},
    "eroded": Terrain(erosion=ERODED),
    "eroded, blunt": Terrain(erosion=Erosion(enabled=True, blunting=0.8)),
    "eroded ridges": Terrain(basis="ridged", erosion=ERODED, seed=2**32 - 1),
    "eroded sines": Terrain(basis="sine_directional", octaves=9, amplitude=300, erosion=ERODED),
    "eroded, few octaves": Terrain(octaves=3, erosion=ERODED),
    "warped": Terrain(warp=Warp(enabled=True, strength=0.8)),
    "plains": Terrain(plains=Plains(enabled=True, wavelength=3000)),
    "terraces": Terrain(terraces=Terraces(enabled=True), persistence=0.4),
    "dunes": Terrain(amplitude=20, octaves=2, dunes=Dunes(enabled=True, height=1)),
    "ranges": Terrain(octaves=9, ranges=Ranges(enabled=True, wavelength=9000)),
    "everything": Terrain(
        persistence=0.42,
        erosion=ERODED,
        warp=Warp(enabled=True),
        plains=Plains(enabled=True),
        terraces=Terraces(enabled=True, strength=0.5),
    ),
}


def field(name):
    return Field(TERRAINS[name], 12.5, None)


def _log(low, high):
    return st.floats(0, 1).map(lambda share: low * (high / low) ** share)


_share = st.floats(0, 1)
any_field = st.builds(
    Terrain,
    octaves=st.integers(1, 20),
    amplitude=_log(1, 2e4),
    wavelength=_log(1, 1e5),
    lacunarity=st.floats(1, 5),
    persistence=st.floats(0, 0.95),
    normalization=st.sampled_from(["fixed", "adaptive", "none"]),
    basis=st.sampled_from(get_args(Basis)),
    seed=st.integers(0, 2**32 - 1),
    frequency=st.tuples(st.floats(0, 8), st.floats(0, 8)),
    erosion=st.builds(
        Erosion,
        *(st.booleans(), st.integers(1, 8), st.integers(1, 8), _share, _log(0.02, 2)),
        smoothing=_share,
        blunting=_share,
    ),
    plains=st.builds(Plains, st.booleans(), _share, _log(10, 1e6)),
    terraces=st.builds(Terraces, st.booleans(), _share, _log(1, 2000)),
    warp=st.builds(Warp, st.booleans(), st.floats(0, 2), _log(1, 1e5)),
).map(lambda terrain: Field(terrain, 0.0, None))
