"""Check triples and predict relations from their words.

It needs the extra `embeddings`.

\b
Examples:
  sparqlkg embed train people.ttl --task relations -o model
  sparqlkg embed relations model ada paris
"""
