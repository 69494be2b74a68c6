"""The review page: what it shows, how that is fetched and packed, and its assets."""
