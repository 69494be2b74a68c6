"""Gives memory back between two stages, as a process that waits should hold little."""

import ctypes
import mmap
import sys
from collections.abc import Iterable


def give_back(files: Iterable[mmap.mmap] = ()) -> None:
    """The pages of these read-only files, and what the C library keeps of freed arrays."""
    if sys.platform == "linux":
        for each in files:
            each.madvise(mmap.MADV_DONTNEED)
        if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
            trim(0)
