from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from terrainview.live.software.depth_mesh import ROOT, triangulate

ROWS, COLUMNS = 2 * ROOT + 1, 3 * ROOT + 1
Y, X = np.mgrid[:ROWS, :COLUMNS].astype(float)


def areas(triangles):
    (y0, y1, y2), (x0, x1, x2) = np.divmod(triangles.T, COLUMNS)
    return ((x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0)) / 2


@given(st.integers(0, 1000), st.integers(0, 4000))
def test_the_mesh_tiles_the_grid_without_cracks_and_keeps_to_its_budget(seed, budget):
    values = np.random.default_rng(seed).random((ROWS, COLUMNS)) ** 20
    triangles = triangulate(values, budget)
    assert areas(triangles).min() > 0
    assert areas(triangles).sum() == (ROWS - 1) * (COLUMNS - 1)
    assert len(triangles) <= max(budget, 12)
    uses = Counter(frozenset((t[i - 1], t[i])) for t in triangles.tolist() for i in range(3))
    for edge in (edge for edge, count in uses.items() if count != 2):
        rows, columns = np.divmod(list(edge), COLUMNS)
        assert set(rows) in ({0}, {ROWS - 1}) or set(columns) in ({0}, {COLUMNS - 1})


def test_a_plane_needs_no_split_and_a_silhouette_gets_the_finest_triangles():
    plane = 0.01 * X + 0.02 * Y
    assert len(triangulate(plane, 1000, 1e-6)) == 12
    near = (Y < 11 + 0.2 * X).ravel()
    triangles = triangulate(plane + near.reshape(Y.shape), 1000, 1e-6)
    crossing = near[triangles].any(axis=1) & ~near[triangles].all(axis=1)
    assert areas(triangles[crossing]).max() <= 1  # one cell high
    assert len(triangles) < 600
