"""A private X display, and the real viewer on it, driven by xdotool."""

import os
import subprocess
import sys
import time

import numpy as np
from PIL import ImageGrab

SCREEN = (1280, 720)
LAUNCH = "import sys; from terrainview.cli import main; sys.exit(main())"


def wait_for(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return result


class Desktop:
    def __init__(self):
        read, write = os.pipe()
        screen = ["-screen", "0", f"{SCREEN[0]}x{SCREEN[1]}x24", "-nolisten", "tcp", "-noreset"]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self._server = subprocess.Popen(
            ["Xvfb", "-displayfd", str(write), *screen], pass_fds=[write], **quiet
        )
        os.close(write)
        with os.fdopen(read) as number:
            self.display = f":{number.readline().strip()}"
        self._viewers = []

    @property
    def environment(self):
        return {**os.environ, "DISPLAY": self.display}

    def xdotool(self, *words):
        command = ["xdotool", *map(str, words)]
        done = subprocess.run(command, env=self.environment, capture_output=True, timeout=60)
        return done.stdout.decode().strip()

    def launch(self, *words, cwd=None):
        """Start `terrainview WORDS...` and wait for its first frame."""
        others = self._windows()
        process = subprocess.Popen(
            [sys.executable, "-c", LAUNCH, *map(str, words)],
            env=self.environment,
            cwd=cwd,
            stderr=subprocess.PIPE,
            text=True,
        )
        self._viewers.append(process)

        def shown():
            assert process.poll() is None, process.stderr.read()
            return self._windows() - others

        (window,) = wait_for(shown)
        self.xdotool("windowmove", window, 0, 0, "windowfocus", window)
        return process, window

    def _windows(self):
        return set(self.xdotool("search", "--name", "TerrainView - ").split())

    def title(self, window):
        return self.xdotool("getwindowname", window)

    def grab(self, box=None):
        return np.asarray(ImageGrab.grab(box, xdisplay=self.display), float)

    def close(self):
        for process in self._viewers:
            process.kill()
            process.communicate()
        self._server.terminate()
        self._server.wait()
