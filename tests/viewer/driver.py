"""The whole viewer, offscreen, worked through ImGui's input queue by the names of its widgets."""

import time

import pytest
from imgui_bundle import imgui

from terrainview.gpu.targets import release
from terrainview.live.clock import ModelClock
from terrainview.live.software.pace import Pace
from terrainview.viewer.panels import panel
from terrainview.viewer.viewer import Viewer

WIDGETS = (
    "button",
    "checkbox",
    "invisible_button",
    "collapsing_header",
    "tree_node_ex",
    "selectable",
    "menu_item",
    "begin_combo",
    "input_text",
    "input_text_with_hint",
    "color_button",
)


class Driver:
    """A widget's name is its pushed ids and its label, joined by "/". Any part of it will do."""

    def __init__(self, ctx, folders, monkeypatch, size):
        self.ctx, self.scale = ctx, 1.0
        self.clock = ModelClock(frame=0.009, warp=0.01)  # whole frames fit, and the tier stays
        self.widgets, self._ids, self.screen = {}, [], None
        for name in WIDGETS:
            monkeypatch.setattr(imgui, name, self._recording(getattr(imgui, name)))
        push, pop = imgui.push_id, imgui.pop_id
        monkeypatch.setattr(imgui, "push_id", lambda id: (self._ids.append(str(id)), push(id)))
        monkeypatch.setattr(imgui, "pop_id", lambda: (self._ids.pop(), pop()))
        monkeypatch.setattr(panel, "REFRESH_SECONDS", 0)  # every frame has its widgets
        self.viewer = Viewer(ctx, lambda: None, folders, self.clock)
        self.app, self.io = self.viewer.app, imgui.get_io()
        self.app.playing = False
        self.app.picture.display.scheduler.pace = Pace(0.0)
        self.io.config_mac_osx_behaviors = False
        self.resize(size)

    def _recording(self, widget):
        def record(label, *arguments, **options):
            corner = imgui.get_cursor_screen_pos()
            result = widget(label, *arguments, **options)
            low, high = imgui.get_item_rect_min(), imgui.get_item_rect_max()
            if imgui.is_item_visible() and abs(low.y - corner.y) < 8 * self.scale:
                self.widgets["/".join([*self._ids, label])] = (low.x, low.y, high.x, high.y)
            return result

        return record

    def resize(self, size):
        old, self.screen = self.screen, self.ctx.framebuffer(self.ctx.texture(size, 4))
        self.screen.use()
        if old is not None:
            release(old, *old.color_attachments)

    def frames(self, count=1):
        for _ in range(count):
            self.widgets, self._ids = {}, []
            self.viewer.housekeep()
            self.viewer.frame(self.screen, self.screen.size, self.scale)
            self.clock.pause(0.005)

    def until(self, condition, seconds=60):
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, "the viewer never got there"
            self.frames()

    def settle(self):
        """Run until the jobs are done and the viewer would go to sleep."""
        self.frames(2)
        self.until(lambda: not (self.app.jobs.running or self.app.frames_wanted))

    def find(self, name):
        found = [key for key in self.widgets if name in key]
        found = [key for key in found if key.partition("##")[0] == name] or found
        assert found, f"no {name!r} among {list(self.widgets)}"
        return self.widgets[found[0]]

    def point(self, target, share=0.5):
        """Move to a widget, `share` of the way across it, or to a pixel."""
        if isinstance(target, str):
            left, top, right, bottom = self.find(target)
            target = (left + share * (right - left), (top + bottom) / 2)
        self.io.add_mouse_pos_event(*target)
        self.frames()

    def press(self, down, button=0):
        self.io.add_mouse_button_event(button, down)
        self.frames()

    def click(self, target, share=0.5, button=0):
        self.point(target, share)
        self.press(True, button)
        self.press(False, button)
        self.frames(2)

    def double_click(self, target):
        self.point(target)
        with pytest.MonkeyPatch.context() as patch:  # as quick as a hand, however slow the frames
            now = time.perf_counter()
            patch.setattr(time, "perf_counter", lambda: now)
            for down in (True, False, True, False):
                self.press(down)

    def drag(self, target, *shares):
        self.point(target, shares[0])
        self.press(True)
        for share in shares[1:]:
            self.point(target, share)
        self.press(False)

    def key(self, *names, frames=1):
        """Hold keys together, such as `key("mod_ctrl", "z")`."""
        for down in (True, False):
            for name in names:
                self.io.add_key_event(getattr(imgui.Key, name), down)
            self.frames(frames if down else 2)

    def type(self, text):
        self.io.add_input_characters_utf8(text)
        self.frames(2)
        self.key("enter")

    def errors(self):
        return [notice.text for notice in self.app.notices.shown if notice.is_error]

    def release(self):
        self.viewer.release()
        release(self.screen, *self.screen.color_attachments)
