"""Turns what a university has published into a catalogue and programmes, with a list of doubts."""

from studyplanner.curriculum.converting.conversion import convert
from studyplanner.curriculum.converting.result import (
    CATALOGUE_FILE,
    ConversionResult,
    Decisions,
    ReviewItem,
    ReviewQuestion,
)

__all__ = ["CATALOGUE_FILE", "ConversionResult", "Decisions", "ReviewItem", "ReviewQuestion", "convert"]
