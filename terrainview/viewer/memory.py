"""Keeps glibc from hoarding freed memory. Other allocators give it back by themselves.

A software driver's textures and compiled shaders live on the heap, and come and go in all sizes.
Left alone, the heap of a long session is a third holes.
"""

import ctypes
import platform
import time
from functools import cache

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8  # from malloc.h
# Bytes. A block this large is mapped by itself, and so returned when it is freed. The arrays of a
# tile or of a frame must be smaller, or each would have its pages faulted in anew.
_LARGE = 8 << 20
_SPARE = 32 << 20  # bytes that the heap may keep at its end, so that a frame need not ask for them
_ARENAS = 2  # heaps; by default each thread gets one, with holes of its own
_TRIM_INTERVAL = 2.0  # seconds


@cache
def _glibc() -> ctypes.CDLL | None:
    return ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


class Heap:
    def __init__(self) -> None:
        self._due = 0.0
        if libc := _glibc():
            libc.mallopt(_M_MMAP_THRESHOLD, _LARGE)
            libc.mallopt(_M_TRIM_THRESHOLD, _SPARE)
            libc.mallopt(_M_ARENA_MAX, _ARENAS)

    def trim(self) -> None:
        """Return the holes to the system, unless that was just done. It takes milliseconds."""
        if (libc := _glibc()) and time.perf_counter() > self._due:
            libc.malloc_trim(_SPARE // 4)
            self._due = time.perf_counter() + _TRIM_INTERVAL
