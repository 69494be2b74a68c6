"""`dedupe`: the stages of `link`, turned on one collection, and the clustering of their pairs."""
