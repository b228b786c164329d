"""The vocabulary in which parameters are declared.

A parameter is a field of a `Section`, annotated with `number`, `items` or `about`. Validation,
widgets, tooltips, `--set` and the reference page all read that one declaration.
"""

from typing import Annotated, Literal, TypeAlias

import msgspec
from msgspec import Meta

WORLD_LIMIT = 1e9  # metres from the origin; float64 still resolves 0.1 µm there


class Section(msgspec.Struct, frozen=True, forbid_unknown_fields=True, cache_hash=True):
    """An immutable, hashable group of parameters."""


def number(
    low: float,
    high: float,
    help: str,
    unit: str = "",
    *,
    log: bool = False,
    slider: tuple[float, float] | None = None,
) -> Meta:
    """A number from `low` to `high`. `slider` is the part of that range worth dragging over."""
    return Meta(
        ge=low, le=high, description=help, extra={"unit": unit, "log": log, "slider": slider}
    )


def items(fewest: int, most: int, help: str) -> Meta:
    """A list of sections or values."""
    return Meta(min_length=fewest, max_length=most, description=help)


def about(help: str, unit: str = "", *, kind: Literal["", "color", "path"] = "") -> Meta:
    """A switch, choice, text or vector. A path is absolute in memory and relative in a file."""
    return Meta(description=help, extra={"unit": unit, "kind": kind})


Share: TypeAlias = Annotated[float, Meta(ge=0, le=1)]
Coordinate: TypeAlias = Annotated[float, Meta(ge=-WORLD_LIMIT, le=WORLD_LIMIT)]
Rgb: TypeAlias = tuple[Share, Share, Share]  # sRGB-encoded
Position: TypeAlias = tuple[Coordinate, Coordinate, Coordinate]
Seed: TypeAlias = Annotated[int, number(0, 2**32 - 1, "Picks one of the random patterns.")]
Name: TypeAlias = Annotated[str, Meta(max_length=80, description="Shown in the panel.")]
