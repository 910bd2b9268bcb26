"""Translates PDDL into an integer addition planning problem."""
