"""What a pass is. It declares what it reads and writes by the types of its `run` method."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from types import NoneType
from typing import Any, ClassVar, NamedTuple, TypeVar, get_args, get_type_hints

import moderngl
import msgspec

from terrainview.render.frame.frame import Frame
from terrainview.render.frame.resource import Inputs, Resource

R = TypeVar("R", bound=Resource)
G = TypeVar("G", bound=Inputs)

_GROUPS: defaultdict[type, set[type]] = defaultdict(set)  # that hold each kind of resource


class Pass:
    """One step of a frame.

    A subclass has a method `run(frame)` or `run(frame, inputs)`. The type of `inputs` lists the
    resources that it reads, and its return type those that it writes: one, or a tuple. It sees no
    others. One object serves every frame, so it is also the place for a cache.
    """

    timer: ClassVar[str | None] = None  # the name under which `terrainview bench` lists it
    divisible: ClassVar[bool] = False  # whether `run` keeps to `frame.part`; see sliced.py
    # Whether it reads no pixel that it writes, so that a scissor can cut it into upright bands.
    banded: ClassVar[bool] = False
    catching_up = False  # whether more frames of the same stream would still improve its work
    run: Any

    def __init__(self, ctx: moderngl.Context) -> None:
        self.ctx = ctx

    def wanted(self, frame: Frame) -> bool:
        """Whether this frame needs the pass."""
        return True

    def release(self) -> None:
        """Free what the pass made itself. Targets from `frame.target` are freed for it."""


class Read(NamedTuple):
    name: str
    kind: type[Resource] | type[Inputs]
    optional: bool


class Contract(NamedTuple):
    inputs: type[Inputs] | None
    writes: tuple[type[Resource], ...]

    @property
    def reads(self) -> list[Read]:
        return list(_resources(self.inputs)) if self.inputs else []


def contract_of(kind: type[Pass]) -> Contract:
    return _declared(kind.run)


@cache
def _declared(run: Any) -> Contract:
    hints = get_type_hints(run)
    return Contract(hints.get("inputs"), tuple(_members(hints["return"])))


def _members(hint: Any) -> Iterator[Any]:
    """The types in a tuple or a union, but for None."""
    for part in get_args(hint):
        yield from _members(part)
    if not get_args(hint) and hint is not NoneType:
        yield hint


def check_order(passes: Sequence[type[Pass]]) -> None:
    """Refuse a list in which a pass reads what none before it writes, or replaces it unread."""
    written: set[type] = set()
    for kind in passes:
        contract = contract_of(kind)
        later = {each for other in passes for each in contract_of(other).writes} - written
        for read in contract.reads:
            if read.kind not in written and (read.kind in later or not read.optional):
                raise TypeError(f"{kind.__name__} reads {read.kind.__name__} before it is written")
        for resource in written.intersection(contract.writes):
            if resource not in (read.kind for read in contract.reads):
                raise TypeError(f"{kind.__name__} overwrites {resource.__name__} unread")
        written.update(contract.writes)


class Results:
    """What the passes of one frame have written so far."""

    def __init__(self) -> None:
        self._held: dict[type, Any] = {}  # resources, and the groups that have been made of them

    def __getitem__(self, kind: type[R]) -> R:
        resource: R = self._held[kind]
        return resource

    def add(self, resource: Resource) -> None:
        kind = type(resource)
        if self._held.get(kind) is not resource:
            for group in _GROUPS[kind]:
                self._held.pop(group, None)
            self._held[kind] = resource

    def gather(self, kind: type[G]) -> G:
        """A pass's inputs. An optional one is None if its pass was not wanted in this frame."""
        held = self._held
        if kind not in held:
            for group in _groups_in(kind):
                self.gather(group)
            values = [
                held.get(read) if optional else held[read] for _, read, optional in _fields(kind)
            ]
            held[kind] = kind(*values)
        inputs: G = held[kind]
        return inputs


@cache
def _groups_in(kind: type[Inputs]) -> list[type[Inputs]]:
    """It also notes which resources the group is made of."""
    for read in _resources(kind):
        _GROUPS[read.kind].add(kind)
    return [read.kind for read in _fields(kind) if issubclass(read.kind, Inputs)]


@cache
def _fields(kind: type[Inputs]) -> tuple[Read, ...]:
    return tuple(
        Read(field.name, (get_args(field.type) or (field.type,))[0], bool(get_args(field.type)))
        for field in msgspec.structs.fields(kind)
    )


def _resources(kind: type[Inputs]) -> Iterator[Read]:
    for read in _fields(kind):
        yield from _resources(read.kind) if issubclass(read.kind, Inputs) else (read,)
