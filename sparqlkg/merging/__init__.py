"""`merge`: one graph, with one name for each thing."""
