"""The second step of the search: heuristics that give the engine a plan to start from, and prove nothing."""
