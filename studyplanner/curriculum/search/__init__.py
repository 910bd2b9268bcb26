"""Finds plans through the general engine, horizon by horizon, and has the audit check each one."""

from studyplanner.curriculum.search.planning import find_any, propose

__all__ = ["find_any", "propose"]
