"""A private X display, and the real viewer on it, driven by xdotool."""

import os
import subprocess
import sys
import time
from contextlib import closing, suppress

import numpy as np
from PIL import ImageGrab
from Xlib import X, Xatom
from Xlib.display import Display
from Xlib.error import XError
from Xlib.protocol.event import ClientMessage, SelectionNotify

from terrainview.scene.scene import Scene

SCREEN = (1280, 720)
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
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
        self._server = subprocess.Popen(
            ["Xvfb", "-displayfd", str(write), *screen], pass_fds=[write], **QUIET
        )
        os.close(write)
        with os.fdopen(read) as number:
            self.display = f":{number.readline().strip()}"
        self._viewers, self._manager = [], None

    @property
    def environment(self):
        return {**os.environ, "DISPLAY": self.display}

    def xdotool(self, *words):
        command = ["xdotool", *map(str, words)]
        done = subprocess.run(command, env=self.environment, capture_output=True, timeout=60)
        return done.stdout.decode().strip()

    def start_window_manager(self):
        self._manager = subprocess.Popen(["openbox"], env=self.environment, **QUIET)
        with closing(Display(self.display)) as x:
            running = x.intern_atom("_NET_SUPPORTING_WM_CHECK")
            wait_for(lambda: x.screen().root.get_full_property(running, X.AnyPropertyType))

    def set_dpi(self, dpi):
        with closing(Display(self.display)) as x:
            setting = f"Xft.dpi:\t{dpi}\n".encode()
            x.screen().root.change_property(Xatom.RESOURCE_MANAGER, Xatom.STRING, 8, setting)
            x.sync()

    def box(self, window):
        """Left, top, right and bottom of a window's inside; one pixel if it is gone."""
        with closing(Display(self.display)) as x, suppress(XError):
            found = x.create_resource_object("window", int(window))
            size, at = found.get_geometry(), x.screen().root.translate_coords(found, 0, 0)
            return at.x, at.y, at.x + size.width, at.y + size.height
        return 0, 0, 1, 1

    def drag(self, start, end):
        middle = [(a + b) // 2 for a, b in zip(start, end, strict=True)]
        moves = ["mousemove", *middle, "sleep", 0.1, "mousemove", *end]
        self.xdotool("mousemove", *start, "mousedown", 1, "sleep", 0.1, *moves, "mouseup", 1)

    def saved(self, file):
        """The viewer's scene, by way of Ctrl+S."""
        before = file.stat().st_mtime_ns
        self.xdotool("key", "ctrl+s")
        wait_for(lambda: file.stat().st_mtime_ns != before)
        return Scene.load(file)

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
        self.xdotool(
            "windowmove", window, 0, 0, "windowactivate" if self._manager else "windowfocus", window
        )
        return process, window

    def _windows(self):
        return set(self.xdotool("search", "--name", "TerrainView - ").split())

    def title(self, window):
        return self.xdotool("getwindowname", window)

    def drop(self, window, path, kinds):
        """Drop a file as a file manager does, by the XDND protocol, offering these MIME types."""
        with closing(Display(self.display)) as x:
            atom, target = x.intern_atom, x.create_resource_object("window", int(window))
            source = x.screen().root.create_window(0, 0, 1, 1, 0, X.CopyFromParent)
            source.set_selection_owner(atom("XdndSelection"), X.CurrentTime)
            offered = [atom(kind) for kind in kinds]
            if len(offered) > 3:
                source.change_property(atom("XdndTypeList"), Xatom.ATOM, 32, offered)
            for name, *data in (
                ("XdndEnter", 5 << 24 | (len(offered) > 3), *[*offered, 0, 0][:3]),
                ("XdndPosition", 0, 100 << 16 | 100, X.CurrentTime, atom("XdndActionCopy")),
                ("XdndDrop", 0, X.CurrentTime, 0, 0),
            ):
                words = (32, [source.id, *data])
                target.send_event(ClientMessage(window=target, client_type=atom(name), data=words))
            x.sync()
            if "text/uri-list" not in kinds:
                return

            def request():
                event = x.next_event() if x.pending_events() else None
                return event if event and event.type == X.SelectionRequest else None

            asked = wait_for(request)
            uris = f"{path.as_uri()}\r\n".encode()
            asked.requestor.change_property(asked.property, asked.target, 8, uris)
            names = ("time", "requestor", "selection", "target", "property")
            asked.requestor.send_event(SelectionNotify(**{n: getattr(asked, n) for n in names}))
            x.sync()

    def grab(self, box=None):
        return np.asarray(ImageGrab.grab(box, xdisplay=self.display), float)

    def close(self):
        for process in self._viewers:
            process.kill()
            print(process.communicate()[1], file=sys.stderr)
        for process in filter(None, (self._manager, self._server)):
            process.terminate()
            process.wait()
