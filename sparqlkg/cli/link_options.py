"""The options that `link` shares with `dedupe`, `explain` and `linkkeys`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from sparqlkg.cli.options import choice
from sparqlkg.formats.registry import LINKER, WITH_COLUMNS

# `link` and `linkkeys` word these alike, and differ in their defaults.
STRATEGIES = ("top-k", "expand-best", "exhaustive")
NORMALISE = "Ignore case, accents, punctuation and word order."
INVERSES = "Follow properties backwards too."
STRATEGY = "The search: top-k, expand-best or exhaustive."
TOP_K = "top-k combines the best N candidates."
PATIENCE = "expand-best stops after N steps with no gain."
MAX_PAIRS = "Bound the joins on values that many entities share."
MAX_CANDIDATES = "Bound the size of a lattice."

Threshold = Annotated[
    float | None,
    Option(
        "--threshold",
        "--min-confidence",
        metavar="SHARE",
        help="The least confidence of a link. By default 0.5, or 0 if --method is not auto.",
    ),
]
Duplicates = Annotated[
    str,
    choice(
        "auto",
        "none",
        "left",
        "right",
        "both",
        help="Which side describes things twice: auto, none, left, right or both.",
    ),
]
KnownLinks = Annotated[
    list[Path] | None,
    Option(
        metavar="FILE",
        help="Links that are right, or the verdicts that a report saved. Repeat it for several.",
    ),
]
WrongLinks = Annotated[
    list[Path] | None,
    Option(metavar="FILE", help="Pairs that are no links. Repeat it for several."),
]
UseIris = Annotated[
    bool, Option("--use-iris", help="Also compare the last part of each entity's IRI, or its name.")
]
IgnoreStated = Annotated[
    bool,
    Option("--ignore-stated", help="Ignore links that the graphs state, as with owl:sameAs."),
]
Scheduler = Annotated[
    str | None,
    Option(
        metavar="ADDRESS", help="Run the parts of the work on the Dask cluster at this address."
    ),
]
Encoder = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="Also compare texts by meaning, with this sentence encoder: a Hugging Face name or a "
        "folder. It needs the extra `embeddings`.",
    ),
]
SaveLinker = Annotated[
    Path | None, Option(metavar="FILE", help=f"Save what was learned, as {LINKER.listed()}.")
]
SavedLinker = Annotated[
    Path | None, Option(metavar="FILE", help="Apply this saved linker, and learn nothing.")
]


WithColumns = Annotated[
    bool,
    Option(
        "--with-columns",
        help=f"Write every row of the tables, with its own columns, to {WITH_COLUMNS.listed()}.",
    ),
]
