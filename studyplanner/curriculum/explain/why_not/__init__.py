"""Explains why there is no plan: which wishes and rules conflict, and which changes would fix that."""
