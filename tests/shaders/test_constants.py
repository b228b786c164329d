import re
import runpy

import pytest

from terrainview.files import SHADERS
from terrainview.gpu.sources import shader_files
from terrainview.shader_constants import scalar, vector


def test_the_fitted_constants_are_what_their_script_gives(checkout):
    text = "".join(path.read_text("utf-8") for path in shader_files(SHADERS))
    fitted = runpy.run_path(str(checkout / "scripts/fit_constants.py"))["fitted"]()
    written = {name: float(re.search(rf"\b{name} = ([\d.]+)", text)[1]) for name in fitted}
    assert written == pytest.approx(fitted, rel=0.01)


def test_python_reads_a_constant_as_the_shader_writes_it():
    assert scalar("lib/math.glsl", "PI") == pytest.approx(3.141592654)
    assert vector("lib/math.glsl", "LUMA") == (0.2126, 0.7152, 0.0722)  # ITU-R BT.709
    for missing_or_computed in ("NO_SUCH", "SHOULDER"):
        with pytest.raises(LookupError, match=missing_or_computed):
            scalar("lib/tone.glsl", missing_or_computed)
