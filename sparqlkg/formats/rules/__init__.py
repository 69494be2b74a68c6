"""Rules, and the facts that they predict."""
