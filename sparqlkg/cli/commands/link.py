from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from sparqlkg.cli import link_options
from sparqlkg.cli.options import (
    Left,
    LeftClasses,
    LeftGraph,
    Right,
    RightClasses,
    RightGraph,
    Shared,
    choice,
)
from sparqlkg.formats.registry import PROPERTY_PAIRS

_BY_VOTE = "Options for --method expressions and keys"
_BY_LINK_KEYS = "Options for --method linkkeys"
_vote = partial(Option, rich_help_panel=_BY_VOTE)
_link_key = partial(Option, rich_help_panel=_BY_LINK_KEYS)


def run(
    left: Left,
    right: Right,
    method: Annotated[
        str | None,
        choice(
            "auto",
            "expressions",
            "keys",
            "linkkeys",
            help="How to link: auto, expressions, keys or linkkeys. By default auto.",
        ),
    ] = None,
    left_class: LeftClasses = None,
    right_class: RightClasses = None,
    left_graph: LeftGraph = None,
    right_graph: RightGraph = None,
    threshold: link_options.Threshold = None,
    duplicates: link_options.Duplicates = "auto",
    known: link_options.KnownLinks = None,
    wrong: link_options.WrongLinks = None,
    use_iris: link_options.UseIris = False,
    ignore_stated: link_options.IgnoreStated = False,
    encoder: link_options.Encoder = None,
    linker: link_options.SavedLinker = None,
    save_linker: link_options.SaveLinker = None,
    save_properties: Annotated[
        Path | None,
        Option(
            metavar="FILE", help=f"Save the learned property pairs, as {PROPERTY_PAIRS.listed()}."
        ),
    ] = None,
    predicate: Annotated[
        str | None,
        Option(metavar="IRI", help="The predicate in RDF and SSSOM. By default owl:sameAs."),
    ] = None,
    with_columns: link_options.WithColumns = False,
    scheduler: link_options.Scheduler = None,
    with_keys: Annotated[
        bool | None, _vote("--with-keys", help="Let instantiated keys vote beside expressions.")
    ] = None,
    conditional: Annotated[
        bool, _vote("--conditional", help="Let instantiated conditional keys vote too.")
    ] = False,
    no_diversity: Annotated[
        bool,
        _vote(
            "--no-diversity", help="Let all minimal expressions vote, even if they reuse a fact."
        ),
    ] = False,
    compare: Annotated[
        str | None,
        choice(
            "exact",
            "normalised",
            "similarity",
            help="How values match: exact, normalised or similarity. By default normalised.",
            rich_help_panel=_BY_VOTE,
        ),
    ] = None,
    min_similarity: Annotated[
        float | None,
        _vote(metavar="SHARE", help="The least for --compare similarity. By default 0.8."),
    ] = None,
    mapping: Annotated[
        Path | None, _vote(metavar="FILE", help="Property and class pairs. By default learned.")
    ] = None,
    confidences: Annotated[
        Path | None, _vote(metavar="FILE", help="A .jsonl file of confidences to read and update.")
    ] = None,
    depth: Annotated[
        int | None, _vote(metavar="N", help="1 or 2, which adds existential expressions.")
    ] = None,
    expand: Annotated[
        int | None,
        _vote(metavar="N", help="Replace IRIs by their instantiated keys, N levels deep."),
    ] = None,
    max_size: Annotated[
        int | None, _vote(metavar="N", help="Use expressions and keys of at most N atoms.")
    ] = None,
    linkkeys: Annotated[
        Path | None, _link_key(metavar="FILE", help="Apply the link keys that `linkkeys -o` saved.")
    ] = None,
    paths: Annotated[
        bool | None,
        _link_key("--paths/--no-paths", help="Follow paths of two steps too. By default on."),
    ] = None,
    inverses: Annotated[
        bool | None,
        _link_key("--inverses/--no-inverses", help=f"{link_options.INVERSES} By default off."),
    ] = None,
    normalise: Annotated[
        bool | None,
        _link_key("--normalise/--no-normalise", help=f"{link_options.NORMALISE} By default on."),
    ] = None,
    strategy: Annotated[
        str | None,
        choice(
            *link_options.STRATEGIES,
            help=f"{link_options.STRATEGY} By default top-k.",
            rich_help_panel=_BY_LINK_KEYS,
        ),
    ] = None,
    top_k: Annotated[int | None, _link_key(metavar="N", help=link_options.TOP_K)] = None,
    patience: Annotated[int | None, _link_key(metavar="N", help=link_options.PATIENCE)] = None,
    max_pairs: Annotated[int | None, _link_key(metavar="N", help=link_options.MAX_PAIRS)] = None,
    max_candidates: Annotated[
        int | None, _link_key(metavar="N", help=link_options.MAX_CANDIDATES)
    ] = None,
    *,
    shared: Shared,
) -> None:
    """Find the entities that two graphs share, and say why.

    It needs no configuration.

    -o writes {LINKS}.

    \b
    Example:
      sparqlkg link left.ttl right.ttl -o links.tsv
    """
    from sparqlkg.cli.link_display import show_linking
    from sparqlkg.linking.link import link

    result = link(
        left,
        right,
        method=method,
        left_classes=left_class,
        right_classes=right_class,
        left_graph=left_graph,
        right_graph=right_graph,
        threshold=threshold,
        duplicates=duplicates,
        known=known,
        wrong=wrong,
        use_iris=use_iris,
        ignore_stated=ignore_stated,
        encoder=encoder,
        linker=linker,
        save_linker=save_linker,
        save_properties=save_properties,
        predicate=predicate,
        with_columns=with_columns,
        scheduler=scheduler,
        with_keys=with_keys,
        conditional=conditional,
        diversity=not no_diversity,
        compare=compare,
        min_similarity=min_similarity,
        mapping=mapping,
        confidences=confidences,
        depth=depth,
        expand=expand,
        max_size=max_size,
        linkkeys=linkkeys,
        paths=paths,
        inverses=inverses,
        normalise=normalise,
        strategy=strategy,
        top_k=top_k,
        patience=patience,
        max_pairs=max_pairs,
        max_candidates=max_candidates,
        output=shared.output,
        **shared.options,
    )
    shared.show(result, partial(show_linking, output=shared.output, predicate=predicate))
