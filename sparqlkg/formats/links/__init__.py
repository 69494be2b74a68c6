"""Links, clusters, mappings and saved linkers."""
