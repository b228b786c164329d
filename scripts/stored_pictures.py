"""Draw the scenes in tests/render/stored again, after a change that is meant to alter pictures."""

from pathlib import Path

import numpy as np
from PIL import Image

from terrainview import Renderer, Scene

FOLDER = Path(__file__).resolve().parents[1] / "tests/render/stored"

if __name__ == "__main__":
    with Renderer((160, 90)) as renderer:
        for path in sorted(FOLDER.glob("*.toml")):
            picture = np.rint(255 * renderer.render(Scene.load(path))).astype(np.uint8)
            Image.fromarray(picture).save(path.with_suffix(".png"), optimize=True)
