"""Cards over the picture: faults, offers of unsaved work, jobs and notices."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from imgui_bundle import ImVec2, ImVec4, imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from terrainview.viewer.app import App
from terrainview.viewer.jobs import Job
from terrainview.viewer.ui import theme, widgets
from terrainview.viewer.ui.theme import em, packed

_WIDTH = 30.0  # font heights
_LONGEST = 900  # letters of a message that are shown
_PATIENCE = 0.25  # seconds before a job gets a progress bar


class _Column:
    """Stacks cards upwards from the picture's foot."""

    def __init__(self, size: tuple[int, int]) -> None:
        self._width = max(min(em(_WIDTH), size[0] - em(1)), em(8))
        self._bottom = size[1] - em(2.7)
        self._count = 0

    @contextmanager
    def card(self, text: str, color: ImVec4 = theme.TEXT) -> Iterator[None]:
        self._count += 1
        widgets.begin_overlay(f"card {self._count}", (em(0.5), self._bottom), (0, 1), 0.94)
        imgui.align_text_to_frame_padding()
        imgui.push_text_wrap_pos(self._width - em(2.5))
        widgets.colored(text if len(text) < _LONGEST else f"{text[:_LONGEST]}…", color)
        imgui.pop_text_wrap_pos()
        yield
        self._bottom -= imgui.get_window_height() + em(0.35)
        imgui.end()


def draw(app: App) -> None:
    column = _Column(app.size)
    for job in app.jobs.running:
        if job.title and not job.cancelled and time.perf_counter() - job.started > _PATIENCE:
            with column.card(job.title):
                _progress(job)
    for notice in app.notices.shown:
        with column.card(notice.text, theme.ERROR if notice.is_error else theme.TEXT):
            imgui.same_line()
            if widgets.icon_button(icons.ICON_FA_XMARK, ""):
                app.notices.dismiss(notice)
    _offer(app, column)
    for key, path in app.missing.items():
        text = f"{path} is missing, so the scene is drawn without it. Its settings are kept."
        with column.card(text, theme.WARNING):
            if widgets.button("Find it…"):
                app.files.ask_open("Find the file", (), partial(_relink, app, key))
            imgui.same_line()
            if widgets.button("Do without"):
                app.edit({key: ""})
    _patterns(app, column)
    for fault in app.faults:
        with column.card(fault, theme.ERROR):
            widgets.note("The picture is the last good one.")
    # On top, so that its coming and going moves no button from under the pointer.
    if (warmer := app.picture.warmer) and warmer.waiting:
        with column.card("Compiling shaders"):
            imgui.progress_bar(warmer.progress, ImVec2(em(14), 0))


def announce(app: App, text: str) -> None:
    """A line in the middle of the picture, for this frame alone."""
    text, draw = widgets.printable(text), imgui.get_background_draw_list()
    size, margin = imgui.calc_text_size(text), ImVec2(em(1), em(0.6))
    corner = (ImVec2(*app.size) - size) * 0.5
    draw.add_rect_filled(corner - margin, corner + size + margin, packed(theme.PANEL), em(0.4))
    draw.add_text(corner, packed(theme.TEXT), text)


def _patterns(app: App, column: _Column) -> None:
    for watched in app.patterns.in_use:
        if watched.question and not watched.dismissed:
            with column.card(watched.question.format(path=watched.path), theme.WARNING):
                if widgets.button("Run it##asked"):
                    app.patterns.run_anyway(watched)
                imgui.same_line()
                watched.dismissed = widgets.button(
                    "Not now", "The Pattern section can run it later."
                )
    invalid, samples = app.patterns.invalid
    if invalid:
        text = f"The pattern is NaN or infinite in {invalid:,} of {samples:,} samples."
        with column.card(text, theme.WARNING):
            widgets.note("They are painted magenta.")


def _relink(app: App, key: str, path: Path) -> None:
    app.edit_after_reading({key: str(path)})


def _progress(job: Job) -> None:
    # A negative fraction makes ImGui draw a bar that runs to and fro.
    fraction = -imgui.get_time() if job.fraction is None else job.fraction
    imgui.progress_bar(fraction, ImVec2(em(14), 0))
    imgui.same_line()
    if widgets.button("Cancel"):
        job.cancel()


def _offer(app: App, column: _Column) -> None:
    offers = app.autosave.offers
    if not offers:
        return
    file, draft = next(iter(offers.items()))
    when = time.strftime("%d %b, %H:%M", time.localtime(draft.written))
    more = f" ({len(offers) - 1} more after this)" if len(offers) > 1 else ""
    with column.card(f"There is unsaved work on {draft.name}, from {when}.{more}"):
        if widgets.button("Restore", lit=True):
            app.autosave.restore(file)
        imgui.same_line()
        if widgets.button("Discard", "Delete it for good."):
            app.autosave.discard(file)
        imgui.same_line()
        if widgets.button("Later", "Offer it again at the next start."):
            offers.clear()
        if more:
            imgui.same_line()
            if widgets.button("Discard all"):
                for other in list(offers):
                    app.autosave.discard(other)
