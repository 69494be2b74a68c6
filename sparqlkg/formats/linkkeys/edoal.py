"""Link keys in EDOAL, the expressive level of the Alignment format."""

from collections.abc import Iterable
from pathlib import Path
from typing import TextIO
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from sparqlkg.errors import file_error
from sparqlkg.formats import limits
from sparqlkg.formats.linkkeys.checks import BadKey, require_path
from sparqlkg.formats.links.alignment import ALIGNMENT, ontology_element
from sparqlkg.formats.syntax.json_text import require_version
from sparqlkg.formats.syntax.xml_tree import parse_xml
from sparqlkg.model.linkkeys import (
    FORMAT_VERSION,
    ClassExpression,
    ClassPair,
    Condition,
    Kind,
    LinkKey,
    LinkKeyReport,
    SavedKeys,
)
from sparqlkg.model.links import PropertyPath
from sparqlkg.terms import RDF, XSD, name_in, node_term

_EDOAL = "http://ns.inria.org/edoal/1.0/#"
_OWN = "urn:sparqlkg:linkkeys#"
_NAMESPACES = {
    "xmlns": ALIGNMENT,
    "xmlns:align": ALIGNMENT,
    "xmlns:rdf": RDF,
    "xmlns:edoal": _EDOAL,
    "xmlns:sparqlkg": _OWN,
}
_ABOUT, _RESOURCE = f"{{{RDF}}}about", f"{{{RDF}}}resource"


