"""How sparqlkg introduces itself. Public endpoints may block a client that gives no contact."""

import os
import re
from importlib.metadata import version

from sparqlkg.errors import InputError


def user_agent() -> str:
    contact = os.environ.get("SPARQLKG_CONTACT", "").strip()
    if not re.fullmatch(r"[ -~]*", contact):
        raise InputError(
            "SPARQLKG_CONTACT must be one line of ASCII, such as an email address or a URL."
        )
    comment = re.sub(r"[()\\]", r"\\\g<0>", contact)
    return f"sparqlkg/{version('sparqlkg')}" + (f" ({comment})" if contact else "")
