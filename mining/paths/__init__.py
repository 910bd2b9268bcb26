"""Shows how cohorts move through a programme, and where they stall. The figures are on groups only."""