def write_edoal(report: LinkKeyReport, stream: TextIO) -> None:
    """A cell for each key of the best disjunctions. Its measure is the key's discriminability."""
    members = (report.candidates[at] for each in report.disjunctions for at in each.members)
    alignment = _node(
        "Alignment",
        _text("xml", "yes"),
        _text("level", "2EDOAL"),
        _text("type", "**"),
        *_ontologies(report),
        _text("sparqlkg:version", str(FORMAT_VERSION)),
        _text("sparqlkg:normalise", str(report.normalise).lower()),
        *(_node("map", _cell(each.key, each.quality.discriminability)) for each in members),
    )
    root = _node("rdf:RDF", alignment, **_NAMESPACES)
    ElementTree.indent(root)
    text = ElementTree.tostring(root, encoding="unicode")
    stream.write(f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n')


def _ontologies(report: LinkKeyReport) -> list[Element]:
    first = next((key.conditions[0] for key in report.link_keys), None)
    steps = (first.left[0], first.right[0]) if first else ("", "")
    return [ontology_element(end, step.removeprefix("^")) for end, step in enumerate(steps, 1)]


def _cell(key: LinkKey, measure: float) -> Element:
    bindings = (
        _node(
            "edoal:binding",
            _node(
                "edoal:Equals" if each.equal else "edoal:Intersects",
                _node("edoal:property1", _path_element(each.left)),
                _node("edoal:property2", _path_element(each.right)),
            ),
        )
        for each in key.conditions
    )
    return _node(
        "Cell",
        _node("entity1", _class_element(key.classes.left)),
        _node("entity2", _class_element(key.classes.right)),
        _text("relation", "="),
        _text("measure", str(measure), **{"rdf:datatype": f"{XSD}float"}),
        _node("edoal:linkkey", _node("edoal:Linkkey", *bindings)),
    )


def _class_element(classes: ClassExpression) -> Element:
    def conjunction(kind: Kind) -> Element:
        if kind:
            return _combined("edoal:Class", "edoal:and", (_named("Class", name) for name in kind))
        return _node(
            "edoal:AttributeOccurenceRestriction",  # EDOAL spells it so
            _node("edoal:onAttribute", _named("Relation", f"{RDF}type")),
            _node("edoal:comparator", **{"rdf:resource": f"{_EDOAL}equals"}),
            _text("edoal:value", "0"),
        )

    return _combined("edoal:Class", "edoal:or", map(conjunction, classes.kinds))


def _path_element(path: PropertyPath) -> Element:
    def of_step(step: str, tag: str) -> Element:
        if step.startswith("^"):
            return _node("edoal:Relation", _node("edoal:inverse", _named("Relation", step[1:])))
        return _named(tag, step)

    steps = [*(of_step(step, "Relation") for step in path[:-1]), of_step(path[-1], "Property")]
    return _combined(steps[-1].tag, "edoal:compose", steps)


def _combined(tag: str, operator: str, operands: Iterable[Element]) -> Element:
    first, *others = operands
    collection = _node(operator, first, *others, **{"rdf:parseType": "Collection"})
    return _node(tag, collection) if others else first


def _named(tag: str, name: str) -> Element:
    return _node(f"edoal:{tag}", **{"rdf:about": node_term(name)[1:-1]})


def _node(tag: str, /, *children: Element, **attributes: str) -> Element:
    element = Element(tag, attributes)
    element.extend(children)
    return element


def _text(tag: str, text: str, /, **attributes: str) -> Element:
    element = Element(tag, attributes)
    element.text = text
    return element


def read_edoal(path: Path) -> SavedKeys:
    root, lines = parse_xml(path)
    version, normalise = (root.findtext(f".//{{{_OWN}}}{tag}") for tag in ("version", "normalise"))
    require_version(version, FORMAT_VERSION, path)
    truth = {None: None, "true": True, "false": False}
    if (normalise := normalise and normalise.strip()) not in truth:
        raise file_error(path, "sparqlkg:normalise must be true or false.")
    keys, faults = [], []
    for number, cell in enumerate(root.iterfind(".//{*}Cell"), 1):
        try:
            keys += [_read_key(cell, key) for key in cell.iterfind("{*}linkkey/{*}Linkkey")]
        except BadKey as fault:
            faults.append(f"line {lines[cell]}, cell {number}: {fault}")
    if faults:
        raise file_error(path, "\n  ".join(faults))
    return SavedKeys(tuple(keys), truth[normalise])


def _read_key(cell: Element, key: Element) -> LinkKey:
    left, right = (_read_kinds(_content(cell, tag)) for tag in ("entity1", "entity2"))
    conditions = tuple(dict.fromkeys(map(_read_condition, key.iterfind("{*}binding/*"))))
    if not conditions:
        raise BadKey("a link key needs at least one binding.")
    classes = ClassPair(ClassExpression.any_of(*left), ClassExpression.any_of(*right))
    return LinkKey(classes, conditions)


def _read_condition(binding: Element) -> Condition:
    if _tag(binding) not in ("Equals", "Intersects"):
        raise BadKey(f"a binding must be Equals or Intersects, not {_tag(binding)}.")
    left, right = (
        require_path(_read_path(_content(binding, tag))) for tag in ("property1", "property2")
    )
    return Condition(left, right, _tag(binding) == "Equals")


def _read_kinds(element: Element) -> list[Kind]:
    if name := _name(element):
        return [(name,)]
    if _is_untyped(element):
        return [()]
    operator, operands = _operation(element, ("and", "or"))
    if operator == "or":
        return [kind for operand in operands for kind in _read_kinds(operand)]
    kinds = _read_kinds(operands[0])
    for others in map(_read_kinds, operands[1:]):
        if len(kinds) * len(others) > limits.CLASS_COMBINATIONS:
            raise BadKey(
                f"its classes combine in over {limits.CLASS_COMBINATIONS:,} ways, the limit."
            )
        # Nothing is both typed and untyped.
        kinds = [kind + other for kind in kinds for other in others if bool(kind) == bool(other)]
    return kinds


def _is_untyped(element: Element) -> bool:
    return (
        _tag(element) == "AttributeOccurenceRestriction"
        and _name(_content(element, "onAttribute")) == f"{RDF}type"
        and _name(_content(element, "comparator")) == f"{_EDOAL}equals"
        and element.findtext("{*}value", "").strip() == "0"
    )


def _read_path(element: Element) -> PropertyPath:
    if name := _name(element):
        return (name,)
    operator, operands = _operation(element, ("compose", "inverse"))
    steps = tuple(step for operand in operands for step in _read_path(operand))
    if operator == "compose":
        return steps
    return tuple(step[1:] if step.startswith("^") else f"^{step}" for step in reversed(steps))


def _operation(element: Element, known: tuple[str, str]) -> tuple[str, list[Element]]:
    operator = element[0] if len(element) == 1 else element
    if _tag(operator) not in known or not len(operator):
        raise BadKey(
            f"{_tag(operator)} is not supported here. Use a name, {known[0]} or {known[1]}."
        )
    return _tag(operator), [*operator]


def _content(parent: Element, tag: str) -> Element:
    """The element within a property, or the property itself if it names a resource."""
    found = parent.find(f"{{*}}{tag}")
    if found is None:
        raise BadKey(f"{tag} is missing.")
    return found[0] if len(found) else found


def _name(element: Element) -> str:
    return name_in(element.get(_ABOUT) or element.get(_RESOURCE) or "")


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]
