"""`embed train`: from a graph to a model folder."""

import hashlib
import json
import logging
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

import numpy as np

from sparqlkg.embeddings.calibration import Calibration
from sparqlkg.embeddings.ends import Viewer
from sparqlkg.embeddings.extra import require_extra
from sparqlkg.embeddings.reading import GraphReader
from sparqlkg.embeddings.sampling import EntitySampler, RelationSampler, Sampler
from sparqlkg.embeddings.settings import DEFAULT_ENCODER, Settings
from sparqlkg.embeddings.words import Phraser
from sparqlkg.errors import InputError
from sparqlkg.formats.embeddings.model_folder import ENCODER, INDEX, Draft, drafting, write_facts
from sparqlkg.formats.output import FilePath
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source
from sparqlkg.model.embedding_results import Training
from sparqlkg.model.embeddings import FactBook, Thresholds
from sparqlkg.shared.labels import Labels

if TYPE_CHECKING:
    from sparqlkg.embeddings.encoder import Encoder

_log = logging.getLogger(__name__)

_TEXTS_MEASURED = 128
_NEEDED = {
    "relations": "two relations, one of them with two facts",
    "triples": "an entity with two facts, and a relation with two different objects",
}


def embed_train(
    *sources: Source,
    task: str,
    output: FilePath | None,
    encoder: str = DEFAULT_ENCODER,
    epochs: int = 4,
    max_examples: int | None = None,
    samples: int = 5,
    batch_size: int = 64,
    learning_rate: float = 2e-5,
    margin: float | None = None,
    reverse: bool = False,
    close_share: float = 0.2,
    seed: int = 0,
    labels: FilePath | None = None,
    language: str = "en",
    graph: str | None = None,
    **options: Unpack[RunOptions],
) -> Training:
    """Fine-tune a text encoder on a graph's facts, and save it in the folder `output`.

    `task` is `relations` for `embed_relations`, or `triples` for `embed_classify`. The same call
    resumes an interrupted one. Raises InputError for bad arguments or files, and SparqlkgError
    without the extra `embeddings`.
    """
    require_extra()
    settings = Settings(
        task,
        str(encoder),
        epochs,
        max_examples,
        samples,
        batch_size,
        learning_rate,
        margin,
        reverse,
        close_share,
        seed,
    )
    if output is None:
        raise InputError("Name a folder for the model, with -o MODEL.")
    with drafting(Path(output)) as draft:
        with Run(**options) as run:
            label_source = Labels(run, labels, language)
            reader = GraphReader(run, run.open(sources, graph), reverse=reverse)
            book = reader.fact_book(label_source)
            calibration = Calibration(book, seed) if task == "triples" else None
            sampler = _sampler(reader, book, settings, calibration) if settings.trains else None
        return _make_model(draft, book, settings, sampler, calibration)


def _sampler(
    reader: GraphReader, book: FactBook, settings: Settings, calibration: Calibration | None
) -> Sampler:
    if calibration:
        sampler: Sampler = EntitySampler(book, calibration.held_out)
    else:
        sampler = RelationSampler(book, reader.close_relations(settings.close_share))
    if not sampler.anchors:
        raise InputError(
            f"The graph gives no example to train on. It needs {_NEEDED[settings.task]}."
        )
    return sampler


def _make_model(
    draft: Draft,
    book: FactBook,
    settings: Settings,
    sampler: Sampler | None,
    calibration: Calibration | None,
) -> Training:
    from sparqlkg.embeddings.encoder import Encoder
    from sparqlkg.embeddings.index import FactIndex

    encoder = Encoder(settings.encoder)
    phraser = Phraser(book.words)
    texts = phraser.indexed(settings.task, book.facts)
    checkpoint = draft.checkpoint(_digest(book, settings))
    if not checkpoint.exists() and draft.checkpoints():
        _log.warning("Starting anew: the unfinished training had other settings or facts.")
    examples, margin = 0, None
    if sampler:
        from sparqlkg.embeddings.tuning import Tuning

        examples = settings.examples(len(sampler.anchors))
        margin = settings.margin_for(_typical_length(encoder, texts))
        Tuning(encoder, settings, margin, checkpoint).run(sampler, examples)
    index = FactIndex.build(book.facts, texts, partial(encoder.encode, rough=True))
    viewer = Viewer(phraser, encoder.encode, index.cluster, both_ends=settings.reverse)
    thresholds = calibration.thresholds(viewer) if calibration else Thresholds({})
    record = asdict(settings) | {"margin": margin, "examples": examples}
    with draft.next_model(settings.task, thresholds, record) as content:
        encoder.save(content / ENCODER)
        index.write(content / INDEX)
        write_facts(content, book, index.rows)
    checkpoint.unlink(missing_ok=True)
    for other in draft.checkpoints():
        _log.warning("%s is left of an unfinished training. Resume that, or delete it.", other)
    return Training(
        str(draft.folder), settings.task, settings.encoder, len(book.facts), examples, margin
    )


def _typical_length(encoder: "Encoder", texts: list[str]) -> float:
    spread = texts[:: max(1, len(texts) // _TEXTS_MEASURED)]
    return float(np.linalg.norm(encoder.encode(spread), axis=1).mean())


def _digest(book: FactBook, settings: Settings) -> str:
    everything = json.dumps([asdict(settings), book.words, book.facts])
    return hashlib.sha256(everything.encode()).hexdigest()[:16]
