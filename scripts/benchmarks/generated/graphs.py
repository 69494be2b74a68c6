"""Registers of people as RDF, with a recipe drawn at random."""

from pathlib import Path
from random import Random

from scripts.benchmarks.generated.plan import Plan
from scripts.benchmarks.registers import Recipe, write_registers
from scripts.benchmarks.thinning import Pair


def write_graphs(plan: Plan, chance: Random, folder: Path) -> tuple[Path, Path, set[Pair]]:
    fields = tuple(chance.sample(Recipe.fields, chance.randint(0, len(Recipe.fields))))
    # Only the date of birth tells namesakes apart, so it must be there.
    namesakes = chance.choice((0, 0, 0.05, 0.2)) if "born" in fields else 0
    recipe = Recipe(
        size=plan.sizes[0],
        ratio=plan.sizes[1] / plan.sizes[0],
        overlap=plan.overlap,
        noise=plan.noise,
        missing=0 if namesakes or len(fields) < 3 else plan.noise / 3,
        fields=fields,
        same_vocabulary=chance.random() < 0.3,
        split_names=chance.random() < 0.4,
        nesting=chance.choice((0, 1, 1, 2)),
        copies=max(chance.choice((1, 1, 1, 1, 3)), 5 * plan.has_copies),
        relatives=chance.choice((0, 0.1, 0.4)),
        namesakes=namesakes,
        script=chance.choice(("latin", "latin", "latin", "cyrillic", "han")),
        seed=chance.getrandbits(32),
    )
    return write_registers(recipe, folder)
