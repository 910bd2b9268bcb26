"""Where there is no plan: the demands that clash, and the fixes."""
