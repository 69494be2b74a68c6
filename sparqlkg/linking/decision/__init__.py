"""From ranked candidates to links: assignment, spreading, the judge and copies."""
