"""Queries, their answers, and reports on a graph or a server."""
