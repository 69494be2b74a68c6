"""What the linker says about its links, and about their absence."""
