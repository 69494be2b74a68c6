"""Keys as a table and as owl:hasKey axioms."""

import logging
from collections.abc import Iterator
from typing import TextIO

from sparqlkg.formats.output import write_table
from sparqlkg.model.keys import ConditionalKey, Keys
from sparqlkg.terms import OWL, Term

_log = logging.getLogger(__name__)


def _rows(keys: Keys) -> Iterator[tuple[object, ...]]:
    yield "class", "kind", "properties", "support", "conditions", "exceptions"
    for each in keys.classes:
        name = each.name or ""
        for key in each.keys:
            kind = "almost-key" if key.clashes else "key"
            yield (
                name,
                kind,
                " | ".join(key.properties),
                key.support,
                "",
                " | ".join(key.exceptions),
            )
        for partial in each.conditional_keys or ():
            properties = " | ".join(partial.properties)
            conditions = " | ".join(" = ".join(pair) for pair in partial.conditions.items())
            yield name, "conditional key", properties, partial.support, conditions, ""
        for non_key in each.non_keys:
            yield name, "non-key", " | ".join(non_key), "", "", ""


def write_key_table(keys: Keys, stream: TextIO) -> None:
    write_table(_rows(keys), stream)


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
