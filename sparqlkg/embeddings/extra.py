"""The optional libraries. The modules that import them are themselves imported when needed."""

import shlex
import sys
from importlib.metadata import requires
from importlib.util import find_spec

from sparqlkg.errors import SparqlkgError

_MODULES = ("sentence_transformers", "faiss")


def require_extra(user: str = "`embed`") -> None:
    if all(map(find_spec, _MODULES)):
        return
    # Naming the libraries works wherever sparqlkg came from: a wheel, a checkout or a git URL.
    declared = (each.partition(";") for each in requires("sparqlkg") or ())
    libraries = [library.strip() for library, _, marker in declared if "embeddings" in marker]
    command = shlex.join([sys.executable, "-m", "pip", "install", *libraries])
    raise SparqlkgError(
        f"{user} needs the extra `embeddings`, which brings PyTorch (several GB). In a checkout, "
        f'pip install ".[embeddings]" installs it. Anywhere, this does:\n\n  {command}'
    )
