"""The papers' linkers, as `link --method` offers them beside the automatic one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from typing import Any

from sparqlkg.errors import InputError, require_choice
from sparqlkg.graph.run import Run
from sparqlkg.linkkeys.settings import Settings
from sparqlkg.model.links import Link
from sparqlkg.shared.selection import Selection

Method = Callable[[Run, Sequence[Selection]], list[Link]]

_BY_VOTE = {
    "compare",
    "min_similarity",
    "mapping",
    "confidences",
    "expand",
    "max_size",
    "conditional",
}
_OPTIONS = {
    "auto": {
        "duplicates",
        "use_iris",
        "ignore_stated",
        "encoder",
        "scheduler",
        "linker",
        "save_linker",
        "save_properties",
    },
    "expressions": _BY_VOTE | {"with_keys", "depth", "diversity"},
    "keys": _BY_VOTE,
    "linkkeys": {"linkkeys", *(field.name for field in fields(Settings))},
}


def paper_method(name: str | None, options: Mapping[str, Any]) -> Method | None:
    """The method with its options, or None for the automatic linker. Unset options are None."""
    given = {option: value for option, value in options.items() if value is not None}
    name = name or ("linkkeys" if "linkkeys" in given else "auto")
    require_choice("method", name, _OPTIONS)
    for option in sorted(given.keys() - _OPTIONS[name]):
        owners = " or ".join(method for method, own in _OPTIONS.items() if option in own)
        flag = "no-diversity" if option == "diversity" else option.replace("_", "-")
        raise InputError(f"--{flag} belongs to --method {owners}, not {name}.")
    if name == "auto":
        return None
    if name == "linkkeys":
        from sparqlkg.linkkeys.linker import link_by_linkkeys

        saved = given.pop("linkkeys", None)
        return _bound(link_by_linkkeys, saved=saved, settings=Settings(**{"paths": True, **given}))
    from sparqlkg.linking.by_expressions.linker import link_by_expressions

    use_keys = given.pop("with_keys", name == "keys")
    return _bound(link_by_expressions, use_keys=use_keys, use_expressions=name != "keys", **given)


def _bound(function: Callable[..., list[Link]], **options: Any) -> Method:
    def method(run: Run, selections: Sequence[Selection]) -> list[Link]:
        left, right = selections
        classes = {"left_classes": left.classes, "right_classes": right.classes}
        return function(run, left.graph, right.graph, **classes, **options)

    return method
