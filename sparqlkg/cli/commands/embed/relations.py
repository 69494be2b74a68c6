from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from sparqlkg.cli.display import print_table, say
from sparqlkg.cli.embed_options import Model, NewLabels, Object, Subject
from sparqlkg.cli.options import Shared, choice

if TYPE_CHECKING:
    from sparqlkg.model.embedding_results import RankedRelation, RelationRanking, RelationScores


def run(
    model: Model,
    subject: Subject = None,
    value: Object = None,
    test: Annotated[
        Path | None,
        Option(metavar="FILE", help="Rank these facts, and report filtered mean rank and Hits@1."),
    ] = None,
    valid: Annotated[
        Path | None, Option(metavar="FILE", help="More true facts, which --test filters out.")
    ] = None,
    strategy: Annotated[
        str,
        choice(
            "k-mode", "min", help="k-mode (the k nearest facts vote) or min (the nearest decides)."
        ),
    ] = "k-mode",
    k: Annotated[int, Option("--k", "-k", metavar="N", help="How many facts vote.")] = 10,
    top: Annotated[int, Option(metavar="N", help="Keep the N best relations.")] = 5,
    reasons: Annotated[int, Option(metavar="N", help="Give up to N facts for each relation.")] = 3,
    labels: NewLabels = None,
    *,
    shared: Shared,
) -> None:
    """Rank the relations that may hold between two entities.

    The nearest training facts are the reason. -o writes {RELATIONS}.

    \b
    Examples:
      sparqlkg embed relations model ada paris
      sparqlkg embed relations model --test test.tsv --valid valid.tsv
    """
    from sparqlkg.embeddings.relations import embed_relations

    result = embed_relations(
        model,
        subject,
        value,
        test=test,
        valid=valid,
        strategy=strategy,
        k=k,
        top=top,
        reasons=reasons,
        labels=labels,
        output=shared.output,
        **shared.options,
    )
    shared.show(result, _show)


def _show(result: "RelationRanking | RelationScores") -> None:
    from sparqlkg.model.embedding_results import RelationScores

    if isinstance(result, RelationScores):
        row = result.mean_rank, result.hits_at_1, result.tested
        print_table(("mean rank", "Hits@1", "tested"), [row])
    else:
        rows = (row for ranked in result for row in _rows(ranked))
        print_table(("relation", "votes", "distance", "nearest facts"), rows)
        if any(ranked.known for ranked in result):
            say("\n* The graph already says so.")


def _rows(ranked: "RankedRelation") -> list[tuple[object, ...]]:
    from sparqlkg.terms import local_name

    name = local_name(ranked.relation) + " (backwards)" * ranked.reverse + " *" * ranked.known
    first, *others = [(fact.distance, fact.text) for fact in ranked.reasons] or [
        (ranked.distance, "")
    ]
    return [(name, ranked.votes, *first), *(("", "", *other) for other in others)]
