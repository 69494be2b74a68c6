"""Makes docs/python.md from python.md.in, the public functions and the types that they return."""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, get_args, get_type_hints

import sparqlkg
from scripts.manual.commands import all_commands, function_name
from scripts.manual.markdown import prose, table
from sparqlkg.model.tabular import Tabular

_INTRODUCTION = Path(__file__).with_name("python.md.in")


def page() -> str:
    parts = [_INTRODUCTION.read_text(encoding="utf-8").strip()]
    described: list[type] = []
    for name, command in all_commands().items():
        function = getattr(sparqlkg, function_name(name))
        returned = [*classes_in(function.__annotations__["return"])]
        parts += [
            f"## {function.__name__}",
            f"```py\n{_signature(function)}\n```",
            *_paragraphs(inspect.getdoc(function)),
            _flags(function, name, command),
        ]
        new = [*reachable(returned, described)]
        parts += [part for kind in new for part in _result(kind)]
        parts += [f"The result is a {_link(kind)}." for kind in returned if kind not in new]
    return "\n\n".join(parts) + "\n"


def _definition(thing: Any) -> Any:
    """Annotations come from the source, where an alias such as `Source` still has its name."""
    return ast.parse(textwrap.dedent(inspect.getsource(thing))).body[0]


def _annotation(node: ast.expr) -> str:
    text = ast.unparse(node)
    return text.replace("'", '"' if "Literal" in text else "")


def _signature(function: Callable[..., object]) -> str:
    definition = _definition(function)
    written = {each.arg: each for each in ast.walk(definition.args) if isinstance(each, ast.arg)}
    lines = []
    for name, each in inspect.signature(function).parameters.items():
        if each.kind is each.KEYWORD_ONLY and not any(line[0] == "*" for line in lines):
            lines.append("*")
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        default = "" if each.default is each.empty else f" = {each.default!r}".replace("'", '"')
        lines.append(f"{stars}{name}: {_annotation(written[name].annotation)}{default}")
    body = "".join(f"    {line},\n" for line in lines)
    return f"def {function.__name__}(\n{body}) -> {_annotation(definition.returns)}: ..."


def _flags(function: Callable[..., object], name: str, command: Any) -> str:
    """Where the keywords are explained, with those whose flag is spelled differently."""
    flags = {flag for each in command.params for flag in each.opts}
    notes = []
    for keyword, each in inspect.signature(function).parameters.items():
        flag = "--" + keyword.replace("_", "-")
        if each.kind is each.KEYWORD_ONLY and flag not in flags:
            if singular := flags & {flag.removesuffix("s"), flag.removesuffix("es")}:
                notes.append(f" `{keyword}` is `{singular.pop()}`.")
            elif (negated := f"--no{flag[1:]}") in flags:
                notes.append(f" `{keyword}=False` is `{negated}`.")
            else:
                notes.append(f" `{keyword}` has no flag.")
    place = f"commands.md#{name.replace(' ', '-')}"
    return f"The keywords are [the flags of `{name}`]({place}).{''.join(notes)}"


def classes_in(annotation: object) -> Iterator[type]:
    if isinstance(annotation, type) and annotation.__module__.startswith("sparqlkg."):
        yield annotation
    for argument in get_args(annotation):
        yield from classes_in(argument)


def reachable(kinds: list[type], seen: list[type]) -> Iterator[type]:
    """The types that a result holds, each the first time that it is met."""
    for kind in kinds:
        if kind not in seen:
            seen.append(kind)
            yield kind
            for name, annotation in get_type_hints(kind).items():
                if not name.startswith("_"):
                    yield from reachable([*classes_in(annotation)], seen)


def _link(kind: type) -> str:
    return f"[`{kind.__name__}`](#the-type-{kind.__name__.lower()})"


def _result(kind: type) -> Iterator[str]:
    yield f"### The type `{kind.__name__}`"
    yield from _paragraphs(ast.get_docstring(_definition(kind)))
    owners = [each for each in reversed(kind.__mro__) if any(classes_in(each))]
    members = {name: rest for owner in owners for name, *rest in _members(_definition(owner))}
    rows = [
        (f"`{name}`", f"`{_annotation(annotation)}`", prose(meaning or ""))
        for name, (annotation, meaning) in members.items()
        if not name.startswith("_")
    ]
    if "__iter__" in members:
        rows.append(("`iter(…)`, `len(…)`", f"`{_annotation(members['__iter__'][0])}`", ""))
    if issubclass(kind, Tabular):
        rows.append(("`to_pandas()`, `to_polars()`", "`DataFrame`", "[As a table](#data-frames)"))
    yield table(("Field", "Type", "Meaning"), rows)


def _members(definition: ast.ClassDef) -> Iterator[tuple[str, ast.expr, str | None]]:
    """Fields, properties and iteration. A field's meaning is the string below it."""
    for node, following in pairwise([*definition.body, None]):
        if isinstance(node, ast.AnnAssign):
            meaning = following.value.value if isinstance(following, ast.Expr) else None
            yield node.target.id, node.annotation, meaning
        elif isinstance(node, ast.FunctionDef) and (
            node.name == "__iter__"
            or any(ast.unparse(each).endswith("property") for each in node.decorator_list)
        ):
            yield node.name, node.returns, ast.get_docstring(node)


def _paragraphs(docstring: str | None) -> list[str]:
    return [prose(paragraph) for paragraph in re.split(r"\n\s*\n", docstring or "") if paragraph]
