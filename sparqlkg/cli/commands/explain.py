from typing import Annotated

from typer import Argument

from sparqlkg.cli import link_options
from sparqlkg.cli.options import (
    Left,
    LeftClasses,
    LeftGraph,
    Right,
    RightClasses,
    RightGraph,
    Shared,
)


def run(
    left: Left,
    right: Right,
    a: Annotated[
        str,
        Argument(metavar="A", help="An entity of LEFT: an IRI, a prefixed name or a local name."),
    ],
    b: Annotated[str, Argument(metavar="B", help="An entity of RIGHT.")],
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
    *,
    shared: Shared,
) -> None:
    """Show why `link` does or does not link a pair.

    Give it the options that you gave `link`.

    -o writes {PLAIN}.

    \b
    Example:
      sparqlkg explain left.ttl right.ttl ex:ann other:p17
    """
    from sparqlkg.cli.link_display import show_explanation
    from sparqlkg.linking.explain import explain

    result = explain(
        left,
        right,
        a,
        b,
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
        output=shared.output,
        **shared.options,
    )
    shared.show(result, show_explanation)
