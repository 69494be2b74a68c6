"""The baseline for linking: mutual best pairs by the TF-IDF cosine of all of an entity's text."""

import re
from collections import defaultdict
from pathlib import Path

import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer, strip_accents_unicode

from scripts.benchmarks.link_tasks import Task
from scripts.benchmarks.thinning import read_rows, read_triples

_CELLS_AT_ONCE = 10_000_000


def mutual_best(task: Task) -> list[tuple[str, str, float]]:
    """Pairs with their cosine. Unlike the linker, the baseline is told the reference's scope."""
    left, right = map(_texts, (task.left, task.right), task.judged())
    vectorizer = TfidfVectorizer(
        preprocessor=_plain,
        analyzer="char_wb",
        ngram_range=(3, 3),
        sublinear_tf=True,
        dtype=np.float32,
    )
    vectors = vectorizer.fit_transform([*left.values(), *right.values()])
    lefts, rights = vectors[: len(left)], vectors[len(left) :].T.tocsr()
    best_right, best_left = [], np.zeros(len(right), int)
    highest = np.zeros(len(right), np.float32)
    step = max(1, _CELLS_AT_ONCE // len(right))
    for start in range(0, len(left), step):
        cosines = (lefts[start : start + step] @ rights).toarray()
        best_right.extend(cosines.argmax(axis=1))
        best_left = np.where(
            cosines.max(axis=0) > highest, start + cosines.argmax(axis=0), best_left
        )
        highest = np.maximum(highest, cosines.max(axis=0))
    names = list(right)
    return [
        (name, names[other], float(highest[other]))
        for at, (name, other) in enumerate(zip(left, best_right, strict=True))
        if best_left[other] == at and highest[other] > 0
    ]


def _plain(text: str) -> str:
    return re.sub(r"\W+", " ", strip_accents_unicode(text).lower())


def _texts(path: Path, judged: set[str] | None) -> dict[str, str]:
    """A row's cells, or the literals of an entity and of the nodes that it points to."""
    if ".csv" in path.suffixes:
        return {name: " ".join(cells) for name, *cells in read_rows(path)[1:]}
    literals, nodes = defaultdict(list), defaultdict(list)
    for subject, _, value, _ in read_triples(path):
        if value.startswith('"'):
            literals[subject].append(value[1 : value.rindex('"')])
        else:
            nodes[subject].append(value)
    return {
        name: " ".join(text for node in (name, *nodes[name]) for text in literals[node])
        for name in sorted({*literals, *nodes} if judged is None else judged)
    }
