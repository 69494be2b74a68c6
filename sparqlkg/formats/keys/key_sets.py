"""Keys as owl:hasKey axioms."""

import logging
from typing import TextIO

from sparqlkg.model.keys import ConditionalKey, Keys
from sparqlkg.terms import OWL, Term

_log = logging.getLogger(__name__)


def write_owl(keys: Keys, stream: TextIO) -> None:
    stream.write(f"@prefix owl: <{OWL}> .\n")
    for each in keys.classes:
        if each.term is None:
            if each.keys or each.conditional_keys:
                _log.warning(
                    "owl:hasKey needs a class, so the untyped subjects' keys are left out."
                )
            continue
        stream.write(f"\n{each.term} a owl:Class .\n")
        for key in each.keys:
            remark = "  # has exceptions, which a reasoner will merge" if key.clashes else ""
            stream.write(f"{each.term} owl:hasKey ( {' '.join(key.terms)} ) .{remark}\n")
        for partial in each.conditional_keys or ():
            stream.write(_conditional_axiom(each.term, partial))


def _conditional_axiom(named_class: Term, key: ConditionalKey) -> str:
    restrictions = "".join(
        f"\n    [ a owl:Restriction ; owl:onProperty {name} ; owl:hasValue {value} ]"
        for name, value in key.condition_terms
    )
    return (
        f"[] a owl:Class ; owl:intersectionOf ( {named_class}{restrictions} ) ;\n"
        f"  owl:hasKey ( {' '.join(key.terms)} ) .\n"
    )
