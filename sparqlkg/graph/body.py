"""The bytes of an answer. A large one waits in a temporary file, and is read in blocks."""

import io
import re
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from itertools import chain
from typing import IO

from sparqlkg.errors import write_error

MOST_IN_MEMORY = 1 << 21
BLOCK = 1 << 18


class Body:
    """It is written once, and then read by one thread at a time."""

    def __init__(self, content: bytes = b"") -> None:
        self._file: IO[bytes] = io.BytesIO(content)
        self._size = len(content)

    @classmethod
    def of(cls, blocks: Iterable[bytes]) -> "Body":
        body = cls()
        for block in blocks:
            body.write(block)
        return body

    def write(self, block: bytes) -> int:
        with _writing():
            if isinstance(self._file, io.BytesIO) and self._size + len(block) > MOST_IN_MEMORY:
                start, self._file = self._file.getvalue(), tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
                weakref.finalize(self, self._file.close)
                self._append(start)
            self._append(block)
        self._size += len(block)
        return len(block)

    def _append(self, block: bytes) -> None:
        rest = memoryview(block)
        while rest:
            rest = rest[self._file.write(rest) :]

    def flush(self) -> None:
        """With `write`, this makes it a stream that a serialiser can fill."""

    def __len__(self) -> int:
        return self._size

    def __bytes__(self) -> bytes:
        if isinstance(self._file, io.BytesIO):
            return self._file.getvalue()
        return b"".join(self.blocks())

    def part(self, start: int, size: int) -> bytes:
        self._file.seek(start)
        return self._file.read(size)

    def tail(self, size: int) -> bytes:
        return self.part(max(self._size - size, 0), size)

    def for_parser(self) -> bytes | IO[bytes]:
        """A parser reads bytes faster than a stream, as it need not call Python."""
        self._file.seek(0)
        return bytes(self) if isinstance(self._file, io.BytesIO) else self._file

    def blocks(self, start: int = 0, end: int | None = None) -> Iterator[bytes]:
        end = self._size if end is None else end
        return (self.part(at, min(BLOCK, end - at)) for at in range(start, end, BLOCK))

    def whole_lines(self, start: int = 0) -> Iterator[bytes]:
        """Blocks that end where a line does."""
        pending: list[bytes] = []
        for block in self.blocks(start):
            lines, newline, rest = block.rpartition(b"\n")
            if newline:
                yield b"".join([*pending, lines, newline])
                pending = []
            pending.append(rest)
        if any(pending):
            yield b"".join(pending)

    @cached_property
    def line_count(self) -> int:
        return sum(block.count(b"\n") for block in self.blocks())

    @cached_property
    def header(self) -> bytes:
        """A table's first line, with its end."""
        return b"".join(next(self.whole_lines(), b"").partition(b"\n")[:2])

    def rows(self) -> Iterator[bytes]:
        """A table's further lines, in blocks."""
        return self.whole_lines(len(self.header))

    def has(self, pattern: re.Pattern[bytes]) -> bool:
        """Whether a line has a match."""
        return any(map(pattern.search, self.whole_lines()))

    def with_rows(self, change: Callable[[bytes], bytes]) -> "Body":
        """A table with each block of its rows changed."""
        return Body.of(chain([self.header], map(change, self.rows())))


def chunks_of(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(partial(stream.read, BLOCK), b"")


@contextmanager
def _writing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise write_error("The temporary file for a large answer, in TMPDIR,", error) from None
