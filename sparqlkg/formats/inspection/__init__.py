"""A user's queries, and their answers."""
