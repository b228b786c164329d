import pytest

from terrainview.viewer.exchange.export import ExportTool


@pytest.mark.slow
def test_the_dialog_exports_the_selected_material_as_a_shader(driver, tmp_path):
    app, plain = driver.app, {"layers": [{"size": 3}]}
    app.edit({"materials": [plain, {"name": "moss ## 100%s", **plain}]})
    app.material = 1
    driver.key("mod_ctrl", "e")
    driver.click("##target")
    driver.click("Material as a shader")
    driver.click("Export…")
    driver.frames(3)
    driver.type(str(tmp_path / "moss"))
    driver.settle()
    assert (
        '"moss ## 100%s"' in (tmp_path / "moss/material.glsl").read_text() and not driver.errors()
    )

    app.material = 0
    tool = next(tool for tool in app.tools if isinstance(tool, ExportTool))
    tool.start_shader(tmp_path / "moss/index.html")
    driver.settle()
    assert '"ground"' in (tmp_path / "moss/material.glsl").read_text()
