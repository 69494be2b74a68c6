"""Pairs of graphs for the tests of linking on an endpoint, and what a run fetched from it."""

import csv
import json
import random
from collections import Counter
from contextlib import chdir

import sparqlkg
from sparqlkg.terms import OWL

LEFT, RIGHT = "http://left.example/", "http://right.example/"
_XSD = "http://www.w3.org/2001/XMLSchema#"
_LONG = " ".join(f"w{at}" for at in range(30))
# The values of a group are equal under some comparison, and some are equal under none.
SPELLINGS = [
    ['"Ann Lee"', '"LEE, ann"', '"Ann Lée"', '"ann lee"@en', '"Ann&#32;Lee"', '"Ann\\tLee"'],
    ['"a b c"', '"c, b; a"', '"a b"', '"ab c"', '"a a b c"', '" a b c "'],
    ["7", '"7"', '"07"', '"007"', '"7.0"', '"-7"', '" 7"'],
    [f'"2001-03-14"^^<{_XSD}date>', '"2001-03-14"', '"14 March 2001"', '"20010314"'],
    ["true", '"true"', '"TRUE"'],
    ["2.25", '"2.25"', '"2,25"', '"25.2"'],
    ['"Москва"', '"МОСКВА"', '"東京"'],
    [f'"{_LONG}"', f'"w29 {_LONG[:-4]}"', f'"{_LONG} more"'],
    ["<http://example.org/é>", '"http://example.org/é"', "<urn:sparqlkg:name:Ann%20Lee>"],
    ['"N/A"', '"unknown"', '"Non renseigné"', '"?"', '""', '"000"', '"0.00"', '"1900-01-01"'],
    ['"say \\"hi\\" \\\\"', '"Hi, say"', "[]"],
]


def namesakes(seed, size=40):
    """Two graphs in one vocabulary, whose few values are spelled in many ways."""
    chance, texts = random.Random(seed), []
    for space in (LEFT, RIGHT):
        lines = [f"@prefix : <{LEFT}> . @prefix e: <{space}> ."]
        for at in range(size):
            facts = [f"a :{name}" for name in "AB" if chance.random() < 0.6]
            for name in "pq":
                groups = chance.sample(SPELLINGS, chance.choice((1, 1, 1, 2)))
                facts += [f":{name} {chance.choice(group)}" for group in groups]
            # One code is so common that it stands for none.
            facts.append(f':code "{"c-0" if at % 4 == 0 else f"c{at}"}"')
            facts.append(f":knows e:e{chance.randrange(size)}")
            lines.append(f"e:e{at} {' ; '.join(facts)} .")
        texts.append("\n".join(lines))
    return texts


def key(left, right, *conditions):
    """A saved link key. A condition is `eq` or `in`, a left and a right path, such as `^p/q`."""

    def steps(path):
        return [f"{'^' * (each[0] == '^')}{LEFT}{each.lstrip('^')}" for each in path.split("/")]

    kinds = ([[LEFT + name for name in kind] for kind in each] for each in (left, right))
    return {
        "classes": dict(zip(("left", "right"), kinds, strict=True)),
        "conditions": [
            {"match": match, "left": steps(p), "right": steps(q)}
            for match, p, q in map(str.split, conditions)
        ],
    }


NAMESAKE_KEYS = [
    key([["A"]], [["A"], ["B"]], "eq p p", "in q q"),
    key([["A", "B"], []], [["B"]], "eq p q"),
    key([["B"]], [[]], "in knows/p ^knows/q"),
    key([["A"], ["B"]], [["A"]], "in code code"),
    key([["B"]], [["A", "B"]], "in q p"),
]
BOOK_KEYS = [key([["Book"]], [["Work"]], "eq title name", "eq year issued")]
_CLASSES = ("--left-class", "Book", "--right-class", "Work")
BOUNDS = {
    "link": (2_000, "link", *_CLASSES),
    "link-page": (2_000, "link", *_CLASSES, "-o", "page.html"),
    "explain": (2_000, "explain", "b1", "w1", *_CLASSES),
    "link-keys": (2_000, "link", "--method", "keys", *_CLASSES),
    "link-deep": (2_000, "link", "--method", "expressions", "--with-keys", "--depth", 2, *_CLASSES),
    "link-linkkeys": (2_000, "link", "--method", "linkkeys", "--inverses", *_CLASSES),
    "linkkeys": (2_000, "linkkeys", *_CLASSES),
    "saved-keys": (400, "link", "--linkkeys", "keys.json"),
}
"""For 60 books among many others: the rows that a command must stay under, and its arguments."""


def saved(path, keys, **fields):
    path.write_text(json.dumps({"link_keys": keys, **fields}))
    return path


def books_among_others(books, others):
    """The same books in two vocabularies, each beside half of the others, which have titles too."""
    left, right = ([f"@prefix : <{LEFT}> . @prefix e: <{space}> ."] for space in (LEFT, RIGHT))
    chance = random.Random(4)
    for at in range(books):
        words = ["".join(chance.choices("aeioubdklmnrst", k=6)) for _ in range(3)]
        title, year = " ".join(words), 1950 + at % 20
        left.append(f'e:b{at} a :Book ; :title "{title}" ; :year {year} ; :pages {100 + at} .')
        right.append(f'e:w{at} a :Work ; :name "{title.title()}" ; :issued {year} .')
        right.append(f"e:w{at} :length {100 + at} .")
    left += [f'e:o{at} a :Song ; :title "song {at}" .' for at in range(others // 2)]
    right += [f'e:o{at} a :Town ; :name "town {at}" .' for at in range(others // 2)]
    # Stated links and differences among the others must stay on the server as well.
    for lines, name in ((left, "sameAs"), (right, "differentFrom")):
        lines += [f"e:o{at} <{OWL}{name}> e:x{at} ." for at in range(others // 8)]
    return "\n".join(left), "\n".join(right)


def fetched(trace):
    """The rows that each template took from the user's graphs. No query may have failed."""
    rows = Counter()
    with (trace / "index.tsv").open() as index:
        for each in csv.DictReader(index, delimiter="\t"):
            if not each["graph"].startswith("work"):
                rows[each["template"]] += int(each["rows"])
    return rows


def linked_both_ways(server, folder, texts, **options):
    """The links, which must be the same on the server as from files, and what the server sent."""
    paths = [folder / "left.ttl", folder / "right.ttl"]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding="utf-8")
    left, right = map(server.add_graph, texts)
    url, trace = server.url, folder / "trace"
    found = sparqlkg.link(url, url, left_graph=left, right_graph=right, trace=trace, **options)
    assert found == sparqlkg.link(*paths, **options)
    return found, fetched(trace)


def rows_for_books(cli, folder, places, command, *more):
    """Run a command in `folder` on the books, which it must link. `places` are URLs and graphs."""
    (left, left_graph), (right, right_graph) = places
    saved(folder / "keys.json", BOOK_KEYS)
    pairs = ("Book Work", "title name", "year issued", "pages length")
    (folder / "mapping.tsv").write_text("\n".join(pairs).replace(" ", "\t"))
    graphs = "--left-graph", left_graph, "--right-graph", right_graph
    with chdir(folder):
        outcome = cli(command, left, right, *more, *graphs, "--trace", "trace", "--json")
    assert outcome.status == 0, outcome.err
    assert "Downloading" not in outcome.err
    result = json.loads(outcome.out)
    if command == "explain":
        assert result["linked"]
    else:
        assert result["best" if command == "linkkeys" else "summary"]["links"] == 60
    return fetched(folder / "trace")
