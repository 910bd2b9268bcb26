"""Students' plans: asking for one, reading it, changing it and keeping it."""
