"""Exports the types of `diagnostics` under their released names."""

from studyplanner.diagnostics import Diagnostic as Problem
from studyplanner.diagnostics import InputError

__all__ = ["InputError", "Problem"]
