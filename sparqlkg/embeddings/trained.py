"""A saved model, opened for questions."""

import logging
from collections import ChainMap
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from sparqlkg.embeddings.strategies import Neighbour
from sparqlkg.embeddings.words import Phraser, words_of_text
from sparqlkg.errors import InputError, file_error
from sparqlkg.formats.embeddings.model_folder import ENCODER, INDEX, read_facts, read_manifest
from sparqlkg.model.embedding_results import NearFact
from sparqlkg.model.embeddings import Claim
from sparqlkg.progress import step
from sparqlkg.shared.arrays import Vectors
from sparqlkg.shared.batching import batches
from sparqlkg.shared.labels import Labels
from sparqlkg.terms import local_name, node_term, unbracketed

if TYPE_CHECKING:
    from sparqlkg.embeddings.encoder import Encoder

_log = logging.getLogger(__name__)

_COMMANDS = {"relations": "embed relations", "triples": "embed classify"}
_TEXTS_AT_ONCE = 2048
_MOST_SHOWN = 10


class TrainedModel:
    def __init__(self, folder: Path, task: str, labels: Labels) -> None:
        from sparqlkg.embeddings.index import FactIndex

        manifest = read_manifest(folder)
        if manifest.task != task:
            cause = (
                f"this model is for `{_COMMANDS[manifest.task]}`. "
                f"`{_COMMANDS[task]}` needs one trained with --task {task}."
            )
            raise file_error(folder, cause)
        self._content, self._labels = manifest.content(folder), labels
        self.thresholds = manifest.thresholds
        with step(f"Reading {folder}"):
            self.book, rows = read_facts(self._content)
            self.index = FactIndex.read(self._content / INDEX, self.book.facts, rows)
        self._new_words: dict[str, str] = {}
        self.phraser = Phraser(ChainMap(dict(self.book.words), self._new_words))
        self.relations = {fact.relation.name for fact in self.book.facts}

    def label(self, claims: Iterable[Claim]) -> None:
        """Find words for the names that training never saw. The others must keep theirs."""
        new = {name for claim in claims for name in claim[:3]} - self.book.words.keys()
        names = {node_term(str(name)): str(name) for name in new}
        for term, label in self._labels.of(None, names).items():
            self._new_words[names[term]] = words_of_text(label)

    def encode(self, texts: Sequence[str]) -> Vectors:
        encoder, blocks = self._encoder, []
        with step(f"Encoding {len(texts):,} questions", len(texts)) as advance:
            for block in batches(texts, _TEXTS_AT_ONCE):
                blocks.append(encoder.encode(block))
                advance(len(block))
        if blocks and blocks[0].shape[1] != self.index.width:
            raise file_error(self._content, "the encoder does not fit the index. Train it again.")
        return np.concatenate(blocks) if blocks else np.empty((0, self.index.width), np.float32)

    def resolve(self, typed: str, among: Iterable[str] | None = None) -> str:
        """The name that an IRI, a prefixed name, a local name or a label stands for, if any."""
        if not typed.strip():
            raise InputError("The name of an entity or a relation cannot be empty.")
        names = self.book.words.keys() if among is None else set(among)
        prefix, colon, rest = typed.partition(":")
        bare = unbracketed(typed)
        expanded = self.book.prefixes.get(prefix, f"{prefix}:") + rest if colon else typed
        for spelling in (typed, bare, expanded):
            if spelling in names:
                return spelling
        # An endpoint declares no prefixes, so an unknown prefix leaves the local name to decide.
        local = rest if colon and expanded == typed and "/" not in rest else typed
        matches = [name for name in names if local_name(name) == local] or [
            name for name in names if self.book.words[name].casefold() == typed.casefold()
        ]
        if len(matches) > 1:
            shown = ", ".join(sorted(matches)[:_MOST_SHOWN])
            raise InputError(f"{typed!r} is ambiguous in the model. Use one of: {shown}")
        if not matches:
            _log.warning("The model has no %r, so only its words count.", typed)
        return matches[0] if matches else bare if expanded == typed else expanded

    def near_fact(self, neighbour: Neighbour) -> NearFact:
        """As the graph states it, though training may have read it backwards."""
        head, relation, tail = neighbour.fact
        names = (tail, relation.name, head) if relation.reverse else (head, relation.name, tail)
        text = "{} –{}→ {}".format(*map(self.phraser.name, names))
        return NearFact(*names, text, neighbour.distance)

    @cached_property
    def _encoder(self) -> "Encoder":
        from sparqlkg.embeddings.encoder import Encoder  # slow, so only once the input is checked

        if not (self._content / ENCODER).is_dir():
            raise file_error(self._content, "the encoder is missing. Train the model again.")
        return Encoder(str(self._content / ENCODER), is_saved=True)
