"""The prerequisite graph: which courses to show, where to put them, and what to draw."""
