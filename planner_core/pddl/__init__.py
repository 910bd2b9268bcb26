"""From PDDL to an integer addition planning problem, and from its plans back to PDDL steps."""
