"""What a server says when it fails, and whether a smaller query might pass."""

import json
import re

from sparqlkg.graph.body import Body

TIMED_OUT = re.compile(
    r"timed? ?out|time.?limit|execution time|query (was )?cancell?ed"
    r"|evaluation took too long"  # RDF4J and GraphDB
    r"|\bSR203\b",  # Virtuoso, which killed the statement
    re.IGNORECASE,
)
TOO_LARGE = re.compile(
    r"too ?(long|large|big|many (arg|var|col|tab|par|opt))|stack ?overflow|out ?of ?memory"
    r"|memory ?(pool|exhausted|limit)|has exceeded|exceeds the"
    r"|tried to allocate"  # QLever
    r"|insufficient free heap",  # GraphDB
    re.IGNORECASE,
)
# Virtuoso and Blazegraph repeat the query, whose words must not be taken for their own.
_ECHO = re.compile(r"\nSPARQL query:.*|\ASPARQL-(QUERY|UPDATE): .*?\n(?=java\.)", re.DOTALL)
_JAVA_FRAME = re.compile(r"\n\t(at |\.\.\. ).*")
# RDF4J leaves this error to its servlet container, which wraps it in a page.
_IN_A_PAGE = re.compile(r"Query evaluation took too long")
# What Fuseki, QLever, Blazegraph and Neptune append when they fail after the answer has begun.
_APPENDED = re.compile(
    rb"\n *(?:##|!!!!>>#|(?:java\.|Caused by: )[\w.]+(?:Exception|Error)).*"
    rb'|"code" *: *"\w+Exception".*',
    re.DOTALL,
)
_TAIL_BYTES = 4_000


def own_words(text: str, media_type: str) -> str:
    """The message in the body of a refusal."""
    if media_type == "text/html":
        return found[0] if (found := _IN_A_PAGE.search(text)) else ""
    try:
        return str(json.loads(text)["exception"])  # QLever's, beside the query and its plan
    except (ValueError, LookupError, TypeError):
        return _JAVA_FRAME.sub("", _ECHO.sub("", text)).strip()


def appended_error(body: Body) -> str:
    """The message at the end of an answer that began well, if there is one."""
    # In XML a literal may hold such lines, so look only past the document's end.
    found = _APPENDED.search(body.tail(_TAIL_BYTES).rpartition(b"</sparql>")[2])
    return found[0].decode(errors="replace") if found else ""
