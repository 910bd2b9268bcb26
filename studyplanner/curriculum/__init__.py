"""Degree regulations, students and their plans, in plain Python."""
