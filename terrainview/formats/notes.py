"""What the user is told about how a file was read."""

from typing import NamedTuple


class Note(NamedTuple):
    """Something guessed or changed on reading, and the `heightmap.` key that overrides it."""

    key: str
    text: str
