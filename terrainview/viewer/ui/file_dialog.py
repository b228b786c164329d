"""A file chooser drawn with ImGui: it needs no desktop helper and never blocks the window."""

import os
import string
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from imgui_bundle import ImVec2, imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.viewer.jobs import Jobs
from terrainview.viewer.notices import Notices
from terrainview.viewer.ui import theme, widgets
from terrainview.viewer.ui.theme import em

_ENTER = imgui.InputTextFlags_.enter_returns_true | imgui.InputTextFlags_.auto_select_all
_LISTED_SUFFIXES = 14


@dataclass(frozen=True)
class _Request:
    title: str
    suffixes: tuple[str, ...]
    chosen: Callable[[Path], object]
    saving: bool
    folders: bool = False  # whether the folder on show can be chosen


def _listing(folder: Path, suffixes: tuple[str, ...]) -> list[tuple[str, bool]] | str:
    """Names and whether each is a folder, folders first; or why they cannot be read."""
    try:
        with os.scandir(folder) as found:
            entries = [(entry.name, os.path.isdir(entry)) for entry in found]  # noqa: PTH112
    except OSError as error:
        return f"{error.strerror}."
    wanted = (
        (name, is_folder)
        for name, is_folder in entries
        if name[0] != "." and (is_folder or name.lower().endswith(suffixes or ""))
    )
    return sorted(wanted, key=lambda entry: (not entry[1], entry[0].casefold()))


def _places() -> dict[str, Path]:
    places = {"Working folder": Path.cwd(), "Home": Path.home()}
    places |= {name: Path.home() / name for name in ("Desktop", "Documents", "Downloads")}
    if sys.platform == "win32":
        places |= {f"{letter}:": Path(f"{letter}:/") for letter in string.ascii_uppercase[2:]}
    return {name: path for name, path in places.items() if os.path.isdir(path)}  # noqa: PTH112


