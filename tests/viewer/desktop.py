"""A private X display, and the real viewer on it, driven by xdotool."""

import os
import subprocess
import sys
import time
from contextlib import closing

import numpy as np
from PIL import ImageGrab
from Xlib import X, Xatom
from Xlib.display import Display
from Xlib.protocol.event import ClientMessage, SelectionNotify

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
        self._server.terminate()
        self._server.wait()
