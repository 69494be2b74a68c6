"""Link and refine RDF knowledge graphs with rules that a person can read.

The names in `__all__` are the public interface. Each function does what the command of the same
name does. Everything in a submodule is internal.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from sparqlkg.errors import InputError, QueryError, SparqlkgError

if TYPE_CHECKING:
    from sparqlkg.checking.command import check
    from sparqlkg.embeddings.classify import embed_classify
    from sparqlkg.embeddings.relations import embed_relations
    from sparqlkg.embeddings.train import embed_train
    from sparqlkg.expressions.command import refer
    from sparqlkg.inspection.describe import describe
    from sparqlkg.inspection.load import load
    from sparqlkg.inspection.query import query
    from sparqlkg.keys.command import keys
    from sparqlkg.linking.dedupe import dedupe
    from sparqlkg.linking.explain import explain
    from sparqlkg.linking.link import link
    from sparqlkg.linking.score import score
    from sparqlkg.linkkeys.command import linkkeys
    from sparqlkg.merging.command import merge
    from sparqlkg.rules.commands import measure, rules
    from sparqlkg.rules.completion.complete import complete
    from sparqlkg.rules.numeric.command import enrich

__all__ = [
    "InputError",
    "QueryError",
    "SparqlkgError",
    "check",
    "complete",
    "dedupe",
    "describe",
    "embed_classify",
    "embed_relations",
    "embed_train",
    "enrich",
    "explain",
    "keys",
    "link",
    "linkkeys",
    "load",
    "measure",
    "merge",
    "query",
    "refer",
    "rules",
    "score",
]

# Functions are imported on first use, so that `--help` loads no heavy library.
_HOMES = {
    "check": "checking.command",
    "complete": "rules.completion.complete",
    "dedupe": "linking.dedupe",
    "describe": "inspection.describe",
    "embed_classify": "embeddings.classify",
    "embed_relations": "embeddings.relations",
    "embed_train": "embeddings.train",
    "enrich": "rules.numeric.command",
    "explain": "linking.explain",
    "keys": "keys.command",
    "link": "linking.link",
    "linkkeys": "linkkeys.command",
    "load": "inspection.load",
    "measure": "rules.commands",
    "merge": "merging.command",
    "query": "inspection.query",
    "refer": "expressions.command",
    "rules": "rules.commands",
    "score": "linking.score",
}


class _Package(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __setattr__(self, name: str, value: object) -> None:
        # Importing a subpackage must not hide the function that shares its name.
        if not (name in _HOMES and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *__all__})


sys.modules[__name__].__class__ = _Package
