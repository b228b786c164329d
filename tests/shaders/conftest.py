"""Runs GLSL functions alone, through the small shaders in `probes/`."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from terrainview.files import SHADERS
from terrainview.gpu.context import own_context
from terrainview.gpu.programs import Programs
from terrainview.gpu.targets import Target, release, texture
from terrainview.render.frame.resource import uniforms_of
from terrainview.render.inputs.filter import FilterSetup
from terrainview.settings.view import Filter


class Prober:
    def __init__(self, ctx, folder):
        self.ctx, self.programs = ctx, Programs(ctx, folder)
        self._filter = uniforms_of(FilterSetup(ctx).of(Filter()))

    def __call__(self, name, *columns, defines=None, uniforms=None):
        """The four columns that the probe computes from up to four."""
        columns = np.broadcast_arrays(*columns)
        rows = np.zeros((len(columns[0]), 4), np.float32)
        rows[:, : len(columns)] = np.transpose(columns)
        given = texture(self.ctx, (len(rows), 1), 4, "f4")
        given.write(rows)
        target = Target(self.ctx, given.size, (4, "f4"))
        target.use()
        program = self.programs.get(f"probes/{name}.frag", defines)
        program.draw(self._filter | (uniforms or {}) | {"rows": given})
        results = target.read()[0].T.astype(np.float64)
        release(given, target)
        return results


@pytest.fixture(scope="module")
def probe(tmp_path_factory):
    folder = shutil.copytree(SHADERS, tmp_path_factory.mktemp("probe") / "shaders")
    shutil.copytree(Path(__file__).parent / "probes", folder / "probes")
    with own_context() as ctx:
        yield Prober(ctx, folder)
