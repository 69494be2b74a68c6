"""Keys and referring expressions."""
