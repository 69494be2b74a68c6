"""Learns how to combine mined rules, from facts of the graph that it hides from them."""
