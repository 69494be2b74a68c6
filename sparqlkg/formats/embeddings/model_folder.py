"""Model folders: a manifest, and the subfolder that it names, with encoder, index and facts.

Training fills a new subfolder beside the old one and then replaces the manifest, so a model
appears whole or not at all.
"""

import json
import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sparqlkg.errors import InputError, file_error
from sparqlkg.formats.output import locked_folder, whole_file, write_json
from sparqlkg.model.embeddings import TASKS, Fact, FactBook, Relation, Thresholds

FORMAT_VERSION = 2
ENCODER, INDEX = "encoder", "index.faiss"

_MANIFEST, _LOCK, _FACTS = "sparqlkg-model.json", "sparqlkg-model.lock", "facts.json"
_CHECKPOINT = "sparqlkg-checkpoint-"
_DAMAGE = (ValueError, KeyError, TypeError, IndexError, AttributeError, RecursionError)


@dataclass(frozen=True)
class Manifest:
    generation: int
    task: str
    thresholds: Thresholds
    training: dict[str, object]
    """How the model was made, for people to read."""

    def content(self, folder: Path) -> Path:
        return _generation(folder, self.generation)


class Draft:
    """A model folder that this process alone writes to."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._number = read_manifest(folder).generation + 1 if _has_model(folder) else 1
        self._content = _generation(folder, self._number)
        shutil.rmtree(self._content, ignore_errors=True)

    def checkpoint(self, digest: str) -> Path:
        """Each run has its own, so one with other settings takes nothing from it."""
        return self.folder / f"{_CHECKPOINT}{digest}.safetensors"

    def checkpoints(self) -> list[Path]:
        return sorted(self.folder.glob(f"{_CHECKPOINT}*"))

    @contextmanager
    def next_model(
        self, task: str, thresholds: Thresholds, training: dict[str, object]
    ) -> Iterator[Path]:
        """Gives a subfolder to fill, which becomes the model if the block ends well."""
        manifest = {
            "version": FORMAT_VERSION,
            "generation": self._number,
            "task": task,
            "thresholds": thresholds.by_head,
            "both_ends_thresholds": thresholds.by_both_ends,
            "training": training,
        }
        try:
            self._content.mkdir()
            yield self._content
            for path in filter(Path.is_file, self._content.rglob("*")):
                with path.open("r+b") as written:
                    os.fsync(written.fileno())
            with whole_file(self.folder / _MANIFEST) as stream:
                write_json(manifest, stream)
        finally:
            current = read_manifest(self.folder).generation if _has_model(self.folder) else 0
            unused = self._number - 1 if current == self._number else self._number
            shutil.rmtree(_generation(self.folder, unused), ignore_errors=True)


@contextmanager
def drafting(folder: Path) -> Iterator[Draft]:
    """Enter it before the work starts, so that a bad name fails early."""
    if folder.exists() and not (folder.is_dir() and _is_ours(folder)):
        raise file_error(folder, "this is neither a model nor an empty folder. Choose another.")
    if not folder.resolve().parent.is_dir():
        raise file_error(folder, f"the folder {folder.parent} does not exist.")
    lock = folder / _LOCK
    with locked_folder(lock, "model", "training", lambda: {*folder.iterdir()} <= {lock}):
        yield Draft(folder)


def read_manifest(folder: Path) -> Manifest:
    if not _has_model(folder):
        if any(folder.glob(f"{_CHECKPOINT}*")):
            raise file_error(folder, "its training has not ended. The same command resumes it.")
        raise file_error(folder, "this is not a model. Make one with `sparqlkg embed train`.")
    with _json_of(folder / _MANIFEST) as fields:
        if fields["version"] > FORMAT_VERSION:
            raise InputError(
                f"{folder} is a model of format {fields['version']}, and this release reads up "
                f"to format {FORMAT_VERSION}. Upgrade sparqlkg."
            )
        task = TASKS[TASKS.index(fields["task"])]
        both = fields["both_ends_thresholds"] if fields["version"] > 1 else None
        thresholds = Thresholds(
            _numbers(fields["thresholds"]), None if both is None else _numbers(both)
        )
        return Manifest(int(fields["generation"]), task, thresholds, fields["training"])


def _numbers(fields: Any) -> dict[str, float]:
    return {name: float(value) for name, value in fields.items()}


def write_facts(content: Path, book: FactBook, rows: Sequence[int]) -> None:
    number = {name: at for at, name in enumerate(book.words)}
    facts = [
        (number[head], number[relation.name], int(relation.reverse), number[tail], row)
        for (head, relation, tail), row in zip(book.facts, rows, strict=True)
    ]
    document = {"prefixes": dict(book.prefixes), "words": dict(book.words), "facts": facts}
    (content / _FACTS).write_text(json.dumps(document, separators=(",", ":")), encoding="utf-8")


def read_facts(content: Path) -> tuple[FactBook, list[int]]:
    """The facts, and for each the number of its vector in the index."""
    with _json_of(content / _FACTS) as document:
        names = list(document["words"])
        facts = [
            Fact(names[head], Relation(names[relation], bool(reverse)), names[tail])
            for head, relation, reverse, tail, _ in document["facts"]
        ]
        rows = [int(fact[-1]) for fact in document["facts"]]
        return FactBook(facts, {**document["words"]}, {**document["prefixes"]}), rows


@contextmanager
def _json_of(path: Path) -> Iterator[Any]:
    try:
        yield json.loads(path.read_bytes())
    except OSError as error:
        raise file_error(path, f"the model's file cannot be read ({error.strerror}).") from None
    except _DAMAGE as error:
        cause = f"the file is damaged ({error!r}). Delete the model, and train it again."
        raise file_error(path, cause) from None


def _generation(folder: Path, number: int) -> Path:
    return folder / f"model-{number}"


def _has_model(folder: Path) -> bool:
    return (folder / _MANIFEST).is_file()


def _is_ours(folder: Path) -> bool:
    names = [path.name for path in folder.iterdir()]
    return not names or any(name.startswith(("sparqlkg-model.", _CHECKPOINT)) for name in names)
