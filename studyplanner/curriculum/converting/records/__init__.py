"""Finds the courses in a table or a JSON file of any layout."""

from studyplanner.curriculum.converting.records.columns import KEYS
from studyplanner.curriculum.converting.records.reading import read_records

__all__ = ["KEYS", "read_records"]
