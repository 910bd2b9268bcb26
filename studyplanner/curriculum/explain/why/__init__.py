"""The reason for each course of a plan."""
