"""The season, year and credit cap of each of a student's planned terms. The audit has its own calendar."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import count, groupby, islice

from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student
from studyplanner.curriculum.timetable import Timetable


def regular_seasons(programme: Programme) -> list[str]:
    return [season for season in programme.seasons if season not in programme.optional_seasons]


def optional_seasons(programme: Programme) -> list[str]:
    """Lists optional seasons in the year's order. PostgreSQL does not keep the order of a mapping's keys."""
    return [season for season in programme.seasons if season in programme.optional_seasons]


@dataclass(frozen=True)
class Calendar:
    """One student's planned terms. Every `term` here is a planned term, counted from 1."""

    programme: Programme
    student: Student

    def season(self, term: int) -> str:
        return self.programme.seasons[self._place(term)[1]]

    def year(self, term: int) -> int | None:
        return None if self.student.year is None else self.student.year + self._place(term)[0]

    def timetable(self, term: int) -> Timetable | None:
        """Returns the term's own timetable, or else the newest of its season from an earlier year."""
        if not self.programme.timetables or (year := self.year(term)) is None:
            return None
        own = (one for one in self.programme.timetables if one.season == self.season(term))
        return max((one for one in own if one.year <= year), key=lambda one: one.year, default=None)

    def binding(self, term: int) -> Timetable | None:
        found = self.timetable(term)
        return found if found and found.year == self.year(term) else None

    def is_optional(self, term: int) -> bool:
        return self.season(term) in self.programme.optional_seasons

    def is_open(self, term: int) -> bool:
        """Whether the term may hold courses: it is no term off, and no optional term left unrequested."""
        if term in self.student.term_credits:
            return self.student.term_credits[term] != 0
        return not self.is_optional(term) or self.season(term) in self.student.extra_seasons

    def cap(self, term: int) -> Decimal:
        """Returns the most credits that the term may hold."""
        own = self.student.max_credits
        if not self.is_open(term):
            return Decimal(0)
        if term in self.student.term_credits:
            return self.student.term_credits[term]
        if self.is_optional(term):
            cap = self.programme.optional_seasons[self.season(term)]
            return cap if own is None else min(cap, own)
        return self.usual_cap

    @property
    def usual_cap(self) -> Decimal:
        own = self.student.max_credits
        return self.programme.max_credits if own is None else own

    def study_term(self, term: int) -> int:
        """Returns a planned term's term of study. An optional term has the number of the term before."""
        return self.student.term_number + sum(not self.is_optional(later) for later in range(2, term + 1))

    def last_term_of(self, study_term: int) -> int | None:
        """Returns the last planned term of a term of study, or None if that term of study is over."""
        later = (term for term in self.regular_terms() if term > 1)
        left = study_term - self.student.term_number
        return next(islice(later, left, None)) - 1 if left >= 0 else None

    def regular_terms(self) -> Iterator[int]:
        """Yields the planned terms that are not optional, without end."""
        return (term for term in count(1) if not self.is_optional(term))

    def terms_for(self, regular: int) -> int:
        """Returns the length of a plan, optional terms included, that has `regular` regular terms."""
        return next(islice(self.regular_terms(), regular - 1, None)) if regular > 0 else 0

    def pauses(self, term: int, tied_to: int) -> bool:
        """Whether a course that starts or ends in `tied_to` pauses in `term`.

        Courses pause in optional terms. A course tied to an open optional term runs in the other open ones.
        """
        is_of_optional = self.is_optional(tied_to) and self.is_open(tied_to)
        return self.is_optional(term) and not (is_of_optional and self.is_open(term))

    def year_terms(self, last: int) -> list[range]:
        """Returns the planned terms up to `last`, grouped by academic year."""
        years = (list(terms) for _, terms in groupby(range(1, last + 1), lambda term: self._place(term)[0]))
        return [range(terms[0], terms[-1] + 1) for terms in years]

    def span(self, start: int, duration: int) -> tuple[int, ...]:
        """Returns the planned terms in which a course runs, without the terms in which it pauses."""
        later = (term for term in count(start + 1) if not self.pauses(term, start))
        return (start, *islice(later, duration - 1))

    def terms_left(self, start: int, duration: int, over: int) -> int:
        """Returns `Attempt.terms_left` of a course begun in `start`, once `over` planned terms are over."""
        return max(0, self.span(start, duration)[-1] - over)

    def _place(self, term: int) -> tuple[int, int]:
        seasons, start = self.programme.seasons, self.student.start
        return divmod((0 if start is None else seasons.index(start)) + term - 1, len(seasons))
