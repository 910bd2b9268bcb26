"""Finds other plans, other courses for a slot, and other programmes."""
