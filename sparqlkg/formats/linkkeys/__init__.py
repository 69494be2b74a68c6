"""Link keys and their lattice."""
