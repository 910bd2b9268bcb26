"""Reads prerequisites as universities publish them, such as "MATH 220 or 221; junior standing"."""

from studyplanner.curriculum.converting.prose.reader import ProseReader, Requisites

__all__ = ["ProseReader", "Requisites"]
