"""Tables of records, of triples and of labels."""
