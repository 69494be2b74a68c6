"""Predicted facts with their reasons."""

from typing import TextIO

from sparqlkg.formats.output import write_json_lines
from sparqlkg.model.completion import FORMAT_VERSION, Completion, Fact
from sparqlkg.terms import RDF, literal

_VOCABULARY = "urn:sparqlkg:completion:"


def write_fact_lines(completion: Completion, stream: TextIO) -> None:
    records = (fact.to_json() | {"format_version": FORMAT_VERSION} for fact in completion)
    write_json_lines(records, stream)


def write_triples(completion: Completion, stream: TextIO) -> None:
    stream.writelines(f"{' '.join(fact._terms)} .\n" for fact in completion)


def write_turtle(completion: Completion, stream: TextIO) -> None:
    stream.write(f"# sparqlkg predictions, format version {FORMAT_VERSION}\n")
    stream.write(f"@prefix rdf: <{RDF}> .\n@prefix c: <{_VOCABULARY}> .\n")
    for fact in completion:
        stream.write(f"\n{' '.join(fact._terms)} .\n[] a rdf:Statement ; {_reified(fact)} ;\n")
        stream.write(f"  c:score {fact.score:.12e} ; c:ruleCount {fact.rule_count}")
        for reason in fact.reasons:
            stream.write(f" ;\n  c:reason [ c:rule {literal(reason.rule)} ;")
            stream.write(f" c:confidence {reason.confidence:.12e}")
            stream.writelines(f" ;\n    c:firedBy [ {_reified(each)} ]" for each in reason.facts)
            stream.write(" ]")
        stream.write(" .\n")


def _reified(fact: Fact) -> str:
    return "rdf:subject {} ; rdf:predicate {} ; rdf:object {}".format(*fact._terms)
