"""The next step of a plan: by hand, or by a new search."""
