import shutil
import tomllib
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import terrainview as tv
from terrainview.scene import file, library
from terrainview.scene.scene import missing_files
from terrainview.settings import keys
from terrainview.settings.describe import walk
from terrainview.settings.material import Material

CLEAN = 'version = 1\n# Café\n[camera]\nfov = 30.0\n\n[[bookmarks]]\nname = "Süd"\n'
DEFAULTS = keys.defaults(tv.Scene)


@pytest.fixture
def load(tmp_path):
    def load(content, name="scene.toml"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tv.Scene.load(tmp_path / name)

    return load


@pytest.mark.parametrize("name", tv.presets())
def test_presets_survive_saving(name, tmp_path):
    scene = tv.Scene.load(name)
    scene.save(tmp_path / "copy.toml")
    assert tv.Scene.load(str(tmp_path / "copy.toml")) == scene
    assert "library" not in (tmp_path / "copy.toml").read_text()


@given(
    st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=80),
    st.floats(-1e9, 1e9),
)
def test_any_text_and_number_survive_saving(name, x):
    scene = DEFAULTS.replace({"bookmarks": [{"name": name, "camera.position": [x, 1, -x]}]})
    assert file.loads(tv.Scene, file.dumps(scene)) == scene


def test_a_saved_scene_states_every_key_readably():
    scene = DEFAULTS.replace(
        {
            "bookmarks.0": {},
            "recording.waypoints.0": {},
            "rocks.placed.0": {},
            "heightmap.tiles.0": {},
            "camera.position": [0, 1e-7, 2],
        }
    )
    text = file.dumps(scene)
    assert text.startswith("version = 1\n")
    assert "\nposition = [0.0, 1e-07, 2.0]\n" in text
    table = tomllib.loads(text)
    for key, _ in walk(tv.Scene):
        node, value = table, scene
        for part in key.split("."):
            value = value[0] if part == "N" else getattr(value, part)
            if value is None:
                break
            node = node[0 if part == "N" else part]


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        ("\ufeff" + CLEAN).encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("30.0", "30"),
        CLEAN.replace("30.0", '" 3e1"').replace("= 1", '= "1"'),
        CLEAN.replace("camera", "Camera").replace("fov", "FOV").replace("version", "VERSION"),
        CLEAN.replace('"Süd"', "“Süd”"),
        CLEAN.encode("cp1252"),
        CLEAN.replace(" = ", "\u00a0= "),
        CLEAN.replace("version = 1\n", ""),
        CLEAN.encode().replace("é".encode(), "é".encode("cp1252")),
    ],
)
def test_variants_read_like_the_clean_file(content, load):
    assert load(content, "SCENE.TOML") == DEFAULTS.replace(
        {"camera.fov": 30, "bookmarks.0.name": "Süd"}
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("version = 2\nnovelty = 1", "format 2 is newer .* upgrade"),
        ("version = 'one'", "version"),
        ("version = '2'", "newer"),
        ("terrain.basis = 'ridges'", "terrain.basis: 'ridges' .* 'ridged'"),
        ("terrain.amplitude = '1,500'", "terrain.amplitude: '1,500'"),
        ("terrain.amplitude = '1e999'", "terrain.amplitude"),
        ("terrain.octaves = 'true'", "terrain.octaves"),
        ("time = True False", "line 1.*time = True False"),
        ("# é\ntime = 'x'".encode("cp1252"), "time: 'x'"),
        ("bookmarks.0.name = 'é'\ntime = 'x'".encode("cp1252"), "time: 'x'"),
        ("[terrain]\noctavs = 3", "terrain.octavs: .* 'terrain.octaves'"),
        ("[terain]\noctaves = 3", "'terrain.octaves'"),
        ("[terrain]\noctaves = 'many'", "terrain.octaves: 'many' .* 1 to 20"),
        ("[terrain]\namplitude = nan", "terrain.amplitude: nan"),
        ("time = 2020-01-01", "time: .* a number"),
        ("[materials]\nname = 'a'", r"\[\[materials\]\]"),
        ("[[materials]]\nlibrary = 'cheese'", "materials.0.library: there is no material"),
        ("[camera]\nfov = 3,5", "line 2.*fov = 3,5"),
        (CLEAN.encode("utf-16")[:-1], "cut short"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not valid TOML"),
        pytest.param("a = " + "[" * 5000, "nested", id="deep"),
        pytest.param("#" * 1_000_001, "1 MB", id="large"),
    ],
)
def test_bad_files_get_a_message_with_their_name(content, message, load):
    with pytest.raises(tv.InputError, match=f"scene.toml: .*{message}"):
        load(content)


@pytest.mark.parametrize(
    ("source", "message"),
    [("alpin", "alpine"), ("", "alpine"), ("gone.toml", "no such file"), ("a\0.toml", "no file")],
)
def test_unknown_sources(source, message):
    with pytest.raises(tv.InputError, match=message):
        tv.Scene.load(source)


def test_paths_move_with_the_scene_and_outlive_their_file(tmp_path, monkeypatch):
    (tmp_path / "a/maps").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "a")
    scene = DEFAULTS.replace(
        {"terrain.heightmap": "maps/h.png", "clouds.layers.0.tile.image": "t.png"}
    )
    scene.save("scene.toml")
    assert 'heightmap = "maps/h.png"' in (tmp_path / "a/scene.toml").read_text()
    monkeypatch.chdir(tmp_path)
    shutil.move("a", "b")
    (tmp_path / "b/t.png").touch()
    moved = tv.Scene.load("b/scene.toml")
    assert missing_files(moved) == {"terrain.heightmap": str(tmp_path.resolve() / "b/maps/h.png")}
    assert moved.replace(dict(keys.paths(scene))) == scene


