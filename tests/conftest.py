"""What every test shares: repeatable property tests, private user folders and real samples."""

import ctypes
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

CHECKOUT = Path(__file__).resolve().parents[1]
IN_WINE = sys.platform == "win32" and hasattr(ctypes.CDLL("ntdll"), "wine_get_version")

settings.register_profile(
    "quick",
    max_examples=30,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("quick")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the tests marked as slow")


def pytest_collection_modifyitems(config, items):
    slow = [] if config.getoption("--slow") else [i for i in items if i.get_closest_marker("slow")]
    if slow:
        config.hook.pytest_deselected(items=slow)
        items[:] = [item for item in items if item not in slow]


def pytest_runtest_setup(item):
    if IN_WINE and (marker := item.get_closest_marker("wine_lacks")):
        pytest.skip(f"Wine lacks {marker.args[0]}")
    if IN_WINE and "netcdf" in item.name.lower():
        pytest.skip("Wine lacks feholdexcept, which GDAL's netCDF driver calls")


@pytest.fixture(scope="session")
def checkout():
    return CHECKOUT


@pytest.fixture(scope="session")
def samples():
    """A folder of real heightmaps and photos, which is not part of the project."""
    folder = CHECKOUT.parent / "shared" / "samples"
    if not folder.is_dir():
        pytest.skip("no real samples beside the checkout")
    return folder


@pytest.fixture(scope="session", autouse=True)
def _session_user_folders(tmp_path_factory):
    """Fixtures wider than one test stay out of the user's folders too."""
    with pytest.MonkeyPatch.context() as patch:
        _redirect(patch, tmp_path_factory.mktemp("user"))
        yield


@pytest.fixture(autouse=True)
def user_folders(tmp_path_factory, monkeypatch):
    """An empty home for settings and recovery files, which child processes inherit."""
    home = tmp_path_factory.mktemp("user")
    _redirect(monkeypatch, home)
    return home


def _redirect(patch, home):
    # The cache folder stays: Mesa keeps compiled shaders there.
    for name in ("CONFIG", "DATA", "STATE"):
        patch.setenv(f"XDG_{name}_HOME", str(home / name.lower()))
    for name in ("APPDATA", "LOCAL_APPDATA"):
        patch.setenv(f"WIN_PD_OVERRIDE_{name}", str(home / name.lower()))


@pytest.fixture
def command(capsys):
    """Run `terrainview WORDS...` in this process. Returns the exit code, stdout and stderr."""
    from terrainview.cli import main

    def run(*words):
        code = main([str(word) for word in words])
        return (code, *capsys.readouterr())

    return run
