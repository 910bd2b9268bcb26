"""Accounts, their roles, and the limits on the size and rate of requests."""
