"""Where shipped data lives, and how files are replaced safely."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = not (_PACKAGE / "data").is_dir()
_DATA = _PACKAGE.parent if IN_CHECKOUT else _PACKAGE / "data"
SHADERS = _DATA / "shaders"
ASSETS = _DATA / "assets"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary name with the same suffix, and rename it to `path` on success."""
    path = path.resolve()  # write through a symbolic link, not over it
    temporary = path.with_name(f".{secrets.token_hex(6)}.part{path.suffix}")
    try:
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        temporary.replace(path)
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        if os.path.lexists(temporary):
            temporary.unlink()
