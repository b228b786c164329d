#!/usr/bin/env python3
"""Start TerrainView from a checkout. The arguments are those of the `terrainview` command."""

import os
import signal
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))  # an embedded Python leaves it out
from environment import PYTHON, prepare


def main() -> int:
    prepare()
    command = [str(PYTHON), "-P", "-m", "terrainview", *sys.argv[1:]]
    if os.name == "posix":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C reaches the child too
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main())
