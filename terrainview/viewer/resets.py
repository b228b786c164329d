"""What a control resets to: its value in the scene as it was opened."""

import operator
from typing import Any

import msgspec

from terrainview.scene.scene import Scene
from terrainview.settings.describe import parameter


def earlier_value(earlier: Scene, present: Scene, key: str) -> Any:
    """What a key of the present scene was earlier; its default if there was no such entry."""
    then: Any = earlier
    now: Any = present
    for part in key.split("."):
        if then is None or then == ():
            return parameter(Scene, key).default
        if isinstance(now, tuple):
            then, now = _matching_entry(then, now, int(part)), now[int(part)]
        else:
            then, now = getattr(then, part), getattr(now, part)
    return then


def _matching_entry(then: tuple[Any, ...], now: tuple[Any, ...], index: int) -> Any:
    """The earlier entry most like this one, since entries are added, removed and moved."""
    entry, same_place = now[index], then[min(index, len(then) - 1)]
    if not isinstance(entry, msgspec.Struct) or entry == same_place:
        return same_place
    moved = any(new != old and new in then for new, old in zip(now, then, strict=False))
    if len(then) == len(now) and not moved:
        return same_place
    values = msgspec.structs.astuple(entry)
    return max(then, key=lambda old: sum(map(operator.eq, values, msgspec.structs.astuple(old))))