def test_a_library_material_is_a_starting_point(load):
    name = library.materials()[0]
    scene = load(f"[[materials]]\ngloss = 0.5\nlibrary = '{name}'\nlayers.0.size = 3\n")
    expected = keys.replace(library.load_material(name), {"gloss": 0.5, "layers.0.size": 3})
    assert scene.materials == (expected,)
    assert expected.tile != Material().tile


def test_a_material_is_saved_alone(tmp_path):
    material = keys.replace(Material(), {"name": "mine", "tile.image": tmp_path / "t.png"})
    file.save_section(material, tmp_path / "m.toml")
    assert file.load_section(Material, tmp_path / "m.toml") == material


def test_saving_refuses_to_overwrite_a_heightmap(tmp_path):
    (tmp_path / "h.png").write_bytes(b"old")
    with pytest.raises(tv.InputError, match=r"\.toml"):
        DEFAULTS.save(tmp_path / "h.png")
    assert (tmp_path / "h.png").read_bytes() == b"old"


def test_old_formats_are_migrated_step_by_step(monkeypatch):
    monkeypatch.setattr(file, "FORMAT_VERSION", 3)
    steps = {
        1: lambda _, old: {"clock": old["ms"] / 1000},
        2: lambda _, old: {"time": old["clock"]},
    }
    monkeypatch.setattr(file, "MIGRATIONS", steps)
    assert file.loads(tv.Scene, "version = 1\nms = 1500").time == 1.5
    assert file.loads(tv.Scene, "version = 2\nclock = 4").time == 4


def test_a_scene_saved_in_format_1_keeps_every_value(checkout):
    def leaves(node, key=""):
        if isinstance(node, list):
            node = dict(enumerate(node))
        if not isinstance(node, dict):
            return {key[1:]: node}
        return {k: v for name in node for k, v in leaves(node[name], f"{key}.{name}").items()}

    path = checkout / "tests/scene/format1.toml"
    scene, saved = tv.Scene.load(path), leaves(tomllib.loads(path.read_text(encoding="utf-8")))
    assert saved.pop("version") == 1
    assert {key: keys.get(scene, key) for key in saved} == saved
    assert (scene.bookmarks[0].name, scene.materials[1].layers[0].tile.seed) == ("Süd", 5)


@pytest.mark.parametrize(
    ("line", "key", "value"),
    [
        ('terrain.basis = "RIDGED"', "terrain.basis", "ridged"),
        ('terrain.basis = "Sine Product"', "terrain.basis", "sine_product"),
        ("terrain.basis = ridged  # sharp", "terrain.basis", "ridged"),
        ('terrain.seed = "4294967295"', "terrain.seed", 2**32 - 1),
        ("terrain.persistence = .5", "terrain.persistence", 0.5),
        ("camera.pitch = −12", "camera.pitch", -12),
        ('camera.position = ["1", 2, -.5]', "camera.position", (1, 2, -0.5)),
        ("water = { enabled = True }", "water.enabled", True),
        ('water.enabled = "TRUE"', "water.enabled", True),
        ('bookmarks.0.name = "007"', "bookmarks.0.name", "007"),
        ('bookmarks.0.name = "“True” .5"', "bookmarks.0.name", "“True” .5"),
        ('[[Materials]]\nLibrary = "Snow"', "materials.0.name", "snow"),
    ],
)
def test_what_people_type_is_read_as_they_meant_it(line, key, value, load):
    assert keys.get(load(line), key) == value


@pytest.mark.parametrize("name", ["maps/Users/a–b.png", "maps/new/terrain.png", "maps/x/new.png"])
def test_backslashes_in_double_quotes_separate_folders(name, load, tmp_path):
    typed = name.replace("/", "\\")
    scene = load(f'terrain.heightmap = "{typed}"')
    assert scene.terrain.heightmap == str(tmp_path.resolve() / name)


@pytest.mark.parametrize(
    ("page", "name"),
    [("cp1252", "Höhe"), ("cp1250", "Łódź"), ("cp1251", "Юг"), ("cp932", "地表"), ("cp949", "산")],
)
def test_a_file_that_the_scene_names_tells_the_code_page(page, name, load, tmp_path, caplog):
    (tmp_path / f"{name}.png").touch()
    scene = load(f'terrain.heightmap = "{name}.png"\nbookmarks.0.name = "{name}"'.encode(page))
    assert (scene.bookmarks[0].name, missing_files(scene), caplog.text) == (name, {}, "")


@pytest.mark.parametrize(
    ("system", "page", "name"),
    [("utf-8", "cp1252", "Süd"), ("utf-8", "cp1251", "Долина"), ("cp1250", "cp1250", "Łódź")],
)
def test_an_assumed_code_page_is_named(system, page, name, load, monkeypatch, caplog):
    monkeypatch.setattr("locale.getencoding", lambda: system)
    assert load(f'bookmarks.0.name = "{name}"'.encode(page)).bookmarks[0].name == name
    assert f"({page}) was assumed" in caplog.text and "scene.toml" in caplog.text


@given(st.lists(st.sampled_from([*"\"'\\\n=.#[]{}“é ", "time", "True", "5"]), max_size=12))
def test_any_scribble_loads_or_is_refused(load, words):
    with suppress(tv.InputError):
        assert isinstance(load("".join(words).encode("cp1252")), tv.Scene)
