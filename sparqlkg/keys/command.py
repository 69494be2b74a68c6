"""`keys`: what identifies the entities of each class."""

from typing import TextIO, Unpack

from sparqlkg.errors import InputError, require_between, require_whole
from sparqlkg.formats import registry
from sparqlkg.formats.keys.key_sets import write_owl
from sparqlkg.formats.output import FilePath, Output
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source
from sparqlkg.keys.census import Census, property_sizes
from sparqlkg.keys.clashes import clashing_groups
from sparqlkg.keys.conditional import ConditionalSearch, least_support
from sparqlkg.keys.reasoning import owl_view
from sparqlkg.keys.scope import scopes_of
from sparqlkg.keys.search import Border, find_border
from sparqlkg.keys.sets import PropertySet
from sparqlkg.model.keys import ClassKeys, ConditionalKey, Key, Keys
from sparqlkg.shared.arguments import Names
from sparqlkg.terms import Term, text_of


def keys(
    *sources: Source,
    graph: str | None = None,
    classes: Names = None,
    exceptions: int = 0,
    conditional: bool = False,
    min_support: float | None = None,
    max_size: int | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> Keys:
    """Find the minimal keys and maximal non-keys of each class, and of the untyped subjects.

    At most `exceptions` entities may take part in a clash on a key. `conditional` adds the
    conditional keys that cover `min_support` entities, or that share of the class if it is
    below 1. `max_size` bounds the number of properties in a set.
    """

    def write_axioms(result: Keys, stream: TextIO) -> None:
        write_owl(result, stream, owl_view(opened, result, inexact))

    require_whole("exceptions", exceptions)
    require_whole("max-size", max_size, 1)
    _check_support(min_support, conditional)
    target = Output(output, registry.KEYS.given({".ttl": write_axioms}), sources)
    found, inexact = [], list[tuple[Term | None, ConditionalKey]]()
    with Run(**options) as run:
        opened = run.open(sources, graph)
        scopes, sizes = scopes_of(opened, classes), property_sizes(opened)
        for scope in scopes:
            census = Census(opened, scope, sizes)
            if not census.size:
                continue
            border = find_border(run, census, exceptions, max_size)
            search = ConditionalSearch(run, border, least_support(min_support, census), exceptions)
            plain = _keys_of(run, border), _non_keys_of(border)
            conditionals = tuple(search.keys()) if conditional else None
            found.append(ClassKeys(scope.type, census.size, *plain, conditionals))
            inexact += [(scope.type, key) for key in search.inexact]
        result = Keys(tuple(found))
        target.write(result)
    return result


def _check_support(min_support: float | None, conditional: bool) -> None:
    if min_support is None:
        return
    if not conditional:
        raise InputError("--min-support applies to conditional keys. Add --conditional.")
    require_between("min-support", min_support, 0)
    if min_support > 1 and min_support % 1:
        raise InputError(
            "--min-support must be a whole number of entities, or a share of the class "
            f"from 0 to below 1, not {min_support}."
        )


def _non_keys_of(border: Border) -> tuple[tuple[str, ...], ...]:
    terms = map(border.census.terms, border.maximal_non_keys())
    return tuple(tuple(map(text_of, each)) for each in terms)


def _keys_of(run: Run, border: Border) -> tuple[Key, ...]:
    census = border.census

    def groups(key: PropertySet) -> tuple[tuple[str, ...], ...]:
        return tuple(tuple(map(text_of, group)) for group in clashing_groups(census, key))

    broken = [key for key, exceptions in border.keys.items() if exceptions]
    clashes = dict(zip(broken, run.map(groups, broken), strict=True))
    found = (
        Key(census.terms(key), census.support(key), clashes.get(key, ())) for key in border.keys
    )
    return tuple(sorted(found, key=lambda key: -key.support))
