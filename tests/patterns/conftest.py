import pytest

import terrainview as tv

HEAD = "vec3 pattern(vec2 p, vec2 dpdx, vec2 dpdy)"


@pytest.fixture(scope="module")
def renderer():
    with tv.Renderer((65, 37)) as renderer:  # odd, so that the last quads reach past the picture
        yield renderer


@pytest.fixture
def pattern(tmp_path):
    """Make the scene of a file that has `above`, and then a function with this `body`."""

    def make(body, above="", name="mine.glsl"):
        (tmp_path / name).write_text(f"{above}\n{HEAD} {{\n{body}\n}}\n", encoding="utf-8")
        return tv.Scene.load(tmp_path / name)

    return make
