"""The vectors of the training facts, in an exact FAISS index."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import faiss
import numpy as np

from sparqlkg.embeddings.strategies import Cluster, Neighbour
from sparqlkg.errors import file_error
from sparqlkg.model.embeddings import Fact
from sparqlkg.progress import step
from sparqlkg.shared.arrays import Ints, Vectors
from sparqlkg.shared.batching import batches

_TEXTS_AT_ONCE = 4096
_QUESTIONS_AT_ONCE = 4096
_FIRST_DEPTH, _DEEPENING = 64, 16


class FactIndex:
    """Facts with the same text share a vector: `rows` has the vector's number for each fact."""

    def __init__(self, vectors: Any, facts: Sequence[Fact], rows: Sequence[int]) -> None:
        self._vectors, self._facts, self.rows = vectors, facts, rows

    @classmethod
    def build(
        cls, facts: Sequence[Fact], texts: Sequence[str], encode: Callable[[list[str]], Vectors]
    ) -> Self:
        row_of = {text: row for row, text in enumerate(dict.fromkeys(texts))}
        vectors = None
        with step(f"Indexing {len(facts):,} facts", len(row_of)) as advance:
            for block in batches(row_of, _TEXTS_AT_ONCE):
                encoded = encode(block)
                vectors = vectors or faiss.IndexFlatL2(encoded.shape[1])
                vectors.add(encoded)
                advance(len(block))
        return cls(vectors, facts, [row_of[text] for text in texts])

    @classmethod
    def read(cls, path: Path, facts: Sequence[Fact], rows: Sequence[int]) -> Self:
        try:
            with path.open("rb") as stream:
                vectors = faiss.read_index(faiss.PyCallbackIOReader(stream.read))
        except OSError as error:
            raise file_error(path, f"the model's file cannot be read ({error.strerror}).") from None
        except (RuntimeError, MemoryError):
            vectors = None
        if vectors is None or set(rows) != set(range(vectors.ntotal)):
            raise file_error(path, "the index is damaged or cut off. Train the model again.")
        return cls(vectors, facts, rows)

    def write(self, path: Path) -> None:
        # Through Python, any path works, and a full disk is an error with its cause.
        path.write_bytes(faiss.serialize_index(self._vectors).data)

    @property
    def width(self) -> int:
        return int(self._vectors.d)

    def cluster(self, head: str, vector: Vectors, without: Fact | None = None) -> Cluster | None:
        """The facts of this head as seen from the vector, if it has any."""
        members = self._of_head.get(head, [])
        if without is not None and without.head == head:
            members = [at for at in members if self._facts[at] != without]
        if not members:
            return None
        distances = self._distances(vector, self._row_array[members])
        nearest = int(distances.argmin())
        return Cluster(
            distances, Neighbour(float(distances[nearest]), self._facts[members[nearest]])
        )

    def _distances(self, vector: Vectors, rows: Ints) -> Vectors:
        """In place: a common object has so many facts that copying their vectors is slow."""
        asked, squares = np.ascontiguousarray(vector, np.float32), np.empty(len(rows), np.float32)
        pointers = map(faiss.swig_ptr, (squares, rows))
        self._vectors.compute_distance_subset(1, faiss.swig_ptr(asked), len(rows), *pointers)
        return np.sqrt(squares)

    def nearest(
        self, vectors: Vectors, suffice: Callable[[int, list[Neighbour]], bool]
    ) -> Iterator[tuple[int, list[Neighbour]]]:
        """For each numbered vector, the nearest facts: as many as suffice, or else all."""
        waiting, depth = list(range(len(vectors))), _FIRST_DEPTH
        while waiting:
            depth, asked, waiting = min(depth, self._vectors.ntotal), waiting, []
            size = max(1, _QUESTIONS_AT_ONCE * _FIRST_DEPTH // depth)
            for block in batches(asked, size):
                for at, *found in zip(
                    block, *self._vectors.search(vectors[block], depth), strict=True
                ):
                    neighbours = self._neighbours(*found)
                    if depth == self._vectors.ntotal or suffice(at, neighbours):
                        yield at, neighbours
                    else:
                        waiting.append(at)
            depth *= _DEEPENING

    def _neighbours(self, squares: Vectors, rows: Any) -> list[Neighbour]:
        distances = np.sqrt(np.maximum(squares, 0)).tolist()
        found = zip(distances, rows.tolist(), strict=True)
        return [Neighbour(distance, fact) for distance, row in found for fact in self._at_row[row]]

    @cached_property
    def _row_array(self) -> Ints:
        return np.array(self.rows, np.int64)

    @cached_property
    def _of_head(self) -> dict[str, list[int]]:
        members = defaultdict(list)
        for at, fact in enumerate(self._facts):
            members[fact.head].append(at)
        return dict(members)

    @cached_property
    def _at_row(self) -> dict[int, list[Fact]]:
        facts = defaultdict(list)
        for fact, row in zip(self._facts, self.rows, strict=True):
            facts[row].append(fact)
        return dict(facts)
