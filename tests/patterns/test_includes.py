"""#include of files in a pattern's folder."""

import pytest

import terrainview as tv
from terrainview.color import to_linear
from terrainview.scene.pattern_file import read_pattern


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-16")


def grey(renderer, scene):
    return pytest.approx(to_linear(renderer.render(scene, view="albedo")[25, 30, 0]), abs=1e-3)


def test_each_is_found_from_its_includer_read_once_and_read_again_when_it_changes(
    renderer, pattern, tmp_path
):
    files = {
        "Lib/a.glsl": '#include "b.inc"\n#include "../c.glsl"\nfloat a() { return b * c; }',
        "Lib/b.inc": '#include "a.glsl"\nuniform float b = 0.5;  // 0..3',
        "c.glsl": "const float c = 0.5;",
    }
    write(tmp_path, files)
    scene = pattern("return vec3(a());", '#include "lib\\A.glsl"\n#include <./c.glsl>')
    assert grey(renderer, scene) == 0.25
    assert read_pattern(scene.pattern.file).controls["b"].span == (0, 3)
    write(tmp_path, {"c.glsl": "const float c = 1.5;"})
    assert grey(renderer, scene) == 0.75


@pytest.mark.parametrize("text", ["\n\nfloat a = tpyo;", "\n\nfloat a = (1.0;", "\n\n#if 1"])
def test_a_mistake_names_the_included_file_and_its_line(renderer, pattern, tmp_path, text):
    write(tmp_path, {"lib/a.glsl": text})
    with pytest.raises(tv.InputError, match=r"lib.a\.glsl:3: "):
        renderer.render(pattern("return vec3(1);", '#include "lib/a.glsl"'))


@pytest.mark.parametrize("name", ["../out.glsl", "a/../../out.glsl", "{}/out.glsl", "link.glsl"])
def test_a_file_outside_the_folder_is_refused(pattern, tmp_path, name):
    write(tmp_path, {"out.glsl": "float outside;", "in/a/b.glsl": ""})
    try:
        (tmp_path / "in/link.glsl").symlink_to(tmp_path / "out.glsl")
    except OSError:
        pytest.skip("this system makes no links")
    scene = pattern("return vec3(1);", f'#include "{name.format(tmp_path)}"', "in/mine.glsl")
    with pytest.raises(tv.InputError, match=r"mine\.glsl:1: .*outside the pattern's folder"):
        _ = read_pattern(scene.pattern.file).code


@pytest.mark.parametrize(
    ("count", "text", "limit"),
    [(3, " " * 100_000, "256 kB"), (3, "\n" * 8000, "20,000 lines"), (100, "", "100 files")],
    ids=range(3),
)
def test_the_limits_are_of_all_files_together(pattern, tmp_path, count, text, limit):
    write(tmp_path, {f"{n}.glsl": text for n in range(count)})
    scene = pattern("return vec3(1);", "".join(f'#include "{n}.glsl"\n' for n in range(count)))
    with pytest.raises(tv.InputError, match=rf"mine\.glsl:{count}: .*{limit}"):
        _ = read_pattern(scene.pattern.file).code
