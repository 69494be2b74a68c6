"""What a run of `link` says about its links as a whole."""

from collections import Counter
from collections.abc import Sequence

from sparqlkg.linking.describe.ontologies import CLASSES, CONCEPT
from sparqlkg.linking.describe.population import Population
from sparqlkg.linking.describe.strata import class_strata
from sparqlkg.linking.measures.registry import MEASURES
from sparqlkg.model.linker import Duplicates, Linker
from sparqlkg.model.linking import ClassLinks, LearnedKey, Linking, SideCounts
from sparqlkg.model.links import Link

_MOST_KEYS = 20


def summarise(
    links: Sequence[Link],
    sides: Sequence[Population],
    linker: Linker,
    why_none: str,
    duplicates: Duplicates = ((), ()),
    notices: Sequence[str] = (),
) -> Linking:
    links = sorted(links, key=lambda link: (link.left, link.right))
    left, right = map(_main_classes, sides)
    classes = Counter((left.get(link.left), right.get(link.right)) for link in links)
    keys = Counter(
        tuple(
            sorted((each.left_path, each.right_path) for each in link.evidence if each.singles_out)
        )
        for link in links
    )
    del keys[()]
    return Linking(
        links=tuple(links),
        left=_counts(sides[0], {link.left for link in links}, duplicates[0]),
        right=_counts(sides[1], {link.right for link in links}, duplicates[1]),
        classes=tuple(ClassLinks(*pair, count) for pair, count in classes.most_common()),
        properties=tuple(
            x for x in linker.comparisons if x.support or not MEASURES[x.measure].is_additional
        ),
        keys=tuple(LearnedKey(pairs, count) for pairs, count in keys.most_common(_MOST_KEYS)),
        conflicts=linker.conflicts,
        why_none="" if links else why_none,
        notices=tuple(notices),
        suggested_predicate=_predicate_for(links, sides),
    )


def _predicate_for(links: Sequence[Link], sides: Sequence[Population]) -> str | None:
    linked = ({link.left for link in links}, {link.right for link in links})
    sorts = {
        side.profiles[name]
        for side, names in zip(sides, linked, strict=True)
        for name in names & side.profiles.keys()
    }
    if not sorts or any(CLASSES.isdisjoint(each) and CONCEPT not in each for each in sorts):
        return None
    return "skos:exactMatch" if any(map(CLASSES.isdisjoint, sorts)) else "owl:equivalentClass"


def _counts(side: Population, linked: set[str], duplicates: tuple[str, ...]) -> SideCounts:
    entities = side.sizes.total()
    return SideCounts(entities, entities - len(linked & side.profiles.keys()), duplicates)


def _main_classes(side: Population) -> dict[str, str | None]:
    strata = class_strata(side.sizes)
    return {name: strata.get(own) for name, own in side.profiles.items()}
