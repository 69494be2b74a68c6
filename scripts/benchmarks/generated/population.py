"""The things that a task is about."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import combinations

from scripts.benchmarks.generated.kind import Kind, Thing


@dataclass(eq=False)
class Member:
    facts: Thing
    family: int
    marks: set[str] = field(default_factory=set)
    """The facts that tell it from its siblings and namesakes. No table may lose them."""


def population(kind: Kind, count: int) -> list[Member]:
    """In random order, so that any cut of the list parts some siblings."""
    members, seen = [], set()
    while len(members) < count:
        family = len(members)
        for thing in kind.family():
            shown = kind.identity(thing)
            if shown not in seen or kind.has_namesakes:
                seen.add(shown)
                members.append(Member(thing, family, {kind.shared[0]}))
    members = kind.chance.sample(members, count)
    telling = [fact for fact in kind.shared if fact not in kind.minor]
    groups = defaultdict(list)
    for member in members:
        groups["family", member.family].append(member)
        groups["name", member.facts[kind.shared[0]]].append(member)
    for group in groups.values():
        for one, other in combinations(group, 2):
            differing = [f for f in telling if one.facts.get(f) != other.facts.get(f)]
            one.marks.update(differing[:1])
            other.marks.update(differing[:1])
    return members
