"""Study Planner: degree plans that obey every rule and follow what worked for earlier students."""
