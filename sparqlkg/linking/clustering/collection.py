"""The entities of all sources as one side, which is then set against itself."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import blake2b

from sparqlkg.graph.run import Run
from sparqlkg.graph.vocabulary import class_sizes, resolve
from sparqlkg.linking import tuning
from sparqlkg.linking.arguments import Settings
from sparqlkg.linking.describe.columns import Side
from sparqlkg.linking.describe.coordinates import join_coordinates
from sparqlkg.linking.describe.entities import Entities
from sparqlkg.linking.describe.identifiers import is_running_number
from sparqlkg.linking.describe.paths import OWN_NAME, Description, describe_entities
from sparqlkg.linking.describe.placeholders import drop_placeholders
from sparqlkg.linking.describe.rows import Row, Rows
from sparqlkg.linking.describe.tabulation import tabulate
from sparqlkg.linking.describe.value_table import ValueTable
from sparqlkg.linking.describe.values import shown_text
from sparqlkg.linking.known import Known, report_strangers
from sparqlkg.linking.measures.registry import MEASURES
from sparqlkg.linking.preparation import positions, require_fit, required_paths
from sparqlkg.linking.stated import forget_statements, stated_holders
from sparqlkg.model.links import PropertyPath
from sparqlkg.progress import step
from sparqlkg.shared.arguments import Names
from sparqlkg.shared.arrays import Pairs, pairs_of, union
from sparqlkg.shared.link_sets import end_of
from sparqlkg.shared.normalise import words
from sparqlkg.shared.parts import Part, distinct_names
from sparqlkg.shared.placeholders import is_listed
from sparqlkg.shared.selection import Selection
from sparqlkg.terms import Term, text_of


@dataclass(frozen=True)
class Collection:
    side: Side
    """Its entities are in an order that their content decides, and not their names or rows."""
    table: ValueTable
    known: Pairs
    different: Pairs
    stated: Pairs
    origins: Pairs
    """If the sources are clean: each entity, with each argument that has it."""
    renamed: list[dict[Term, Term]]
    """For each part, the new names of its rows."""
    running_numbers: list[PropertyPath]


def collect(
    run: Run, parts: Sequence[Part], classes: Names, settings: Settings, *, clean: bool
) -> Collection:
    required = required_paths(settings.linker, 0) | required_paths(settings.linker, 1)
    selections = [*map(Selection, (part.graph for part in parts), _classes(parts, classes))]
    with step("Describing the entities"):
        descriptions = [
            describe_entities(run, each.graph, each.classes, required, use_iris=settings.use_iris)
            for each in selections
        ]
    ignored = {path for each in descriptions for path in _drop_running_numbers(each, required)}
    for each in descriptions:
        _drop_placeholders(each)
        if settings.ignore_stated:
            forget_statements(each)
    renamed = distinct_names(parts, [[*each.entities.terms] for each in descriptions])
    names = [
        [own.get(term, term) for term in each.entities.terms]
        for each, own in zip(descriptions, renamed, strict=True)
    ]
    index = {term: at for at, term in enumerate(_by_content(descriptions, names))}
    places = [[index[term] for term in own] for own in names]
    whole = _combined(descriptions, places, index)
    known, different = _known(whole.entities, settings.known)
    stated = union() if settings.ignore_stated else _stated(selections, whole.entities)
    with step("Normalising values"):
        join_coordinates([whole])
        preparers = [each.preparation for each in MEASURES.values()]
        sides, table = tabulate(
            run.executor, [whole], lambda _: preparers, tuning.SMALLEST_POPULATION
        )
    if settings.linker:
        require_fit(settings.linker, sides)
    origins = pairs_of(
        (at, part.argument) for part, own in zip(parts, places, strict=True) for at in own if clean
    )
    return Collection(sides[0], table, known, different, stated, origins, renamed, sorted(ignored))


def _known(entities: Entities, known: Known) -> tuple[Pairs, Pairs]:
    given = known.same | known.different
    names = {end_of(term) for term in entities.terms if given}
    report_strangers([pair for pair in given if not names.issuperset(pair)], len(given))
    return positions([entities] * 2, known.same), positions([entities] * 2, known.different)


def _stated(selections: Sequence[Selection], entities: Entities) -> Pairs:
    """The entities that are said to be the same as each other, or as one third IRI."""
    holders: dict[Term, set[int]] = defaultdict(set)
    for selection in selections:
        for name, own in stated_holders(selection, entities).items():
            holders[name].update(entities.index[each] for each in own)
    return union(
        pairs_of(
            (entities.index.get(name, min(own)), each)
            for name, own in holders.items()
            # An IRI that many entities claim to be is a placeholder.
            if name in entities.index or len(own) <= tuning.MOST_STATED + 1
            for each in own
        )
    )


def _classes(parts: Sequence[Part], names: Names) -> list[list[Term] | None]:
    """Each source may have its own name for a class. A table has none, and is taken whole."""
    wanted = [names] if isinstance(names, str) else list(names or ())
    if not wanted:
        return [None] * len(parts)
    known = {name for part in parts for name in class_sizes(part.graph)}
    prefixes = {key: iri for part in parts for key, iri in part.graph.prefixes.items()}
    terms = sorted({resolve(name, known, prefixes, "class") for name in wanted})
    return [None if part.table else terms for part in parts]


def _drop_running_numbers(
    description: Description, compared: set[PropertyPath]
) -> list[PropertyPath]:
    values = description.values
    own: list[PropertyPath] = [
        path
        for path in values.keys() - compared - {OWN_NAME}
        if len(path) == 1 and is_running_number(values[path])
    ]
    description.values = {path: rows for path, rows in values.items() if path[-1:] not in own}
    return own


def _drop_placeholders(description: Description) -> None:
    """The values of a large cluster stand out as placeholders do, but their holders are alike."""
    before = dict(description.values)
    drop_placeholders(description)
    for path, rows in before.items():
        if len(kept := description.values[path]) == len(rows):
            continue
        holders: dict[Term, set[int]] = defaultdict(set)
        for entity, term in set(rows).difference(kept):
            holders[term].add(entity)
        others = [own for other, own in before.items() if other != path]
        real = {
            term
            for term, own in holders.items()
            if not is_listed(text_of(term)) and _are_alike(own, len(description.entities), others)
        }
        description.values[path] = sorted([*kept, *(row for row in rows if row[1] in real)])


def _are_alike(entities: set[int], size: int, columns: Sequence[Rows]) -> bool:
    """Whether their words are far more common among them than among all `size` but them."""
    own, others = Counter[str](), Counter[str]()
    for rows in columns:
        for (is_own, term), count in Counter((at in entities, x) for at, x in rows).items():
            for word in words(shown_text(term)):
                (own if is_own else others)[word] += count
    rest = max(size - len(entities), 1)
    surplus = sum(n * (min(n / len(entities), 1) - others[word] / rest) for word, n in own.items())
    return surplus > tuning.CROWD_AGREES * own.total()


def _by_content(descriptions: Sequence[Description], names: Sequence[list[Term]]) -> list[Term]:
    """Ties go to the earlier entity, so the order must not be that of the rows or the files."""
    contents: dict[Term, list[str]] = {term: [] for own in names for term in own}
    for description, own in zip(descriptions, names, strict=True):
        for term, classes in zip(own, description.entities.classes, strict=True):
            contents[term] += classes
        for path, rows in description.values.items():
            steps = "/".join(path)
            for entity, value in rows:
                contents[own[entity]].append(steps + value)

    def key(term: Term) -> tuple[bytes, Term]:
        text = "\n".join(sorted(contents[term]))
        return blake2b(text.encode(errors="replace"), digest_size=8).digest(), term

    return sorted(contents, key=key)


def _combined(
    descriptions: Sequence[Description], places: Sequence[list[int]], index: dict[Term, int]
) -> Description:
    classes: list[tuple[Term, ...]] = [()] * len(index)
    statements: dict[Term, list[tuple[Term, Term]]] = defaultdict(list)
    values: dict[PropertyPath, set[Row]] = defaultdict(set)
    whole = Description(Entities([*index], classes, statements))
    for each, new in zip(descriptions, places, strict=True):
        for at, own in zip(new, each.entities.classes, strict=True):
            classes[at] = tuple(sorted({*classes[at], *own}))
        for prop, pairs in each.entities.statements.items():
            statements[prop] += pairs
        for path, rows in each.values.items():
            values[path].update((new[at], value) for at, value in rows)
        for path, ends in each.neighbours.items():
            whole.neighbours.setdefault(path, []).extend((new[a], new[b]) for a, b in ends)
        for prop, holders in each.holders.items():
            whole.holders[prop] = sorted({*whole.holders.get(prop, ()), *(new[x] for x in holders)})
        for path, closeness in each.closeness.items():
            whole.closeness[path] = max(closeness, whole.closeness.get(path, 0))
        whole.steps |= each.steps
    whole.values = {path: sorted(rows) for path, rows in values.items()}
    whole.neighbours = {path: sorted({*ends}) for path, ends in whole.neighbours.items()}
    return whole
