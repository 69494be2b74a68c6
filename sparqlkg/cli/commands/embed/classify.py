from collections import Counter
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from sparqlkg.cli.display import print_table, say, say_more
from sparqlkg.cli.embed_options import Model, NewLabels, Object, Subject
from sparqlkg.cli.options import Shared, choice

if TYPE_CHECKING:
    from sparqlkg.model.embedding_results import CheckedTriple, Classification

_SHOWN_BESIDE_A_FILE = 20


def run(
    model: Model,
    subject: Subject = None,
    relation: Annotated[str | None, Argument(metavar="[RELATION]", help="Likewise.")] = None,
    value: Object = None,
    facts: Annotated[
        Path | None,
        Option(metavar="FILE", help="Check these triples: a table, RDF, or what `complete` wrote."),
    ] = None,
    test: Annotated[
        Path | None,
        Option(metavar="FILE", help="Report the accuracy on these triples, marked 1 or -1."),
    ] = None,
    valid: Annotated[
        Path | None, Option(metavar="FILE", help="Tune the threshold on these, marked likewise.")
    ] = None,
    strategy: Annotated[
        str,
        choice("min", "mean", "max", help="min, mean or max of the distances to an end's facts."),
    ] = "min",
    threshold: Annotated[
        float | None,
        Option(
            metavar="DISTANCE",
            help="Call a triple true up to this distance. By default the model's own.",
        ),
    ] = None,
    head_only: Annotated[
        bool, Option("--head-only", help="Leave out the object's facts, as the thesis does.")
    ] = False,
    labels: NewLabels = None,
    *,
    shared: Shared,
) -> None:
    """Say whether triples are plausible.

    A triple is judged by its distance to the facts of its head, and to those of its object if the
    model was trained with --reverse. -o writes {CLASSIFICATION}.

    \b
    Examples:
      sparqlkg embed classify model ada livesIn paris
      sparqlkg embed classify model --facts predicted.tsv -o checked.tsv
      sparqlkg embed classify model --test test.tsv --valid valid.tsv
    """
    from sparqlkg.embeddings.classify import embed_classify

    result = embed_classify(
        model,
        subject,
        relation,
        value,
        facts=facts,
        test=test,
        valid=valid,
        strategy=strategy,
        threshold=threshold,
        head_only=head_only,
        labels=labels,
        output=shared.output,
        **shared.options,
    )
    shared.show(result, partial(_show, output=shared.output))


def _show(result: "Classification", output: Path | None) -> None:
    if result.accuracy is not None:
        row = result.accuracy, result.threshold, len(result), result.unknown
        print_table(("accuracy", "threshold", "tested", "unknown"), [row])
        return
    shown = result.triples[: None if output is None else _SHOWN_BESIDE_A_FILE]
    print_table(("verdict", "distance", "triple", "nearest fact"), map(_row, shown))
    say_more(len(result) - len(shown))
    verdicts = Counter(triple.verdict for triple in result)
    counts = ", ".join(f"{verdicts[each]:,} {each}" for each in ("true", "false", "unknown"))
    say(f"\n{counts}. A triple is true up to a distance of {result.threshold:.3f}.")


def _row(triple: "CheckedTriple") -> tuple[object, ...]:
    from sparqlkg.terms import local_name

    text = " ".join(map(local_name, (triple.subject, triple.relation, triple.object)))
    if triple.nearest is None:
        return triple.verdict, "", text, "none: the graph has no fact with this head"
    return triple.verdict, triple.distance, text, triple.nearest.text
