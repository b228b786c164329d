"""Every loop has a counted bound. llvmpipe ends an endless loop by itself, but a GPU hangs.

A loop passes if one term of its condition compares a counter, which only the loop's head steps,
with a bound. The bound and the counter's start must be made of constants and uniforms, or be held
to them by `min`, `max` or `clamp`, so that no value of a pixel, not even NaN, can prolong the loop.
"""

import ast
import re

import pytest

from terrainview.files import SHADERS
from terrainview.glsl.tokens import without_comments
from terrainview.gpu.sources import shader_files

TEXTS = {
    path.relative_to(SHADERS).as_posix(): without_comments(path.read_text("utf-8"))
    for path in shader_files(SHADERS)
}
UNIFORMS = {
    name
    for names in re.findall(r"\buniform \w+ ([\w, ]+);", " ".join(TEXTS.values()))
    for name in names.split(", ")
}


def closing(text, start):
    """Just past the bracket that closes the one at `start`."""
    depth = 0
    for index in range(start, len(text)):
        depth += (text[index] in "({") - (text[index] in ")}")
        if depth == 0:
            return index + 1
    raise AssertionError("a bracket stays open")


def loops(text):
    """Each loop's place, the code of its function up to its body, its head and its body."""
    tails = set()
    for word in re.finditer(r"\b(do|for|while)\b\s*", text):
        if word.start() in tails:
            continue
        start, end = word.end(), closing(text, word.end())
        if word[1] == "do":
            body, tail = text[start:end], text.index("while", end)
            tails.add(tail)
            start = text.index("(", tail)
            head, before = text[start + 1 : closing(text, start) - 1], text[: word.start()]
        else:
            head, rest = text[start + 1 : end - 1], text[end:].lstrip()
            body = rest[: closing(rest, 0) if rest[0] == "{" else rest.index(";")]
            before = text[:start] + (head.split(";")[0] + ";") * (word[1] == "for")
        yield text.count("\n", 0, word.start()) + 1, before.rpartition("\n}")[2], head, body


def is_written(name, code):
    return re.search(rf"(\+\+|--){name}\b|\b{name}(\.\w+)?\s*(\+\+|--|[-+*/]?=(?!=))", code)


def value_of(name, before):
    """The expression that was last given to a local, or None."""
    given = list(re.finditer(rf"\b{name} = ", before))
    if not given or is_written(name, rest := before[given[-1].end() :]):
        return None
    return re.split(r";|, \w+ = |, \w+;", rest)[0]


def is_limited(expression, before, holders):
    """Whether constants and uniforms limit it, on the side that the functions `holders` guard."""

    def limited(node):
        match node:
            case ast.Name(name) if (value := value_of(name, before)) and not name.isupper():
                return is_limited(value, before.rpartition(f"{name} = ")[0], holders)
            case ast.Name(name):
                return name.isupper() or name in UNIFORMS
            case ast.Call(ast.Name("clamp"), [_, low, high]):
                return limited(low) and limited(high)
            case ast.Call(ast.Name(function), arguments):
                return (any if function in holders else all)(map(limited, arguments))
            case ast.UnaryOp(ast.USub(), operand):
                return is_limited(ast.unparse(operand), before, {"min", "max"} - holders)
            case ast.IfExp(_, either, other):
                return limited(either) and limited(other)
        return all(map(limited, ast.iter_child_nodes(node)))

    if choice := re.fullmatch(r"[^?]*\?([^?:]*):([^?:]*)", expression):
        expression = f"{choice[1]} if 1 else {choice[2]}"
    try:
        return limited(ast.parse(" ".join(expression.split()), mode="eval").body)
    except SyntaxError:
        return False


def is_counted(before, head, body):
    _, condition, step = head.split(";") if ";" in head else ("", head, "")
    outermost = condition
    while (flatter := re.sub(r"\([^()]*\)", "", outermost)) != outermost:
        outermost = flatter
    for term in condition.split("&&") if "||" not in outermost else ():
        if match := re.fullmatch(r"\s*(\+\+)?(\w+) <=? (.*?)\s*", term, re.DOTALL):
            stepped, counter, bound = match.groups()
            start = value_of(counter, before)
            if (
                (stepped or f"{counter}++" in step)
                and not any(is_written(name, body) for name in re.findall(r"[a-z_]\w*", term))
                and is_limited(bound, before, {"min"})
                and start is not None
                and is_limited(start, before, {"max"})
            ):
                return True
    return False


def uncounted(text):
    return [line for line, *loop in loops(text) if not is_counted(*loop)]


def test_every_loop_has_a_counted_bound():
    assert sum(len(list(loops(text))) for text in TEXTS.values()) > 40
    faults = [f"{name}:{line}" for name, text in TEXTS.items() for line in uncounted(text)]
    assert not faults, f"{faults}: {__doc__}"


@pytest.mark.parametrize(
    "code",
    [
        "do { waiting *= 1.0 - pick; } while (dot(waiting, waiting) > 0.0);",
        "while (searching) { searching = step(); }",
        "for (;;) { if (done) break; }",
        "int i = 0; do { work(); } while (i < 4);",
        "int i = 0; do { work(); } while (++i < 4 || more);",
        "int i = 0; do { if (again) i = 0; } while (++i < 4);",
        "int count = int(range); for (int i = 0; i < count; i++) work();",
        "int count = max(int(range), 4); for (int i = 0; i < count; i++) work();",
        "int count = 4; for (int i = 0; i < count; i++) { count += more; }",
        "for (int i = int(range); i < 4; i++) work();",
        "for (int i = 0; i < 4; i++) { do { work(); } while (more); }",
    ],
)
def test_a_loop_that_may_not_end_is_found(code):
    assert uncounted(code) == [1]
