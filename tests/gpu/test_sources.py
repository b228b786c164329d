"""The text that a variant of a shader gets."""

from terrainview.gpu.sources import Sources


def test_the_text_depends_only_on_the_defines_that_its_code_uses(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/a.glsl").write_text("float a = float(USED);")
    (tmp_path / "lib/main.frag").write_text(
        '#include "lib/a.glsl"\n#if AGAIN\n#include "lib/a.glsl"\n#define OWN 1\n#endif\n'
        "#if MODE == 9\nint b = HIDDEN;\n#endif\nint c;"
    )
    sources, defines = Sources(tmp_path), {"USED": 3, "AGAIN": 0, "MODE": 1, "HIDDEN": 1}
    text = sources.expand("lib/main.frag", defines)
    assert text == sources.expand("lib/main.frag", defines | {"AGAIN": 1, "MODE": 2, "HIDDEN": 2})
    assert text != sources.expand("lib/main.frag", defines | {"USED": 4})
    assert sources.place_of(text, text.index("int c")) == "lib/main.frag:9"
