import pytest

from terrainview import Renderer


@pytest.fixture(scope="session")
def renderer():
    """One for all tests, so that tiles and shaders are made once."""
    with Renderer((160, 90)) as shared:
        yield shared
