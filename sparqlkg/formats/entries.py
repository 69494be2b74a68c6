"""What an entry of the registry is. Its code is named, and imported only when a file needs it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from itertools import groupby
from pathlib import Path
from typing import Any, Generic, Protocol, TextIO, TypeVar

from sparqlkg.errors import file_error

T = TypeVar("T")
Writer = Callable[[T, TextIO], None]


class Result(Protocol):
    def to_json(self) -> Mapping[str, object]: ...


@dataclass(frozen=True)
class Format:
    name: str
    spelled: str
    """Its extensions, with spaces between them."""
    code: str | Callable[..., Any] | None
    """`module:function` below formats/. None if the command gives it, from what it has found."""
    when: str | None = None
    """A test of the file's content, for an extension that a later entry has too."""

    @property
    def extensions(self) -> list[str]:
        return self.spelled.split()

    def function(self) -> Any:
        if self.code is None:
            raise LookupError(f"the command gave no writer for {self.spelled}")
        return _imported(self.code) if isinstance(self.code, str) else self.code

    def fits(self, path: Path) -> bool:
        return self.when is None or bool(_imported(self.when)(path))


def _imported(name: str) -> Any:
    module, _, function = name.partition(":")
    return getattr(import_module(f"sparqlkg.formats.{module}"), function)


class Readers(Generic[T]):
    """The formats of one kind of input. `T` is the type of their readers."""

    def __init__(self, kind: str, *formats: Format, converted: Sequence[Format] = ()) -> None:
        """The `converted` formats reach the readers as CSV or JSON Lines."""
        self.kind = kind
        self.formats = formats
        self.accepted = (*formats, *converted)
        self.extensions = tuple(dict.fromkeys(e for each in self.accepted for e in each.extensions))
        self.last_resort = tuple(e for each in converted for e in each.extensions)
        """In a folder, a workbook beside other files is mostly their copy, or a result."""

    def format_of(self, path: Path, extension: str) -> Format:
        """The first that has the extension and fits the content."""
        for each in self.formats:
            if extension in each.extensions and each.fits(path):
                return each
        listed = ", ".join(self.extensions)
        raise file_error(path, f"the name tells no known format of {self.kind}. Use {listed}.")

    def reader(self, path: Path, extension: str) -> T:
        found: T = self.format_of(path, extension).function()
        return found


class Writers(Mapping[str, Writer[T]]):
    """The writers of one type of result, by extension."""

    def __init__(self, kind: str, *formats: Format) -> None:
        self.kind = kind
        self.formats = formats
        self._by_extension = {e: each for each in formats for e in each.extensions}

    def __getitem__(self, extension: str) -> Writer[T]:
        found: Writer[T] = self._by_extension[extension].function()
        return found

    def __contains__(self, extension: object) -> bool:
        return extension in self._by_extension

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_extension)

    def __len__(self) -> int:
        return len(self._by_extension)

    def given(self, writers: Mapping[str, Writer[Any]]) -> "Writers[T]":
        """With the writers that only the command can make, each under its first extension."""
        formats = (replace(e, code=writers.get(e.extensions[0], e.code)) for e in self.formats)
        return Writers(self.kind, *formats)

    def listed(self) -> str:
        """For a help text, such as `.json, .tsv or .ttl (owl:hasKey)`."""
        parts = []
        for name, formats in groupby(self.formats, lambda each: each.name):
            extensions = [extension for each in formats for extension in each.extensions]
            parts += [f"{'/'.join(extensions)} ({name})"] if name else extensions
        return " or ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))
