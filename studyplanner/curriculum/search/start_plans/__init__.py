"""Second: heuristics that hand the engine a plan to start from. They prove nothing."""
