"""Write the statistics that `terrainview info --check` compares with, from this machine's driver.

    python scripts/selftest_statistics.py [--sheet FILE.png]

Run it after a change that is meant to alter pictures, and look at the sheet first.
"""

import argparse

import msgspec
import numpy as np
from PIL import Image

from terrainview import Renderer
from terrainview.selftest import pictures
from terrainview.selftest.statistics import STORED, Statistics


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--sheet", metavar="FILE.png", help="also write the pictures side by side")
    sheet = parser.parse_args().sheet
    with Renderer(pictures.SIZE) as renderer:
        images = {name: pictures.draw(renderer, name) for name in pictures.PICTURES}
    rows = (
        b"%s: %s" % (msgspec.json.encode(name), msgspec.json.encode(Statistics.of(image)))
        for name, image in images.items()
    )
    STORED.write_bytes(b"{\n" + b",\n".join(rows) + b"\n}\n")
    if sheet:
        colors = np.hstack([image * np.ones(3) for image in images.values()])
        Image.fromarray(np.rint(colors * 255).astype(np.uint8)).save(sheet)


if __name__ == "__main__":
    main()
