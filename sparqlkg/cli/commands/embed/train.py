from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from sparqlkg.cli.display import counted, say
from sparqlkg.cli.options import Graphs, NamedGraph, Shared, choice
from sparqlkg.embeddings.settings import DEFAULT_ENCODER

if TYPE_CHECKING:
    from sparqlkg.model.embedding_results import Training


def run(
    graphs: Graphs,
    task: Annotated[
        str,
        choice(
            "relations",
            "triples",
            help="relations for `embed relations`, or triples for `embed classify`.",
        ),
    ],
    encoder: Annotated[
        str, Option(metavar="NAME", help="A transformer on Hugging Face, or its folder.")
    ] = DEFAULT_ENCODER,
    epochs: Annotated[
        int, Option(metavar="N", help="Passes over the facts. 0 leaves the encoder as it is.")
    ] = 4,
    max_examples: Annotated[
        int | None, Option(metavar="N", help="Train on at most N examples in all.")
    ] = None,
    samples: Annotated[int, Option(metavar="N", help="Examples for each fact in an epoch.")] = 5,
    batch_size: Annotated[int, Option(metavar="N", help="Examples in each step.")] = 64,
    learning_rate: Annotated[
        float, Option(metavar="RATE", help="Adam's peak rate. A short run needs a higher one.")
    ] = 2e-5,
    margin: Annotated[
        float | None,
        Option(
            metavar="DISTANCE",
            help="How much farther a negative should be than a positive. By default 5, or less "
            "if the encoder cannot reach that.",
        ),
    ] = None,
    reverse: Annotated[
        bool, Option("--reverse", help="Add each fact backwards, to judge triples from both ends.")
    ] = False,
    close_share: Annotated[
        float,
        Option(
            metavar="SHARE",
            help="A relation is close to another if it has more than this share of its heads or "
            "tails.",
        ),
    ] = 0.2,
    seed: Annotated[int, Option(metavar="N", help="Decides the samples and their order.")] = 0,
    labels: Annotated[
        Path | None,
        Option(metavar="FILE", help="Labels to read: a table of name and label, or RDF."),
    ] = None,
    language: Annotated[
        str, Option(metavar="TAG", help="Prefer the labels in this language.")
    ] = "en",
    graph: NamedGraph = None,
    *,
    shared: Shared,
) -> None:
    """Fine-tune a text encoder on a graph's facts.

    -o names the model's folder, and is required. After an interruption, the same command resumes.

    \b
    Examples:
      sparqlkg embed train people.ttl --task relations -o model
      sparqlkg embed train big.nt --task triples --max-examples 100000 -o model
    """
    from sparqlkg.embeddings.train import embed_train

    result = embed_train(
        graphs,
        task=task,
        encoder=encoder,
        epochs=epochs,
        max_examples=max_examples,
        samples=samples,
        batch_size=batch_size,
        learning_rate=learning_rate,
        margin=margin,
        reverse=reverse,
        close_share=close_share,
        seed=seed,
        labels=labels,
        language=language,
        graph=graph,
        output=shared.output,
        **shared.options,
    )
    shared.show(result, _show)


def _show(result: "Training") -> None:
    examples, facts = counted(result.examples, "example"), counted(result.facts, "fact")
    say(f"Trained {result.encoder} on {examples}, and indexed {facts}.")
