"""Degree regulations as integer addition actions, for the general engine."""
