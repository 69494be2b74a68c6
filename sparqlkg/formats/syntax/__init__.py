"""JSON, YAML and XML, within the limits on size and nesting."""
