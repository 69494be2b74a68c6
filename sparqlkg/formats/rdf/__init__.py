"""RDF's syntaxes, and the repair of real dumps."""
