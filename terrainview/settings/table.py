"""Values under names that no section declares: those of the uniforms in a user's pattern."""

import re
from collections.abc import Mapping
from typing import Any, NoReturn, TypeAlias

Value: TypeAlias = float | tuple[float, ...]  # whole numbers and truth values included

NAME = re.compile(r"[A-Za-z_][A-Za-z_0-9]{0,199}")


class Values(dict[str, Value]):
    """An immutable, hashable table. Its entries also read as attributes."""

    def __init__(self, entries: Mapping[str, Value] | None = None) -> None:
        super().__init__(entries or {})

    def __getattr__(self, name: str) -> Value:
        if name not in self:
            raise AttributeError(f"{name} is not set; a uniform then has its file's default")
        return self[name]

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Values, (dict(self),)

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("a scene is immutable; use its `replace`")

    __setitem__ = __delitem__ = __ior__ = __setattr__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse
