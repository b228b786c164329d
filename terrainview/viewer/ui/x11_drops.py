"""Mends two crashes in pyglet 2.1's handling of drops on X11."""

from typing import Any


def patch(window: Any) -> None:
    if not hasattr(window, "_xdnd_atoms"):  # another platform
        return
    enter, drop = window._event_drag_enter, window._event_drag_drop

    def entered(event: Any) -> None:
        source, flags, *kinds = event.xclient.data.l
        if flags & 1:
            enter(event)
            return
        # Up to three kinds come in the message itself, which pyglet fails to read.
        files = window._xdnd_atoms["text/uri-list"]
        window._xdnd_source, window._xdnd_version = source, flags >> 24
        window._xdnd_format = files if files in kinds else None

    def dropped(event: Any) -> None:
        if window._xdnd_format:  # pyglet fails to decline anything but files
            drop(event)

    window._event_drag_enter, window._event_drag_drop = entered, dropped
