from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from sparqlkg.cli.display import counted, print_table, say, say_more
from sparqlkg.cli.options import Graphs, NamedGraph, Shared, choice
from sparqlkg.cli.rule_options import LabelsFile, RulesFile

if TYPE_CHECKING:
    from sparqlkg.model.completion import Completion, Ranking

_MOST_SHOWN = 20


def run(
    graphs: Graphs,
    rules: RulesFile = None,
    model: Annotated[
        Path | None,
        Option(metavar="FILE", help="Use the rules and weights that --save-model kept."),
    ] = None,
    save_model: Annotated[
        Path | None,
        Option(metavar="FILE", help="Keep the mined rules and their weights in this .jsonl file."),
    ] = None,
    relation: Annotated[
        list[str] | None,
        Option(
            "--relation",
            "--head",
            metavar="RELATION",
            help="Predict only this relation. Repeat it for several.",
        ),
    ] = None,
    subject: Annotated[
        str | None, Option(metavar="ENTITY", help="Predict the objects for this subject.")
    ] = None,
    value: Annotated[
        str | None,
        Option("--object", metavar="ENTITY", help="Predict the subjects for this object."),
    ] = None,
    test: Annotated[
        Path | None,
        Option(metavar="FILE", help="Rank these facts, and report filtered MRR and Hits@k."),
    ] = None,
    valid: Annotated[
        Path | None, Option(metavar="FILE", help="More true facts, which --test filters out.")
    ] = None,
    aggregation: Annotated[
        str | None,
        choice(
            *("learned", "max-plus", "max", "noisy-or", "democracy", "weighted-f"),
            help="How rules add up: learned (from hidden facts of the graph), max-plus (the best "
            "rule, with ties broken by the next), max, noisy-or, democracy or weighted-f. By "
            "default learned, or max-plus with --rules.",
        ),
    ] = None,
    min_confidence: Annotated[
        float | None,
        Option(
            metavar="SHARE",
            help="Use only rules this confident. By default 0.5 when mined rules list new "
            "facts, and otherwise 0.",
        ),
    ] = None,
    numeric: Annotated[bool, Option(help="Whether to use rules with numeric intervals.")] = True,
    top: Annotated[
        int | None,
        Option(
            metavar="N", help="Keep the N best facts. By default 100,000, or 10 for one entity."
        ),
    ] = None,
    reasons: Annotated[int, Option(metavar="N", help="Give up to N rules for each fact.")] = 3,
    labels: LabelsFile = None,
    graph: NamedGraph = None,
    *,
    shared: Shared,
) -> None:
    """Predict missing facts with rules, and say why.

    Without --rules or --model it mines rules, and learns how to combine them.

    -o writes {PREDICTIONS}. With --test it writes {FIGURES}.

    \b
    Examples:
      sparqlkg complete people.ttl -o new.tsv
      sparqlkg complete people.ttl --subject ada --relation livesIn
      sparqlkg complete train.tsv --test test.tsv --valid valid.tsv
    """
    from sparqlkg.rules.completion.complete import complete

    result = complete(
        graphs,
        rules=rules,
        model=model,
        save_model=save_model,
        relations=relation,
        subject=subject,
        object=value,
        test=test,
        valid=valid,
        aggregation=aggregation,
        min_confidence=min_confidence,
        numeric=numeric,
        top=top,
        reasons=reasons,
        labels=labels,
        graph=graph,
        output=shared.output,
        **shared.options,
    )
    shared.show(result, partial(_show, most=top or _MOST_SHOWN, output=shared.output))


def _show(result: "Completion | Ranking", most: int, output: Path | None) -> None:
    from sparqlkg.model.completion import Ranking

    if isinstance(result, Ranking):
        _show_ranking(result)
    else:
        _show_facts(result, most if output is None else min(most, _MOST_SHOWN), output)
        _show_levels(result)


def _show_levels(completion: "Completion") -> None:
    if completion.levels and completion.predicted:
        say(f"\nWhere to cut, by {counted(completion.hidden, 'fact')} hidden from the rules:")
        rows = [(f"{e.score:g}", e.facts, e.recall, e.precision) for e in completion.levels]
        header = "score from", "new facts", "hidden facts back", "precision"
        print_table(header, [row for row in rows if row[1]])
        say("The precision is an estimate, for a graph that lacks a tenth of its facts.")


def _show_ranking(ranking: "Ranking") -> None:
    shares = (ranking.mrr, ranking.hits_at_1, ranking.hits_at_3, ranking.hits_at_10)
    print_table(("MRR", "Hits@1", "Hits@3", "Hits@10"), [shares])
    say(f"\nNo rule gives the answer to {ranking.unreached:,} of {ranking.questions:,} questions.")


def _show_facts(completion: "Completion", most: int, output: Path | None) -> None:
    shown = completion.facts[:most]
    for fact in shown:
        say(f"{fact.score:.3f}  {fact.text}  [{counted(fact.rule_count, 'rule')}]")
        for reason in fact.reasons:
            say(f"       {reason.confidence:.3f}  {reason.text}")
            if reason.facts:
                say(f"              as {' & '.join(each.text for each in reason.facts)}")
        say()
    if not shown:
        say("0 new facts. Less confident rules might predict some: see --min-confidence.")
        return
    given = len(shown) if output is None else len(completion)
    if given < completion.predicted:
        kept = "shown" if output is None else "kept"
        say(
            f"{completion.predicted:,} new facts, with the best {given:,} {kept}. --top gives more."
        )
    else:
        say_more(given - len(shown))
        say(f"{counted(given, 'new fact')}.")
