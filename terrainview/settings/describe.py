"""What the declarations say, in a form that widgets, messages and the reference page can read."""

import dataclasses
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from types import MappingProxyType, NoneType, UnionType
from typing import Annotated, Any, Literal, TypeAlias, Union, get_args, get_origin

import msgspec

from terrainview.settings.declare import Section
from terrainview.settings.table import Values

Kind: TypeAlias = Literal[
    "bool", "int", "float", "choice", "text", "path", "color", "vector", "section", "list", "table"
]

_SCALARS: dict[object, Kind] = {bool: "bool", int: "int", float: "float", str: "text"}


@dataclass(frozen=True)
class Parameter:
    """One declared field. A colour or vector has the range of its components."""

    name: str
    kind: Kind
    annotation: Any  # what msgspec validates against
    default: Any = None
    help: str = ""
    unit: str = ""
    optional: bool = False  # may be None, which a file says by leaving the key out
    low: float = float("-inf")
    high: float = float("inf")
    slider: tuple[float, float] = (float("-inf"), float("inf"))  # the range worth dragging over
    log: bool = False
    choices: tuple[Any, ...] = ()
    fewest: int = 0  # items of a list, components of a vector, characters of a text
    most: int | None = None
    section: type[Section] | None = None  # the class of a "section"
    item: "Parameter | None" = None  # one entry of a "list", "vector" or "color"

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize()


@cache
def parameters(section: type[Section]) -> Mapping[str, Parameter]:
    """The fields of a section by name, in the order of their declaration."""
    fields = msgspec.structs.fields(section)
    return MappingProxyType({f.name: _describe(f.name, f.type, f.default) for f in fields})


@cache
def parameter(section: type[Section], key: str) -> Parameter:
    """The declaration behind a dotted key, such as `materials.0.layers.2.size`, or KeyError."""
    found = whole(section)
    for part in key.split("."):
        if found.section is not None:
            found = parameters(found.section)[part]
        elif found.item is not None and part.isdecimal():
            found = found.item
        else:
            raise KeyError(key)
    return found


@cache
def whole(section: type[Section]) -> Parameter:
    """A section seen as one parameter."""
    return _describe("", section, section())


def walk(section: type[Section], prefix: str = "") -> Iterator[tuple[str, Parameter]]:
    """Every dotted key below a section, parents first. `N` stands for the index in a list."""
    for name, found in parameters(section).items():
        yield prefix + name, found
        if found.section is not None:
            yield from walk(found.section, f"{prefix}{name}.")
        elif found.item is not None and found.item.section is not None:
            yield from walk(found.item.section, f"{prefix}{name}.N.")


def _describe(name: str, annotation: Any, default: Any) -> Parameter:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        found = _describe(name, arguments[0], default)
        for meta in arguments[1:]:
            found = _annotate(found, meta)
        return dataclasses.replace(found, annotation=annotation)
    if origin in (Union, UnionType):
        (present,) = (member for member in arguments if member is not NoneType)
        return dataclasses.replace(_describe(name, present, default), optional=True)
    if origin is Literal:
        return Parameter(name, "choice", annotation, default, choices=arguments)
    if origin is tuple:
        return _describe_tuple(name, annotation, default)
    if annotation in _SCALARS:
        value = float(default) if annotation is float and default is not None else default
        return Parameter(name, _SCALARS[annotation], annotation, value)
    if annotation is Values:
        return Parameter(name, "table", annotation, default)
    if issubclass(annotation, Section):
        summary = (annotation.__doc__ or "").partition("\n")[0]
        return Parameter(name, "section", annotation, default, summary, section=annotation)
    raise TypeError(f"{name}: {annotation} is not a type that a parameter can have")


def _describe_tuple(name: str, annotation: Any, default: Any) -> Parameter:
    arguments = get_args(annotation)
    item = _describe(name, arguments[0], None)
    if item.section is not None:
        item = dataclasses.replace(item, default=item.section())
    elif default is not None:
        default = msgspec.convert(default, annotation)  # (0, 0) declared for floats
    if arguments[-1] is Ellipsis:
        return Parameter(name, "list", annotation, default, item=item)
    is_color = len(arguments) == 3 and (item.low, item.high) == (0, 1)
    return dataclasses.replace(
        item,
        kind="color" if is_color else "vector",
        annotation=annotation,
        default=default,
        fewest=len(arguments),
        most=len(arguments),
        item=item,
    )


def _annotate(found: Parameter, meta: msgspec.Meta) -> Parameter:
    extra = meta.extra or {}
    declared: dict[str, Any] = {
        "help": meta.description,
        "low": meta.ge,
        "high": meta.le,
        "fewest": meta.min_length,
        "most": meta.max_length,
        "unit": extra.get("unit"),
        "log": extra.get("log"),
        "kind": extra.get("kind") or None,
    }
    found = dataclasses.replace(found, **{k: v for k, v in declared.items() if v is not None})
    return dataclasses.replace(found, slider=extra.get("slider") or (found.low, found.high))
