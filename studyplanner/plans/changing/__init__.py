"""Makes the next step of a plan, from a change by hand or for a new search."""
