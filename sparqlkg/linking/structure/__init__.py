"""Linked neighbours as evidence: how links spread through two graphs."""
