"""Finds the entities that links name, and chooses the name that each cluster keeps."""

import logging
from collections.abc import Sequence, Set

from sparqlkg.errors import InputError
from sparqlkg.shared.closure import closure
from sparqlkg.shared.link_sets import Pair, end_of
from sparqlkg.terms import Term, node_term, text_of

_log = logging.getLogger(__name__)


def new_names(
    links: Sequence[tuple[Set[Pair], bool]],
    nodes: Sequence[Set[Term]],
    renamed: Sequence[dict[Term, Term]],
) -> dict[Term, Term]:
    """For each member of a cluster, the name that stays: the least of its earliest source.

    `links` has each file's pairs, and whether they come from clusters. `nodes` has each source's
    IRIs, under the names that `renamed` gave to the rows of tables with common ids.
    """
    homes = {term: at for at, own in reversed([*enumerate(nodes)]) for term in own}
    terms = {end_of(term): term for term in sorted(homes)}
    ids = [{end_of(old): new for old, new in own.items()} for own in renamed]
    pairs = [
        pair
        for own, is_clusters in links
        for pair in _resolved(own, terms, ids, has_sides=len(nodes) == 2 and not is_clusters)
    ]
    _report_strangers(pairs, homes.keys())
    names: dict[Term, Term] = {}
    for cluster in closure(pairs):
        home, kept = min((homes.get(term, len(nodes)), term) for term in cluster)
        if home < len(nodes):
            names |= dict.fromkeys(cluster, kept)
    return names


def _resolved(
    pairs: Set[Pair], terms: dict[str, Term], ids: Sequence[dict[str, Term]], *, has_sides: bool
) -> list[tuple[Term, Term]]:
    """An id that two tables have means the first on the left of a link, and else the second."""
    is_bare = any(name not in terms and name in own for x in pairs for name in x for own in ids)
    if has_sides and is_bare:
        _log.warning(
            "Took each link's left id from the first table, and its right from the second."
        )

    def term(name: str, end: int) -> Term:
        found = [own[name] for own in ids if name in own]
        if name in terms or not found:
            return terms.get(name) or node_term(name)
        if has_sides and name not in ids[end]:
            raise InputError(
                f"The {('left', 'right')[end]} id {name} is only in the other table. "
                "Give the tables in the order in which they were linked."
            )
        if not has_sides and len(found) > 1:
            spelled = " or ".join(map(text_of, found))
            raise InputError(f"Several tables have the id {name}. In the links, write {spelled}.")
        return ids[end][name] if has_sides else found[0]

    return [(term(left, 0), term(right, 1)) for left, right in sorted(pairs)]


def _report_strangers(pairs: Sequence[tuple[Term, Term]], present: Set[Term]) -> None:
    linked = {term for pair in pairs for term in pair}
    if not linked:
        _log.warning("There are no links, so nothing is merged.")
    elif strangers := linked - present:
        example = text_of(min(strangers))
        if strangers == linked:
            raise InputError(
                f"No linked entity, such as {example}, is in these graphs. "
                "Give the graphs that the links were made from."
            )
        _log.warning("%d linked entities, such as %s, are in no graph.", len(strangers), example)
