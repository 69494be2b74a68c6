"""Has the endpoint that holds both graphs find the pairs that an expression or a key joins.

Only those entities' facts are then fetched, to count the votes and to give the evidence. A right
entity that fits an expression fits each part of it. So it is enough to ask for the shortest
expressions, level by level, and to extend only the values that both graphs have.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from sparqlkg.expressions.catalogue import Catalogue
from sparqlkg.keys.limits import Budget
from sparqlkg.keys.scope import Scope
from sparqlkg.keys.sets import PropertySet, singles
from sparqlkg.linking.by_expressions.comparison import Comparison
from sparqlkg.linking.by_expressions.mapping import SchemaMapping
from sparqlkg.progress import step
from sparqlkg.shared import meeting as meetings
from sparqlkg.shared.meeting import CannotMeetError, Column, require_few_choices, sides_of
from sparqlkg.shared.selection import Selection
from sparqlkg.terms import Term

# Each set makes the server read its values again, where a copy reads them once.
_MOST_SETS = 100


@dataclass
class Joined:
    left: dict[Scope, set[Term]] = field(default_factory=dict)
    right: set[Term] = field(default_factory=set)


def join_in_place(
    catalogue: Catalogue,
    scopes: Sequence[Scope],
    right: Selection,
    mapping: SchemaMapping,
    comparison: Comparison,
) -> Joined:
    """Raises CannotMeetError if the right graph's values must be copied."""
    if catalogue.settings.is_deep:
        raise CannotMeetError("the endpoint joins no expressions that --depth or --expand nests")
    with (
        meetings.meeting_of(catalogue.graph, right.graph, comparison.in_sparql()) as meeting,
        step("Matching expressions on the endpoint"),
    ):
        joiner = _Joiner(catalogue, meeting, right, mapping, comparison)
        for scope in scopes:
            joiner.join(scope)
    return joiner.joined


class _Joiner:
    def __init__(
        self,
        catalogue: Catalogue,
        meeting: meetings.Meeting,
        right: Selection,
        mapping: SchemaMapping,
        comparison: Comparison,
    ) -> None:
        self._catalogue, self._meeting = catalogue, meeting
        self._mapping, self._comparison = mapping, comparison
        self._right_kinds = [(name,) for name in right.classes] if right.classes else [None]
        # By the left scope, or None for the right graph, and by the left property.
        self._columns: dict[tuple[Scope | None, Term], Column] = {}
        self.joined = Joined()

    def join(self, scope: Scope) -> None:
        border, settings = self._catalogue.border(scope), self._catalogue.settings
        self.joined.left[scope] = set()
        level, asked = [*border.keys] if settings.keys else [], 0
        # An instantiated conditional key holds one of the shortest expressions, or is one.
        crowded = {0} if settings.complementary or settings.conditional else set()
        budget = Budget(border.census, "the expressions", border.max_size)
        while level := level + [
            each
            for each in border.larger_non_keys(sorted(crowded), budget)
            if all(each ^ bit in crowded for bit in singles(each))
        ]:
            if (asked := asked + len(level)) > _MOST_SETS:
                raise CannotMeetError(f"{scope} has over {_MOST_SETS} sets of properties to match")
            crowded, level = self._ask(scope, level) - border.keys.keys(), []

    def _ask(self, scope: Scope, level: Sequence[PropertySet]) -> set[PropertySet]:
        """Note the pairs. Returns the sets on which matched values single out no left entity."""
        names = {each: self._catalogue.border(scope).census.terms(each) for each in level}
        self._survey((side, x) for own in names.values() for x in own for side in (scope, None))

        def ask(properties: PropertySet) -> Iterable[list[Term]]:
            left, right = (
                [self._columns[side, name] for name in names[properties]] for side in (scope, None)
            )
            if not all(each.holders for each in right):
                return []
            require_few_choices(left)
            require_few_choices(right)
            return self._meeting.graph.iterate("expressions/meet", left=left, right=right)

        crowded = set()
        for properties, rows in zip(level, self._catalogue.run.map(ask, level), strict=True):
            for members, is_crowded in rows:
                left, right = sides_of(members)
                self.joined.left[scope].update(left)
                self.joined.right.update(right)
                crowded.update([properties] * int(is_crowded))
        return crowded

    def _survey(self, wanted: Iterable[tuple[Scope | None, Term]]) -> None:
        def survey(each: tuple[Scope | None, Term]) -> Column:
            scope, name = each
            if scope is None:
                column = Column(self._right_kinds, self._mapping.properties[name])
            else:
                column = Column([(scope.type,) if scope.type else ()], [((name, False),)])
            return self._meeting.surveyed(int(scope is None), column, self._comparison.forms)

        new = [each for each in dict.fromkeys(wanted) if each not in self._columns]
        self._columns.update(zip(new, self._catalogue.run.map(survey, new), strict=True))
