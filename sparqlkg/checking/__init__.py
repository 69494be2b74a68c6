"""`check`: whether a server answers our queries rightly, found by only reading."""
