"""Where there is no plan: the demands in conflict, and the fixes."""
