"""What an engine can do. Templates and algorithms ask the profile, never the engine's name."""

import re
from dataclasses import dataclass
from itertools import chain

from sparqlkg.errors import InputError


@dataclass(frozen=True)
class Profile:
    name: str
    sign: str | None = None
    """A text in its answer to graph/probe, if neither that nor a header has its name."""
    path: str | None = None
    """A pattern in the path of its URL, if nothing else tells the engine."""
    lateral: bool = False
    """Whether to use LATERAL, which fixes the order of a join."""
    substitutes: bool = False
    """Whether it joins in the written order, and evaluates a later group anew for each row."""
    prefers_graph: bool = False
    """Whether it reads a named graph faster by GRAPH than by FROM."""
    values_rows: int = 2_000
    """How many rows one VALUES block may have, and how many triples one update."""
    timeout: str | None = None
    """The value of the request parameter `timeout`, for `{}` whole seconds."""
    stops_silently: bool = False
    """Whether it may end an answer at the time limit as if that were all."""
    reasoning: str | None = None
    """The request parameter that turns inference on or off."""
    stable_blanks: bool = False
    """Whether a blank node has the same label in every answer, and STR gives that label."""
    rounds_floats: bool = False
    """Whether answers give a float or a double with fewer digits than STR does."""
    retypes_integers: bool = False
    """Whether it gives every integer another type, such as xsd:int. graph/probe finds this out."""
    narrow_exists: bool = False
    """Whether EXISTS may see only the outer variables that its own triple patterns have."""
    subtracts_values: bool = True
    """Whether MINUS works with a VALUES block."""
    limits_subqueries: bool = False
    """Whether a join with a subquery that merges rows may lose some, unless that has a LIMIT."""
    values_last: bool = False
    """Whether a tagged literal in a VALUES block may match nothing, unless the block comes last."""
    rewrites: tuple[tuple[str, str], ...] = ()
    """Substitutions that keep a template's meaning where the engine strays from the standard."""
    own_subject: str | None = None
    """A subject in the triples that the engine keeps about itself."""
    query_path: tuple[str, str] = ("$", "")
    """A substitution that completes the path of a database to that of its query service."""
    update_path: tuple[str, str] = ("(/repositories/[^/]+)/?$", r"\1/statements")
    """A substitution that turns the query path into that for updates. By default they are the same,
    except in the protocol of RDF4J, whose headers do not name it."""


STANDARD = Profile("standard")
OXIGRAPH = Profile("oxigraph", lateral=True, values_rows=20_000, update_path=("/\\w+$", "/update"))
_PROFILES = (
    Profile(
        "blazegraph",
        timeout="{}",
        narrow_exists=True,
        # Its shortcut for the distinct terms of one pattern finds none after VALUES. Any filter
        # turns the shortcut off.
        rewrites=((r"(SELECT DISTINCT \?\w+\s+WHERE\s*\{)(?=[\s{]*VALUES)", r"\1 FILTER (true)"),),
    ),
    # Jena has LATERAL, but joins in the written order anyway, and faster without it.
    Profile(
        "fuseki",
        substitutes=True,
        prefers_graph=True,
        values_rows=20_000,
        timeout="{}",
        update_path=("/(query|sparql)/?$", "/update"),
    ),
    Profile("graphdb", timeout="{}", stops_silently=True, reasoning="infer"),
    OXIGRAPH,
    Profile("qlever", sign='"query-time-ms"', timeout="{}s"),
    Profile("rdf4j", path="/repositories/[^/]+/?$", timeout="{}", reasoning="infer"),
    Profile(
        "stardog",
        timeout="{}000",
        reasoning="reasoning",
        query_path=("^(/[^/]+)/?$", r"\1/query"),
        update_path=("/query$", "/update"),
    ),
    Profile(
        "virtuoso",
        values_rows=1_000,
        timeout="{}000",
        stable_blanks=True,
        rounds_floats=True,
        subtracts_values=False,
        limits_subqueries=True,
        values_last=True,
        rewrites=(
            # It takes a subject for an IRI without looking, though it may be a blank node.
            (r"isIRI\((\?\w+)\)", r"(isIRI(\1) && !isBlank(\1))"),
            # A filter after a join of such subqueries loses rows. A plain group means the same.
            (r"(?<=\{)\s*SELECT \* WHERE", ""),
            # Its sameTerm fails on truth values. It keeps literals by value, so = is the same.
            (r"sameTerm\((\?\w+), (\??\w+|<[^>]*>)\)", r"(\1 = \2)"),
            (r"(GROUP_CONCAT\((?:\?\w+|STR\(\?\w+\)))\)", r'\1; SEPARATOR=" ")'),
        ),
        own_subject="<http://www.openlinksw.com/schemas/virtrdf#DefaultQuadStorage>",
    ),
    STANDARD,
)
OWN_SUBJECTS = tuple(each.own_subject for each in _PROFILES if each.own_subject)


def named(name: str) -> Profile:
    for profile in _PROFILES:
        if profile.name == name.lower():
            return profile
    names = ", ".join(profile.name for profile in _PROFILES)
    raise InputError(f"--engine must be one of {names}, not {name!r}.")


def detect(signature: str, path: str) -> Profile:
    """The profile of the engine that a server's first answer names, or else the standard."""
    text = signature.lower()
    told = (each for each in _PROFILES if each.name in text or (each.sign and each.sign in text))
    placed = (each for each in _PROFILES if each.path and re.search(each.path, path))
    return next(chain(told, placed), STANDARD)
