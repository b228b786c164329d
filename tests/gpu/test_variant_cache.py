import pytest

from terrainview.gpu import programs, software
from terrainview.gpu.context import own_context


def test_the_least_recently_used_program_goes_first(monkeypatch):
    monkeypatch.setattr(programs, "_KEPT_PROGRAMS", {True: 3, False: 3})
    with own_context() as ctx:
        cache = programs.Programs(ctx)

        def get(*depths):
            return [cache.get("lib/copy.frag", {"SCREEN_DEPTH": depth}) for depth in depths]

        first = get(0, 1, 2)
        get(0, 3)
        assert [
            new is first[depth] for depth, new in zip((0, 2, 1), get(0, 2, 1), strict=True)
        ] == [1, 1, 0]
        cache.release()


def test_variants_with_the_same_text_share_a_program(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/screen.vert").write_text("void main() { gl_Position = vec4(0.0); }")
    text = "out vec4 c;\nvoid main() {\n#if MODE > 1\nc = vec4(1.0);\n#endif\n}"
    (tmp_path / "lib/a.frag").write_text(text)
    with own_context() as ctx:
        cache = programs.Programs(ctx, tmp_path)
        one, two, three = (cache.get("lib/a.frag", {"MODE": mode}) for mode in (1, 2, 3))
        assert two is three and one is not two
        cache.release()


@pytest.mark.parametrize(
    ("renderer", "version", "needed"),
    [
        ("llvmpipe (LLVM 15.0.6, 256 bits)", "4.5 (Core Profile) Mesa 22.3.6", True),
        ("llvmpipe (LLVM 15.0.6, 256 bits)", "4.5 (Core Profile) Mesa 25.0.7-2~bpo12+1", False),
        ("Mesa Intel(R) UHD Graphics 620", "4.6 (Core Profile) Mesa 22.3.6", False),
    ],
)
def test_only_an_old_llvmpipe_has_its_shaders_rewritten(renderer, version, needed):
    assert software.needs_rewriting({"GL_RENDERER": renderer, "GL_VERSION": version}) == needed
