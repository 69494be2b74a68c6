"""Pools the labels and synonyms of classes and concepts, so that each is compared with each."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from statistics import median

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.paths import Description, Path
from sparqlkg.linking.describe.rows import Row, Rows
from sparqlkg.model.linker import Linker
from sparqlkg.model.links import PropertyPath, Step
from sparqlkg.terms import OWL, RDFS, SKOS, Term, is_literal, language_of, local_name, text_of

_POOL = re.compile(r"\(labels(?:@(\w+))?\)")
_NAMING = re.compile(r"label|synonym|^name$", re.IGNORECASE)
_SKOS_XL = "http://www.w3.org/2008/05/skos-xl#"
_STANDARDS = (RDFS, OWL, SKOS, _SKOS_XL)
_LITERAL_FORM = f"{_SKOS_XL}literalForm"


class PooledPath(tuple[Step, ...]):
    """The steps of one of a pool's paths. A query for one label takes that label's own steps."""

    origins: dict[Term, Path]


def pooled_languages(linker: Linker) -> list[str]:
    """Those of the pools that it compares. A pool of all languages has the empty one."""
    pools = (_POOL.fullmatch(each.left[0]) for each in linker.comparisons)
    return sorted({each[1] or "" for each in pools if each})


def pool_labels(descriptions: Sequence[Description], linker: Linker | None) -> None:
    """One column for each language that both graphs use, or that a saved linker compares."""
    if linker and not pooled_languages(linker):
        return
    labels = [_take_labels(each) for each in descriptions]
    pooled = [sorted(set[tuple[int, Term]]().union(*own.values())) for own in labels]
    left, right = (Counter(main_language(term) for _, term in rows) for rows in pooled)
    shared = Counter({name: count for name, count in sorted((left & right).items()) if name})
    languages = [name for name, _ in shared.most_common(tuning.MOST_LANGUAGES)]
    languages = pooled_languages(linker) if linker else languages if len(languages) > 1 else [""]
    for description, own, rows in zip(descriptions, labels, pooled, strict=True):
        origins = _origins(description, own)
        steps = PooledPath(min(origins.values(), default=()))
        steps.origins = origins
        for language, pool in _by_language(rows, languages, shared).items():
            path = (f"(labels@{language})" if language else "(labels)",)
            description.values[path], description.closeness[path] = pool, 1.0
            description.steps[path] = steps


def _take_labels(description: Description) -> dict[PropertyPath, Rows]:
    """Also drops the values of other entities: a class must not look like its parent or sibling."""
    labels = {}
    for path, rows in sorted(description.values.items(), key=lambda each: (len(each[0]), each[0])):
        leaves = any(path[:size] in description.neighbours for size in range(1, len(path)))
        if leaves or any(step.startswith("^") for step in path):
            del description.values[path]
        elif _are_labels(path, rows):
            labels[path] = description.values.pop(path)
    return labels


def _are_labels(path: PropertyPath, rows: Rows) -> bool:
    """By the standards, by the property's name, or as short texts of which each has its own."""
    texts = [text_of(term) for _, term in rows if is_literal(term)]
    if len(path) > 2 or len(texts) <= tuning.TYPICAL * len(rows):
        return False
    if path[0].startswith(_STANDARDS):
        return path[0].lower().endswith("label") and path[1:] in ((), (_LITERAL_FORM,))
    if all(_NAMING.search(local_name(step)) for step in path):
        return 2 * len(set(texts)) >= len(texts)
    names = {text for text in texts if not any(map(str.isdigit, text))}
    return (
        (len(texts) >= tuning.FEW_PAIRS or bool(_NAMING.search(local_name(path[0]))))
        and len(names) > tuning.TYPICAL * len(texts)
        and median(len(text.split()) for text in texts) <= tuning.SHORT_TEXT
    )


def _origins(description: Description, labels: dict[PropertyPath, Rows]) -> dict[Term, Path]:
    """For each label, a path by which all its holders have it, if there is one."""
    holders = Counter(term for _, term in set[tuple[int, Term]]().union(*labels.values()))
    return {
        term: description.steps[path]
        for path, rows in reversed(labels.items())
        if path in description.steps
        for term, count in Counter(term for _, term in rows).items()
        if count == holders[term]
    }


def main_language(term: Term) -> str:
    return language_of(term).partition("-")[0].lower()


def _by_language(rows: Rows, languages: list[str], shared: Collection[str]) -> dict[str, list[Row]]:
    """A label without a tag may be in any language. So may that of an entity with no better one."""
    usable = {*(shared if languages == [""] else languages)}
    served = {entity for entity, term in rows if main_language(term) in usable}
    pools: dict[str, list[Row]] = defaultdict(list)
    for entity, term in rows:
        language = main_language(term)
        if language and language in languages:
            pools[language].append((entity, term))
        elif not language or language in usable or entity not in served:
            for each in languages:
                pools[each].append((entity, term))
    return pools
