"""Small made-up graphs, in which entity `n` on the left is entity `n` on the right."""

from random import Random

from tests.linking.tables import word

PREFIXES = """@prefix a: <http://a.example/> . @prefix b: <http://b.example/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix dct: <http://purl.org/dc/terms/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
"""


def names(size, seed=0):
    chance = Random(seed)
    return [f"{word(chance)} {word(chance, 4)}" for _ in range(size)]


def turtle(folder, left, right):
    """Each side is a list of statements."""
    paths = folder / "a.ttl", folder / "b.ttl"
    for path, statements in zip(paths, (left, right), strict=True):
        path.write_text(PREFIXES + "".join(f"{each} .\n" for each in statements), encoding="utf-8")
    return paths


def numbers(links):
    return {tuple(int(end.rpartition("/e")[2]) for end in (x.left, x.right)) for x in links}
