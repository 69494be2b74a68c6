"""What several algorithms need. It imports none of them."""
