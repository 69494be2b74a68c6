"""Entities, the paths to their values, and what each column of values is."""
