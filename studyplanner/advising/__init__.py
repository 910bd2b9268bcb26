"""Advisors: a student sends them a plan, and they comment, grant exceptions, and approve or return it."""
