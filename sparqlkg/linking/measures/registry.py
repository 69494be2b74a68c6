"""Finds the measures: every subclass of `Measure` in a file of this package."""

from importlib import import_module
from pkgutil import iter_modules

from sparqlkg.linking import measures
from sparqlkg.linking.measures.base import Measure


def _discover() -> dict[str, type[Measure]]:
    for module in iter_modules(measures.__path__):
        if module.name not in ("registry", "comparer"):  # they import this file
            import_module(f"{measures.__name__}.{module.name}")
    return {each.name: each for each in sorted(Measure.__subclasses__(), key=lambda x: x.name)}


MEASURES = _discover()
