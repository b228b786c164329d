"""Replacing several files, all of them or none."""

import os
import secrets
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from terrainview.files import rename_over, replacing


def write_together(writers: Mapping[Path, Callable[[Path], object]]) -> None:
    """Have each writer fill a temporary file, and only then put them all in place."""
    targets = [path.resolve() for path in writers]
    set_aside: dict[Path, Path | None] = {}  # each target's old file, until all are in place
    try:
        with ExitStack() as stack:
            for target, write in zip(targets, writers.values(), strict=True):
                write(stack.enter_context(replacing(target)))
            for target in targets:
                set_aside[target] = _keep_old(target)
    except BaseException as error:
        for target, old in set_aside.items():
            with suppress(OSError):
                if old is None:
                    target.unlink(missing_ok=True)
                else:
                    rename_over(old, target)
                    old.unlink(missing_ok=True)  # renaming one link over its twin leaves both
        # Each `replacing` puts its own file's name on an error; the innermost name is the true one.
        while isinstance(cause := error.__cause__, OSError) and cause.filename in map(str, targets):
            error = cause
        raise error from error.__cause__
    for old in filter(None, set_aside.values()):
        old.unlink()


def _keep_old(target: Path) -> Path | None:
    if not target.exists():
        return None
    old = target.with_name(f".{secrets.token_hex(6)}.old")
    try:
        os.link(target, old)
    except OSError:  # a file system without links
        target.rename(old)
    return old
