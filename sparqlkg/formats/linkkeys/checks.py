"""What the readers of saved link keys check alike."""

from sparqlkg.model.links import PropertyPath


class BadKey(Exception):
    """A fault in one key. The reader adds the file's name and the key's place."""


def require_path(steps: PropertyPath) -> PropertyPath:
    if len(steps) not in (1, 2):
        raise BadKey(f"a path must have one or two steps, not {len(steps)}.")
    return steps
