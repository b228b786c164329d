from terrainview.scene.scene import Scene
from terrainview.settings.rocks import Rock
from terrainview.viewer.resets import earlier_value

START = Scene()


def test_an_entry_remembers_its_earlier_values_when_its_list_changes():
    first, second, *rest = START.materials[0].layers
    key = "materials.0.layers"
    for layers, index in (((second, *rest), 0), ((second, first, *rest), 0), ((first, second), 1)):
        scene = START.replace({key: layers, f"{key}.{index}.opacity": 0.3})
        assert earlier_value(START, scene, f"{key}.{index}.size") == second.size
        assert earlier_value(START, scene, f"{key}.{index}.opacity") == 1
    with_rock = START.replace({"rocks.placed.0": {"lift": 2}})
    assert earlier_value(START, with_rock, "rocks.placed.0.lift") == Rock().lift
