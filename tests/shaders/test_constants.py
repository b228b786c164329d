import re
import runpy

import pytest

from terrainview.files import SHADERS
from terrainview.gpu.sources import shader_files


def test_the_fitted_constants_are_what_their_script_gives(checkout):
    text = "".join(path.read_text("utf-8") for path in shader_files(SHADERS))
    fitted = runpy.run_path(str(checkout / "scripts/fit_constants.py"))["fitted"]()
    written = {name: float(re.search(rf"\b{name} = ([\d.]+)", text)[1]) for name in fitted}
    assert written == pytest.approx(fitted, rel=0.01)
