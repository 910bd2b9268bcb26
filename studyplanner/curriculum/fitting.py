"""Adapts a student's details to other regulations than those for which the details were written."""

from collections.abc import Container, Sequence
from dataclasses import replace
from functools import cached_property
from math import ceil
from typing import TypeVar

from studyplanner.curriculum.formats.student_data import implied_max_terms
from studyplanner.curriculum.keys import PLANNED_TERM, Type, map_key_values
from studyplanner.curriculum.limits import MAX_TERMS
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student
from studyplanner.curriculum.term_positions import start_months

Item = TypeVar("Item")
_TERMS = range(1, 2 * MAX_TERMS + 1)


def renamed_seasons(old: Sequence[str], new: Sequence[str]) -> dict[str, str]:
    """Maps old season names to new ones: by spelling or, if as many seasons came as went, by their order."""
    spellings = {season.casefold(): season for season in new}
    names = {season: spellings[season.casefold()] for season in old if season.casefold() in spellings}
    gone = [each for each in old if each not in names]
    come = [each for each in new if each not in names.values()]
    if len(gone) == len(come):
        names |= zip(gone, come, strict=True)
    return {season: name for season, name in names.items() if season != name}


class TermMap:
    """Renumbers planned terms when a programme's list of seasons changes. Each term keeps its season."""

    def __init__(self, old: Sequence[str], new: Sequence[str], start: str | None) -> None:
        self.names = {season: season for season in old if season in new} | renamed_seasons(old, new)
        self.is_same = not (old and new) or [self.names.get(season) for season in old] == list(new)
        self._old, self._new, self._first = old, new, old.index(start) if start in old else 0

    @cached_property
    def places(self) -> dict[int, int]:
        """Maps old term numbers to new ones, in the same year. A term whose season is gone is left out."""
        if self.is_same:
            return {term: term for term in _TERMS}
        seasons = ((term, self._old[(self._first + term - 1) % len(self._old)]) for term in _TERMS)
        kept = {term: self._new.index(self.names[name]) for term, name in seasons if name in self.names}
        first, count = min(kept, default=0), len(self._new)
        return {
            term: (term - first) // len(self._old) * count + (index - kept[first]) % count + 1
            for term, index in kept.items()
        }

    def up_to(self, term: int) -> int:
        """Returns the new length of a plan of `term` old terms. With no season in common, years are kept."""
        if not self.places:
            return ceil(term * len(self._new) / len(self._old))
        return next((new for old, new in reversed(self.places.items()) if old <= term), 0)

    def relaid(self, terms: Sequence[Sequence[Item]]) -> list[list[Item]]:
        held = {self.places.get(term): items for term, items in enumerate(terms, 1)}
        last = max([self.up_to(len(terms)), *(term for term, items in held.items() if term and items)])
        return [list(held.get(term, ())) for term in range(1, last + 1)]


def fit_to_seasons(student: Student, written_for: Programme, rules: Programme) -> Student:
    """Returns the student with the seasons and terms of `rules`. A start in a removed season moves later."""
    old, new = written_for.seasons, rules.seasons
    if old == new or not (old and new):
        return student
    terms = TermMap(old, new, student.start)
    names = terms.names
    extra = tuple(names[season] for season in student.extra_seasons if season in names)
    moved = replace(student if terms.is_same else _renumber_terms(student, terms), extra_seasons=extra)
    if student.start in old:
        first = old.index(student.start)
        position = next((at for at in range(first, first + len(old)) if old[at % len(old)] in names), first)
        start = names.get(old[position % len(old)], new[first % len(new)])
        years = position // len(old)
        if not terms.is_same:
            # The academic year may begin elsewhere, so the start keeps to its date.
            months = start_months(old)[position % len(old)] - start_months(new)[new.index(start)]
            years += round(months / 12)
        moved = replace(moved, start=start, year=student.year and student.year + years)
    if student.max_terms == implied_max_terms(student, written_for):
        return replace(moved, max_terms=implied_max_terms(moved, rules))
    return moved


def _renumber_terms(student: Student, terms: TermMap) -> Student:
    """Renumbers the student's terms. A wish for a removed term is dropped; a deadline in one moves up."""

    def end(term: int) -> int:
        return term and min(MAX_TERMS, terms.up_to(term) or 1)

    return replace(
        map_key_values(
            student, lambda kind, value: terms.places.get(value) if kind == PLANNED_TERM else value
        ),
        due={code: end(term) for code, term in student.due.items()},
        terms=student.terms and end(student.terms),
        max_terms=end(student.max_terms),
        record=tuple(replace(each, terms_left=end(each.terms_left)) for each in student.record),
        transfer=tuple(replace(each, term=each.term and end(each.term)) for each in student.transfer),
    )


def without_unknown_entries(student: Student, rules: Programme) -> Student:
    """Returns the student without entries that name a course, area or optional season which `rules` lacks."""
    courses, areas = rules.by_code, {area.name for area in rules.areas()}
    known: dict[Type, Container[str]] = {
        "course": courses,
        "area": areas,
        "leaf": areas,
        "season": rules.optional_seasons,
    }
    return replace(
        map_key_values(student, lambda kind, name: name if name in known.get(kind, [name]) else None),
        record=tuple(attempt for attempt in student.record if attempt.course in courses),
        transfer=tuple(
            replace(
                each,
                area=each.area if each.area in areas else None,
                course=each.course if each.course in courses else None,
            )
            for each in student.transfer
        ),
    )
