"""A uniform as a control: its type and default, and the range and help that its comment gives."""

import math
import re
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from terrainview.glsl.constants import components, scalar_of
from terrainview.settings.table import Value

# What the renderer feeds to a uniform that asks for it: the scene's time, or the camera's position.
Feed: TypeAlias = Literal["", "clock", "eye"]

_NUMBER = r"([-+]?(?:\d+(?:\.\d+|\.(?!\.))?|\.\d+)(?:[eE][-+]?\d+)?)f?"
_RANGES = (
    re.compile(
        rf"(?<![\w.])(?:range:?\s*)?[\[(]?{_NUMBER}\s*(?:\.\.\.?|…)\s*{_NUMBER}[\])]?", re.I
    ),
    re.compile(rf"^(?:range:?\s*)?[\[(]\s*{_NUMBER}\s*,\s*{_NUMBER}\s*[\])]", re.I),
    re.compile(rf"^(?:range:?\s*)?{_NUMBER}\s*(?:to|-)\s*{_NUMBER}(?=$|[\s,:;])", re.I),
)
_COLOR = re.compile(r"colou?r", re.I)
# The whole comment, or its head. "Time between two flashes" asks for nothing.
_ASKS = re.compile(
    r"(?:the )?(?:(?P<clock>clock|time)(?: in seconds)?|(?:eye|camera)(?:(?:'s)? position)?)"
    r"\s*(?:$|[:;,.(])",
    re.I,
)
_FED_TYPES: dict[Feed, tuple[str, ...]] = {"clock": ("float",), "eye": ("vec2", "vec3")}
_LONGEST_COMMENT = 400  # characters that are read
_LIMITS = {"i": (-(2**31), 2**31 - 1), "u": (0, 2**32 - 1)}
_FLOAT_LIMIT = 3e38


@dataclass(frozen=True)
class Control:
    name: str
    kind: str  # its GLSL type
    default: Value
    span: tuple[float, float] | None = None  # of each component, if the comment gives one
    is_color: bool = False
    help: str = ""
    has_default: bool = True  # whether the file gives one; else it is zero
    feed: Feed = ""

    @property
    def limits(self) -> tuple[float, float]:
        return self.span or self._type_limits

    @property
    def _type_limits(self) -> tuple[float, float]:
        return _LIMITS.get(self.kind[0], (-_FLOAT_LIMIT, _FLOAT_LIMIT))

    @property
    def allowed(self) -> str:
        """What it accepts, in words."""
        scalar, count = scalar_of(self.kind), components(self.kind)
        noun = {bool: "truth value", int: "whole number", float: "number"}[scalar]
        span = " from {:.12g} to {:.12g}".format(*self.span) if self.span else ""
        if count > 1:
            return f"a list of {count} {noun}s{span}"
        return "true or false" if scalar is bool else f"a {noun}{span}"

    def fitted(self, value: Value) -> Value | None:
        """The value as this type, or None. One number fills a vector, as in GLSL."""
        scalar, count = scalar_of(self.kind), components(self.kind)
        parts = value if isinstance(value, tuple) else (value,) * count
        low, high = (0, 1) if scalar is bool else self._type_limits
        if len(parts) != count or any(isinstance(p, bool) and scalar is not bool for p in parts):
            return None
        if not all(low <= part <= high and (scalar is float or part % 1 == 0) for part in parts):
            return None
        return value_of([scalar(part) for part in parts])

    def accepts(self, value: Value) -> bool:
        """Whether the value fits the type and lies in the range."""
        fitted, (low, high) = self.fitted(value), self.limits
        return fitted is not None and all(low <= part <= high for part in parts_of(fitted))


def parts_of(value: Value) -> tuple[float, ...]:
    return value if isinstance(value, tuple) else (value,)


def value_of(parts: list[Any]) -> Value:
    return tuple(parts) if len(parts) > 1 else parts[0]


def control_of(name: str, kind: str, default: Value | None, comment: str) -> Control:
    has_default = default is not None
    if default is None:
        default = value_of([scalar_of(kind)()] * components(kind))
    help, span, parts = comment[:_LONGEST_COMMENT], None, parts_of(default)
    found = next(filter(None, (pattern.search(help) for pattern in _RANGES)), None)
    if found and (span := span_of(kind, default, float(found[1]), float(found[2]))):
        help = f"{help[: found.start()].rstrip()} {help[found.end() :].lstrip()}"
    shares = all(0 <= part <= 1 for part in (*parts, *(span or ())))
    is_color = kind in ("vec3", "vec4") and shares and bool(_COLOR.search(f"{name} {help}"))
    if is_color:
        help = re.sub(r"(?i)^\s*\[?colou?r\b\]?(?! of\b)", "", help)
    feed = "" if span else _feed(kind, comment, has_default)
    help = help.strip(" ,:;-").lstrip(". ")
    return Control(name, kind, default, span, is_color, help, has_default, feed)


def span_of(kind: str, default: Value, *ends: float) -> tuple[float, float] | None:
    """The range between two ends, widened to hold the default."""
    low, high = sorted(ends)
    if scalar_of(kind) is int and math.isfinite(high - low):
        low, high = math.ceil(low), math.floor(high)
    if scalar_of(kind) is bool or not -_FLOAT_LIMIT <= low < high <= _FLOAT_LIMIT:
        return None
    return min(low, *parts_of(default)), max(high, *parts_of(default))


def _feed(kind: str, comment: str, has_default: bool) -> Feed:
    """With a default, `// time` and `// camera` only describe a slider."""
    asked = _ASKS.match(comment)
    if not asked or (has_default and asked[0].lower().rstrip(" :") not in _FED_TYPES):
        return ""
    feed: Feed = "clock" if asked["clock"] else "eye"
    return feed if kind in _FED_TYPES[feed] else ""
