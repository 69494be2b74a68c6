"""A stand-in for QLever: Oxigraph's answers, written as QLever's source (1075455fa) writes them.

It follows `ExportQueryExecutionTrees.cpp`, `ExportIds.cpp`, `ResponseJson.cpp`, `Server.cpp` and
`MemoryLimitTracker.h`. It says nothing about how QLever evaluates a query.
"""

import json
import re

from sparqlkg.terms import XSD
from tests.graph.proxy import Answer

OUT_OF_MEMORY = "Tried to allocate 8.2 GB, but only 1.4 GB were available"
_RESULTS = {"Content-Type": "application/sparql-results+json"}


def qlever(request):
    """A fault for a Proxy."""
    if not re.fullmatch(r"\d+(ms|s|min|h)", request.parameters.get("timeout", "30s")):
        return refusal(request, 400, "The timeout has no unit")
    if "LATERAL" in request.query:
        return refusal(request, 400, "Invalid SPARQL query")
    answer = request.forward()
    if "json" not in answer.headers["Content-Type"]:
        return answer
    given = json.loads(answer.body)
    if "boolean" in given:
        document = {"boolean": given["boolean"], "head": {}}
    else:
        rows = [
            {name: _term(term) for name, term in row.items()}
            for row in given["results"]["bindings"]
        ]
        meta = {"query-time-ms": 3, "result-size-total": len(rows)}
        document = {"head": given["head"], "results": {"bindings": rows}, "meta": meta}
    return Answer(200, _written(document), _RESULTS)


def refusal(request, status, message):
    document = {
        "exception": message,
        "query": request.query,
        "resultsize": 0,
        "status": "ERROR",
        "time": {"computeResult": 3, "total": 3},
    }
    return Answer(status, _written(document), {"Content-Type": "application/json"})


def broken_off(request, message):
    notice = "\n !!!!>># An error has occurred while exporting the query result. It was:\n"
    return Answer(200, qlever(request).body[:40] + (notice + message).encode(), _RESULTS)


def _term(term):
    kind, text = term.get("datatype", "").removeprefix(XSD), term["value"]
    if kind == "integer":
        term = term | {"datatype": f"{XSD}int"}
    elif kind in ("decimal", "double", "float"):
        text = format(float(text), ".1f" if float(text).is_integer() else ".13g")
        term = term | {"datatype": f"{XSD}decimal"}
    return {"value": text} | {name: each for name, each in term.items() if name != "value"}


def _written(document):
    return json.dumps(document, separators=(",", ":"), ensure_ascii=False).encode()
