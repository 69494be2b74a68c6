"""Text models, and their questions and answers."""
