"""Linking by referring expressions and instantiated keys, as the paper does."""
