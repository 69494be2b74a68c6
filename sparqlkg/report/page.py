"""The review page: one HTML file with its style, its script and its data inside."""

import base64
import gzip
import hashlib
import json
from collections.abc import Iterable, Sequence
from importlib.resources import files
from typing import TextIO

from sparqlkg.report.blocks import blocks_of
from sparqlkg.report.review import Review

# They are joined into one script, in which each may use those before it.
_SCRIPTS = (
    *("dom", "data", "pairs", "download", "decisions", "search", "list", "rows", "keys"),
    *("marks", "facts", "rivals", "detail", "overview", "main"),
)
_HEADS = {"page": ("Link review", "link"), "clusters": ("Cluster review", "dedupe")}
_COMPRESSION = 6


def write_report(review: Review, stream: TextIO) -> None:
    write_page("page", _SCRIPTS, blocks_of(review), stream)


def write_page(
    markup: str, scripts: Sequence[str], blocks: Iterable[tuple[str, object]], stream: TextIO
) -> None:
    style = _part("style.css")
    script = "\n".join(_part(f"{name}.js") for name in scripts)
    policy = (
        f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}; "
        "base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'"
    )
    title, command = _HEADS[markup]
    head = _part("head.html").format(policy=policy, title=title, command=command)
    page = head + _part(f"{markup}.html")
    page = page.replace("<!-- style -->", f"<style>{style}</style>")
    before, after = page.split("<!-- data and script -->")
    stream.write(before)
    for name, content in blocks:
        stream.write(f'<script type="text/plain" id="block-{name}">{_packed(content)}</script>\n')
    stream.write(f'<script type="module">{script}</script>{after}')


def _part(name: str) -> str:
    return (files("sparqlkg.report") / "assets" / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def _packed(content: object) -> str:
    """Base64 has no `<`, so nothing in the data can be taken for markup."""
    text = json.dumps(content, ensure_ascii=False, separators=(",", ":"), allow_nan=False)
    packed = gzip.compress(text.encode(errors="replace"), _COMPRESSION, mtime=0)
    return base64.b64encode(packed).decode()
