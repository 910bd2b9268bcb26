"""Finds degree plans with the engine, for one number of terms after another, and audits each plan."""

from studyplanner.curriculum.search.planning import find_any, propose

__all__ = ["find_any", "propose"]
