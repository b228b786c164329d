"""A cache of one thing, for whatever a pass keeps from frame to frame."""

from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")


class Memo(Generic[T]):
    def __init__(self) -> None:
        self._kept: tuple[object, T] | None = None

    def of(self, key: object, make: Callable[[], T]) -> T:
        """What `make` gave, if the key equals the last one; and else what it gives now. A `make`
        that fails may have spoilt the old result, so that is forgotten first."""
        if self._kept is None or self._kept[0] != key:
            self._kept = None
            self._kept = (key, make())
        return self._kept[1]
