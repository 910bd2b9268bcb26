"""The released names of what `diagnostics` holds."""

from studyplanner.diagnostics import Diagnostic as Problem
from studyplanner.diagnostics import InputError

__all__ = ["InputError", "Problem"]
