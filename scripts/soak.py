"""Use the real window at random for a long time, and check that nothing breaks or grows.

    python scripts/soak.py [--minutes 20] [--seed 1] [--size 960x540]

It needs a display (`xvfb-run -a` gives one), and writes only in a temporary folder.
"""

import argparse
import contextlib
import gc
import os
import random
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import psutil

from terrainview import Scene, presets
from terrainview.cli import options
from terrainview.live.software.loop import SoftwareLoop
from terrainview.render.frame.images import Picture
from terrainview.settings import keys
from terrainview.settings.describe import walk
from terrainview.viewer.app import Folders
from terrainview.viewer.session import OPENING
from terrainview.viewer.ui.slider import Track
from terrainview.viewer.window import Window

GL_KINDS = ("Texture", "Buffer", "Framebuffer", "Renderbuffer", "VertexArray", "Program")
# What may be added between the middle third of a run and its last: caches that are still filling.
ALLOWED_GROWTH = {"MB": 100, "VertexArray": 40, "Program": 40}
ALLOWED_OBJECTS = 24
SPARE_NAMES = 2000


class User:
    """Sends the window the events that a restless person would."""

    def __init__(self, window: Window, seed: int, size: tuple[int, int]) -> None:
        from pyglet.window import key

        self.window, self.app, self.size, self.key = window, window.app, size, key
        self.random = random.Random(seed)
        self.fault = ""
        pipeline: Any = self.app.pipeline
        pipeline.draw = partial(self.checked, pipeline.draw)
        if isinstance(display := self.app.picture.display, SoftwareLoop):
            painter: Any = display.painter
            painter._encode = partial(self.checked_key_frame, painter._encode)
        self.numbers = [(k, p) for k, p in walk(Scene) if p.kind in ("int", "float", "bool")]
        self.actions = [self.fly, self.look, self.poke, self.poke, self.poke, self.slide]
        self.actions += [self.slide, self.undo, self.resize, self.preset, self.drop, self.hotkey]

    def checked(self, draw: Callable[..., Any], *arguments: Any) -> Any:
        """Every picture, strip and sample that is drawn."""
        return self.check(draw(*arguments))

    def checked_key_frame(self, encode: Callable[..., Any], easel: Any, *more: Any) -> None:
        self.check(easel.source.result(Picture).picture.texture)
        encode(easel, *more)

    def check(self, texture: Any) -> Any:
        if not np.isfinite(np.frombuffer(texture.read(), np.float16)).all():
            self.fault = "a pixel is not finite"
        return texture

    def frames(self, count: int = 2) -> None:
        app = self.app
        for _ in range(count):
            self.window.step(longest_wait=0.02)
            if (error := app.ctx.error) != "GL_NO_ERROR":
                raise AssertionError(error)
            if self.fault or app.pipeline.programs.error:
                raise AssertionError(self.fault or app.pipeline.programs.error)

    def send(self, *event: Any) -> None:
        self.window.native.dispatch_event(*event)

    def press(self, symbol: int, modifiers: int = 0, frames: int = 2) -> None:
        self.send("on_key_press", symbol, modifiers)
        self.frames(frames)
        self.send("on_key_release", symbol, modifiers)
        self.frames()

    def drag(self, x: float, y: float, steps: int) -> None:
        self.send("on_mouse_press", x, y, 1, 0)
        for _ in range(steps):
            self.frames(1)
            x, y = x + self.random.uniform(-30, 30), y + self.random.uniform(-10, 10)
            self.send("on_mouse_drag", x, y, 0, 0, 1, 0)
        self.send("on_mouse_release", x, y, 1, 0)
        self.frames(4)
        while self.app.files.is_open:  # a click in there could overwrite a real file
            self.press(self.key.ESCAPE)

    def fly(self) -> None:
        self.send("on_mouse_scroll", 1, self.app.size[1] // 2, 0, self.random.randint(-3, 3))
        shift = self.random.choice((0, self.key.MOD_SHIFT))
        self.press(getattr(self.key, self.random.choice("WWWASDQE")), shift, frames=10)

    def look(self) -> None:
        x, y = (self.random.uniform(0, side) for side in self.app.size)
        for steps in self.random.choice(((6,), (0, 0))):
            self.drag(x, y, steps)

    def poke(self) -> None:
        """Scroll the panel, then click or drag whatever is there."""
        width, height = self.window.native.get_framebuffer_size()
        x, y = self.random.uniform(self.app.size[0], width), self.random.uniform(0, height)
        self.send("on_mouse_scroll", x, y, 0, self.random.randint(-3, 3))
        self.frames()
        self.drag(x, y, self.random.choice((0, 0, 4)))
        self.window.closing = False  # it may have been Quit

    def slide(self) -> None:
        """Set any number or switch, in sight or not, often to an end of its range."""
        key, declared = self.random.choice(self.numbers)
        key = key.replace(".N.", ".0.")
        with contextlib.suppress(LookupError, AttributeError, ValueError):  # no such entry here
            value = not keys.get(self.app.scene, key)
            track = Track(*declared.slider, declared.log, declared.kind == "int")
            share = self.random.uniform(-0.1, 1.1)
            number = 0.0 if declared.kind == "bool" else track.value(share)
            new = {"bool": value, "int": int(number), "float": number}[declared.kind]
            self.app.edit({key: new})
        self.app.wake()
        self.frames()

    def undo(self) -> None:
        for _ in range(self.random.randint(1, 3)):
            self.press(self.random.choice((self.key.Z, self.key.Y)), self.key.MOD_ACCEL)

    def hotkey(self) -> None:
        plain = [c.keys for c in self.app.commands if c.keys.isalnum() and c.keys != "F11"]
        self.press(getattr(self.key, self.random.choice(plain).upper()))

    def resize(self) -> None:
        odd = tuple(self.random.randint(1, side) for side in self.size)
        self.window.native.set_size(*self.random.choice(((1, 1), odd)))
        self.fly()
        self.window.native.set_size(*self.size)
        self.app.panel_shown = True
        self.frames()

    def preset(self, name: str = "") -> None:
        self.app.open(name or self.random.choice(presets()))
        self.wait()

    def drop(self) -> None:
        """A new heightmap, or a truncated one."""
        path = Path(f"map{self.random.randrange(8)}.npy").absolute()
        noise = np.random.default_rng(self.random.getrandbits(32)).normal(size=(129, 200))
        np.save(path, noise.cumsum(0).cumsum(1))
        if self.random.random() < 0.25:
            os.truncate(path, 500)
        self.send("on_file_drop", 0, 0, [str(path)])
        self.wait()

    def wait(self) -> None:
        self.frames()
        while self.app.jobs.busy(OPENING):
            self.frames(1)
        self.frames()


def census() -> dict[str, int]:
    """The memory in use, and the live GL objects as the driver counts them."""
    from pyglet import gl

    gc.collect()
    counts = {"MB": psutil.Process().memory_info().rss // 10**6}
    for kind in GL_KINDS:
        # A driver either reuses names, which keeps them low, or counts up to the next one.
        fresh = gl.GLuint(gl.glCreateProgram() if kind == "Program" else 0)
        if kind == "Program":
            gl.glDeleteProgram(fresh)
        else:
            getattr(gl, f"glGen{kind}s")(1, fresh)
            getattr(gl, f"glDelete{kind}s")(1, fresh)
        counts[kind] = sum(map(getattr(gl, f"glIs{kind}"), range(1, fresh.value + SPARE_NAMES)))
    return counts


def growth(samples: list[dict[str, int]]) -> list[str]:
    """What stands higher in the last third of the samples than in the middle third."""
    third = max(len(samples) // 3, 1)
    middle, last = samples[-2 * third : -third], samples[-third:]
    rises = {k: max(s[k] for s in last) - max(s[k] for s in middle) for k in samples[0]}
    limits = {kind: ALLOWED_GROWTH.get(kind, ALLOWED_OBJECTS) for kind in rises}
    return [f"{kind} grew by {rise}" for kind, rise in rises.items() if rise > limits[kind]]


def soak(user: User, seconds: float) -> list[dict[str, int]]:
    """Rounds of every action in a random order, each ending in the same place."""
    samples: list[dict[str, int]] = []
    end = time.monotonic() + seconds
    while time.monotonic() < end or len(samples) < 2:
        for action in user.random.sample(user.actions, len(user.actions)):
            action()
        user.preset("alpine")
        samples.append(census())
        print(f"round {len(samples)}, picture {user.app.picture.count}: {samples[-1]}", flush=True)
    return samples


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--minutes", type=float, default=20.0)
    parser.add_argument("--seed", type=int, default=1)
    options.add_size(parser, (960, 540))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        window = Window(arguments.size, Folders(Path(folder), Path(folder, "drafts")))
        # The window would take the driver's errors before `User.frames` sees them.
        with contextlib.closing(window), mock.patch("terrainview.viewer.window.raise_gl_error"):
            try:
                samples = soak(User(window, arguments.seed, arguments.size), arguments.minutes * 60)
            except Exception:
                descriptor, name = tempfile.mkstemp(".toml", "soak-")
                os.close(descriptor)
                window.app.scene.save(name)
                print(f"The scene is in {name}", file=sys.stderr)
                raise
    faults = growth(samples)
    print(f"At most {max(sample['MB'] for sample in samples)} MB at the end of a round.")
    print("; ".join(faults) or "No GL error, every pixel finite, memory and GL objects flat.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
