"""Where shipped data lives, and how files are replaced safely."""

import os
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = not (_PACKAGE / "data").is_dir()
_DATA = _PACKAGE.parent if IN_CHECKOUT else _PACKAGE / "data"
SHADERS = _DATA / "shaders"
ASSETS = _DATA / "assets"

_WINDOWS = os.name == "nt"
_RETRY_DELAYS = (0.01, 0.04, 0.15, 0.3)  # seconds


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary name with the same suffix, and rename it to `path` on success."""
    path = path.resolve()  # write through a symbolic link, not over it
    temporary = path.with_name(f".{secrets.token_hex(6)}.part{path.suffix}")
    try:
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        rename_over(temporary, path)
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def rename_over(source: Path, target: Path) -> None:
    """Windows refuses while a program has either file open, as virus scanners briefly do."""
    for delay in _RETRY_DELAYS if _WINDOWS else ():
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(delay)
    try:
        source.replace(target)
    except PermissionError as error:
        if not _WINDOWS:
            raise
        cause = "is open in another program, or read-only; close it there, or choose another name"
        raise PermissionError(error.errno, cause, str(target)) from error


def is_writable(folder: Path) -> bool:
    """By trying: on Windows, os.access calls every folder writable."""
    probe = folder / f".{secrets.token_hex(6)}.part"
    try:
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True
