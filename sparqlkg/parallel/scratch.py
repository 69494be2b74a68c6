"""What the parts of a job share, on disk. Every process maps its arrays, and none copies them."""

import mmap
import pickle
import tempfile
import weakref
from io import BytesIO
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from sparqlkg.errors import SparqlkgError
from sparqlkg.parallel.memory import give_back

T = TypeVar("T")

_SMALLEST_MAPPED = 1024  # items
_ALIGNMENT = 64


class _Place(NamedTuple):
    file: str
    offset: int
    dtype: str
    shape: tuple[int, ...]


class Scratch:
    """A new folder in TMPDIR."""

    def __init__(self) -> None:
        try:
            self._folder = tempfile.TemporaryDirectory(
                prefix="sparqlkg-", ignore_cleanup_errors=True
            )
        except OSError as error:
            raise _no_room(error) from None
        self.path = Path(self._folder.name)
        self._numbers = count()
        self._places: dict[int, _Place] = {}
        self._mapped: weakref.WeakSet[mmap.mmap] = weakref.WeakSet()

    def remove(self) -> None:
        self._folder.cleanup()

    def rest(self) -> None:
        """Call it before other processes take over."""
        give_back(self._mapped)

    def save(self, thing: object) -> Path:
        """For `load`. The arrays of what was spilled are not written again."""
        path = self.path / str(next(self._numbers))
        # An array is kept, so that no later one gets its id.
        written: dict[int, tuple[_Place, object]] = {}
        places, rest = self._places, BytesIO()

        class Pickler(pickle.Pickler):
            def persistent_id(self, each: object) -> _Place | None:
                if not isinstance(each, np.ndarray) or each.size < _SMALLEST_MAPPED:
                    return None
                if each.dtype.hasobject or id(each) in places:
                    return places.get(id(each))
                if id(each) not in written:
                    stream.write(bytes(-stream.tell() % _ALIGNMENT))
                    place = _Place(path.name, stream.tell(), each.dtype.str, each.shape)
                    written[id(each)] = place, each
                    stream.write(np.ascontiguousarray(each).data)
                return written[id(each)][0]

        try:
            with path.open("xb") as stream:
                Pickler(rest, pickle.HIGHEST_PROTOCOL).dump(thing)
                stream.write(rest.getbuffer())
                stream.write(rest.tell().to_bytes(8))
        except OSError as error:
            raise _no_room(error) from None
        finally:
            written.clear()
        return path

    def spill(self, thing: T) -> T:
        """A copy whose arrays are on disk, and cannot be changed."""
        arrays: dict[_Place, NDArray[Any]] = {}
        copy: T = load(self.save(thing), arrays)
        for place, array in arrays.items():
            self._places[id(array)] = place
            self._mapped.add(cast(mmap.mmap, array.base))
            weakref.finalize(array, self._places.pop, id(array), None)
        return copy


def load(path: Path, arrays: dict[_Place, NDArray[Any]] | None = None) -> Any:
    """`arrays` receives those that were mapped."""
    files: dict[str, mmap.mmap] = {}
    found = {} if arrays is None else arrays

    def mapped(name: str) -> mmap.mmap:
        if name not in files:
            with path.with_name(name).open("rb") as stream:
                files[name] = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
        return files[name]

    def array_at(place: _Place) -> NDArray[Any]:
        if place not in found:
            found[place] = np.ndarray(place.shape, place.dtype, mapped(place.file), place.offset)
        return found[place]

    own = mapped(path.name)
    return _Unpickler(own[-8 - int.from_bytes(own[-8:]) : -8], array_at).load()


class _Unpickler(pickle.Unpickler):
    def __init__(self, content: bytes, array_at: Any) -> None:
        super().__init__(BytesIO(content))
        self._array_at = array_at

    def persistent_load(self, place: _Place) -> Any:
        return self._array_at(place)


def _no_room(error: OSError) -> SparqlkgError:
    return SparqlkgError(
        f"The run's scratch files could not be written: {error.strerror or error}. "
        "Set TMPDIR to a folder with room."
    )
