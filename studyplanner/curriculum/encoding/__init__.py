"""Encodes degree regulations as integer addition actions for the planning engine."""
