"""The order in which a query matches the bodies of a family."""

from dataclasses import dataclass
from itertools import takewhile

from sparqlkg.model.families import CONSTANT, Shape
from sparqlkg.model.rules import Atom, Rule, is_variable, join_order
from sparqlkg.terms import Term


@dataclass(frozen=True)
class Pattern:
    """What the macro `bodies` in queries/completion/macros.rq takes."""

    rule: Rule
    parameters: tuple[Term, ...]
    given: Term | None
    """The variable that the entities asked about are bound to."""
    first: Atom | None
    """The atom that is matched from those entities, before the parameters have values."""
    middle: list[Atom]
    """The atoms that follow it, as long as they do not depend on the entity."""
    last: list[Atom]
    via: Term | None = None
    """If set, the other end of the first atom, which is then given with each entity."""

    @property
    def first_variables(self) -> list[Term]:
        return list(dict.fromkeys(filter(is_variable, self.first or ())))


def pattern_of(shape: Shape, given: Term | None) -> Pattern:
    atoms = shape.atoms()
    first = next((atom for atom in atoms if given in atom.ends), None)
    bound = [*shape.parameters, CONSTANT, *(first.ends if first else ())]
    rest = join_order((atom for atom in atoms if atom != first), bound)
    middle = list(takewhile(lambda atom: given not in atom.ends, rest)) if first else []
    return Pattern(shape.body_rule, shape.parameters, given, first, middle, rest[len(middle) :])
