"""Reads prerequisites as universities publish them, such as "MATH 220 or 221; junior standing"."""

from studyplanner.curriculum.converting.prose.reader import ProseReader
from studyplanner.curriculum.converting.prose.result import Requisites

__all__ = ["ProseReader", "Requisites"]
