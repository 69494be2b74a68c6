"""What the two graphs themselves teach: which paths correspond, and how to rank candidates."""
