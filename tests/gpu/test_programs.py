import os

import pytest

from terrainview.files import SHADERS
from terrainview.gpu.context import own_context
from terrainview.gpu.programs import SCREEN, Programs
from terrainview.gpu.sources import ShaderError
from terrainview.gpu.targets import Target

MAIN = '#include "lib/value.glsl"\nout vec4 result;\nvoid main() { result = vec4(value()); }\n'


class Checkout:
    def __init__(self, ctx, folder):
        self.ctx, self.folder, self.saves = ctx, folder, 0
        (folder / "lib").mkdir()
        self.save(SCREEN, (SHADERS / SCREEN).read_text())
        self.save("lib/main.frag", MAIN)
        self.save("lib/value.glsl", "float value() { return float(NUMBER); }")
        self.programs, self.target = Programs(ctx, folder), Target(ctx, (1, 1), (4, "f4"))

    def save(self, name, text):
        self.saves += 1
        (self.folder / name).write_text(text)
        os.utime(self.folder / name, (self.saves, self.saves))

    def drawn(self, number=3):
        self.target.use()
        self.programs.get("lib/main.frag", {"NUMBER": number}).draw({})
        return self.target.read()[0, 0, 0]


@pytest.fixture
def checkout(tmp_path):
    with own_context() as ctx:
        yield Checkout(ctx, tmp_path)


def test_a_saved_include_is_taken_up(checkout):
    assert (checkout.drawn(), checkout.programs.reload()) == (3, False)
    checkout.save("lib/value.glsl", "float value() { return float(2 * NUMBER); }")
    assert (checkout.programs.reload(), checkout.drawn()) == (True, 6)


@pytest.mark.parametrize("line", ["float value() { return typo; }", '#include "lib/none.glsl"'])
def test_an_error_names_its_line_while_the_last_good_text_keeps_drawing(checkout, line):
    checkout.drawn()
    checkout.save("lib/value.glsl", f"// one\n// two\n{line}")
    checkout.programs.reload()
    assert "lib/value.glsl:3" in checkout.programs.error
    assert (checkout.drawn(), checkout.drawn(4)) == (3, 4)
    checkout.save("lib/value.glsl", "float value() { return 1.0; }")
    checkout.programs.reload()
    assert (checkout.programs.error, checkout.drawn()) == (None, 1)


def test_a_skipped_include_leaves_line_numbers_alone(checkout):
    checkout.drawn()
    checkout.save("lib/long.glsl", "\n" * 50)
    checkout.save("lib/value.glsl", '#if 0\n#include "lib/long.glsl"\n#endif\nfloat a = typo;')
    checkout.programs.reload()
    assert "lib/value.glsl:4" in checkout.programs.error


def test_an_error_with_nothing_to_fall_back_on_is_raised(checkout):
    with pytest.raises(ShaderError, match=r"lib/value\.glsl:1"):
        checkout.programs.get("lib/main.frag")


def test_a_define_that_no_shader_mentions_makes_no_variant(checkout):
    one, other = (
        checkout.programs.get("lib/main.frag", {"NUMBER": 1, "UNHEARD_OF": n}) for n in (0, 1)
    )
    assert one is other


def test_releasing_the_bound_target_leaves_no_error(checkout):
    bound = Target(checkout.ctx, (2, 2), (4, "f4"))
    bound.use()
    bound.release()
    checkout.target.framebuffer.clear()
    assert checkout.ctx.error == "GL_NO_ERROR"