class FileDialog:
    def __init__(self, jobs: Jobs, notices: Notices) -> None:
        self.folder = Path.cwd()
        self._jobs, self._notices = jobs, notices
        self._request: _Request | None = None
        self._entries: list[tuple[str, bool]] = []
        self._places: dict[str, Path] = {}
        self._name = self._problem = ""
        self._replacing: Path | None = None  # an existing file that the user has been warned of
        self._focus = False

    @property
    def is_open(self) -> bool:
        return self._request is not None

    def ask_open(
        self,
        title: str,
        suffixes: Sequence[str],
        chosen: Callable[[Path], object],
        *,
        folders: bool = False,
    ) -> None:
        """Ask for an existing file. Suffixes are lower case, with the dot; none shows all."""
        self._ask(_Request(title, tuple(suffixes), chosen, saving=False, folders=folders), "")

    def ask_save(
        self, title: str, suffixes: Sequence[str], name: str, chosen: Callable[[Path], object]
    ) -> None:
        """Ask for a name to write. One with none of the suffixes gets the first."""
        self._ask(_Request(title, tuple(suffixes), chosen, saving=True), name)

    def _ask(self, request: _Request, name: str) -> None:
        self._request, self._name = request, name
        self._jobs.start("", lambda _: _places(), lambda places: self._places.update(places))
        self._enter(self.folder)

    def _enter(self, folder: Path) -> None:
        def show(listing: list[tuple[str, bool]] | str) -> None:
            if isinstance(listing, str):
                self._problem = listing
            else:
                self._entries = listing

        suffixes = self._request.suffixes if self._request else ()
        self.folder = Path(os.path.normpath(folder))
        self._entries, self._problem, self._replacing, self._focus = [], "", None, True
        self._jobs.start("", lambda _: _listing(folder, suffixes), show, key=self)

    def draw(self) -> None:
        request = self._request
        if request is None:
            return
        title, room = f"{widgets.literal(request.title)}###files", imgui.get_io().display_size
        if not imgui.is_popup_open(title):
            imgui.open_popup(title)
        imgui.set_next_window_size(ImVec2(min(em(44), room.x), min(em(30), room.y)))
        imgui.set_next_window_pos(room * 0.5, imgui.Cond_.always, ImVec2(0.5, 0.5))
        flags = imgui.WindowFlags_.no_resize | imgui.WindowFlags_.no_move
        if not imgui.begin_popup_modal(title, None, flags)[0]:
            return
        cancelled = imgui.is_key_pressed(imgui.Key.escape)
        whole_folder = self._address(request)
        accepted = self._browser()
        accepted |= self._name_row(request)
        imgui.same_line()
        cancelled |= widgets.button("Cancel", width=em(5))
        path = self._resolve(request) if accepted and not cancelled else None
        path = self.folder if whole_folder else path
        more = ["and more"] * (len(request.suffixes) > _LISTED_SUFFIXES)
        kinds = "  ".join([*request.suffixes[:_LISTED_SUFFIXES], *more])
        widgets.note(self._problem or kinds, theme.WARNING if self._problem else theme.MUTED)
        if cancelled or path is not None:
            self._request = None
            imgui.close_current_popup()
        imgui.end_popup()
        if path is not None:
            self.folder = path.parent
            with self._notices.catching():
                request.chosen(path)

    def _address(self, request: _Request) -> bool:
        """True if the folder itself is chosen."""
        if widgets.button(icons.ICON_FA_ARROW_UP, "The folder above"):
            self._enter(self.folder.parent)
        imgui.same_line()
        imgui.set_next_item_width(-em(8.5) if request.folders else -1)
        entered, text = imgui.input_text("##folder", widgets.printable(str(self.folder)), _ENTER)
        if entered:
            self._enter(self._typed(text))
        if not request.folders:
            return False
        imgui.same_line()
        return widgets.button("Open this folder", "Open all of its tiles as one map.", width=-1)

    def _browser(self) -> bool:
        """The places and the files. True if a file was double-clicked."""
        height, accepted = -(imgui.get_frame_height_with_spacing() + em(2.2)), False
        imgui.begin_child("places", ImVec2(em(8.5), height))
        for name, place in self._places.items():
            if imgui.selectable(name, place == self.folder)[0]:
                self._enter(place)
        imgui.end_child()
        imgui.same_line()
        imgui.begin_child("files", ImVec2(0, height), imgui.ChildFlags_.borders)
        entries, clipper = self._entries, imgui.ListClipper()
        clipper.begin(len(entries))
        while clipper.step():
            for name, is_folder in entries[clipper.display_start : clipper.display_end]:
                accepted |= self._entry(name, is_folder)
        if not entries and not self._jobs.busy(self):
            widgets.note("Nothing here of these kinds.")
        imgui.end_child()
        return accepted

    def _entry(self, name: str, is_folder: bool) -> bool:
        icon = icons.ICON_FA_FOLDER if is_folder else icons.ICON_FA_FILE
        flags = imgui.SelectableFlags_.allow_double_click
        flags |= imgui.SelectableFlags_.no_auto_close_popups
        if not imgui.selectable(f"{icon}  {widgets.literal(name)}", name == self._name, flags)[0]:
            return False
        twice = imgui.is_mouse_double_clicked(0)
        if not is_folder:
            self._name, self._problem, self._replacing = name, "", None
        elif twice:
            self._enter(self.folder / name)
        return twice and not is_folder

    def _name_row(self, request: _Request) -> bool:
        if self._focus and not imgui.is_any_mouse_down():
            imgui.set_keyboard_focus_here()
            self._focus = False
        imgui.set_next_item_width(-em(11))
        shown = widgets.printable(self._name)
        entered, text = imgui.input_text_with_hint("##name", "A name, or a path", shown, _ENTER)
        if text != shown:
            self._name, self._problem, self._replacing = text, "", None
        imgui.same_line()
        action = "Replace" if self._replacing else "Save" if request.saving else "Open"
        return widgets.button(action, width=em(5), enabled=bool(self._name), lit=True) or entered

    def _typed(self, text: str) -> Path:
        return self.folder / os.path.expanduser(text.strip().strip('"'))  # noqa: PTH111

    def _resolve(self, request: _Request) -> Path | None:
        """The file that the name box means, or None with the reason on show."""
        path, self._focus = self._typed(self._name), True
        try:
            if path.is_dir():
                self._name = ""
                self._enter(path)
                return None
            if request.saving and not path.name.lower().endswith(request.suffixes or ""):
                path = path.with_name(path.name + request.suffixes[0])
            if not path.parent.is_dir():
                self._problem = f"There is no folder {path.parent}."
            elif not request.saving and not path.exists():
                self._problem = f"There is no file {path}."
            elif request.saving and path.exists() and path != self._replacing:
                self._problem, self._replacing = f"{path.name} exists. Replace it?", path
            else:
                return path
        except OSError as error:
            self._problem = f"{error.strerror}."
        return None
