"""The ways to compare two values. Each file that defines a `Measure` is found by `registry`."""
