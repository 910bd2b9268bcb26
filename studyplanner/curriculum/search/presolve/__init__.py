"""First: what can be ruled out or bounded before any plan is looked for."""
