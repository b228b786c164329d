"""Two rewrites of a shader for llvmpipe. Shaders are written plainly and know nothing of them.

Uniforms: the driver checks bounds on every read of one, for every eight pixels, at the cost of ten
multiplications, while a flat input costs one. So the uniforms of a full-screen pass ride through
`lib/screen.vert`, and those that find no room are at least read only once.

Loops: version 22 goes on computing a loop's values for pixels that have left it, and code after
the loop can pick those up. A loop with two exits keeps its results safe, so each `do` loop gets a
second exit that is never taken.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

_ROOM = 30 * 4  # components: llvmpipe has 32 vectors, and the screen pass needs two
_DECLARATION = re.compile(r"^uniform (float|int|i?vec[234]) ([\w, ]+);", re.MULTILINE)
NEVER = "never_set"  # a uniform that stays false, which the compiler cannot know
_MAIN = "void main() {"


@dataclass(frozen=True)
class Rewritten:
    """A rewritten shader, and the uniforms that it takes from the vertex shader, in order."""

    source: str
    names: tuple[str, ...]
    vectors: int

    def pack(self, uniforms: Mapping[str, Any]) -> list[float]:
        values: list[float] = []
        for name in self.names:
            value = uniforms[name]
            values += value if isinstance(value, tuple) else (value,)
        return values + [0.0] * (4 * self.vectors - len(values))


def rewrite(source: str, active: Collection[str], room: int = _ROOM) -> Rewritten:
    """Guard the loops, and turn the `active` uniforms into globals that `main` sets first."""
    types = {
        name: kind
        for kind, names in _DECLARATION.findall(source)
        for name in names.replace(" ", "").split(",")
        if name in active
    }
    relayed, setters, used = [], [f"{NEVER}_copy = {NEVER};"], 0
    for name, kind in types.items():
        count = int(kind[-1]) if kind[-1].isdigit() else 1
        if used + count <= room:
            parts = ", ".join(f"relayed[{i // 4}][{i % 4}]" for i in range(used, used + count))
            setters.append(f"{name}_copy = {kind}({parts});")
            relayed.append(name)
            used += count
        else:
            setters.append(f"{name}_copy = {name};")
    vectors = (used + 3) // 4

    def declare_copies(match: re.Match[str]) -> str:
        names = [name for name in match[2].replace(" ", "").split(",") if name in types]
        return match[0] + "".join(f" {match[1]} {name}_copy;" for name in names)

    if types:
        use = re.compile(rf"(?<![\w.])({'|'.join(types)})\b")
        lines = source.split("\n")
        source = "\n".join(
            line if line.startswith(("uniform ", "#")) else use.sub(r"\1_copy", line)
            for line in lines
        )
    source = _DECLARATION.sub(declare_copies, source)
    inputs = f"flat in vec4 relayed[{vectors}]; " if vectors else ""
    source = source.replace(_MAIN, f"{inputs}{_MAIN} {' '.join(setters)}")
    source = re.sub(r"\bdo \{", f"do {{ if ({NEVER}_copy) break;", source)
    source = source.replace("\n", f"\nuniform bool {NEVER}; bool {NEVER}_copy;\n", 1)
    return Rewritten(source, tuple(relayed), vectors)
