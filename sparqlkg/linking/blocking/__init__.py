"""Candidate pairs, by SPARQL joins on the keys that the measures give."""
