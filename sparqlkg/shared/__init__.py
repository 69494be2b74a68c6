"""Steps that several algorithms take. It imports none of them, and users see none of its types."""
