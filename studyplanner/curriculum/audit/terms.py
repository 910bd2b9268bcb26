"""Gives the season and the term of study of a student's planned terms, which count from 1."""

from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student


class PlannedTerms:
    def __init__(self, programme: Programme, student: Student) -> None:
        self._programme, self._student = programme, student

    def when(self, term: int) -> tuple[int, str]:
        """Returns the academic years since the plan's start, and the term's season."""
        seasons = self._programme.seasons
        years, season = divmod(seasons.index(self._student.start or seasons[0]) + term - 1, len(seasons))
        return years, seasons[season]

    def is_optional(self, term: int) -> bool:
        return self.when(term)[1] in self._programme.optional_seasons

    def is_used(self, term: int) -> bool:
        """Whether the student has asked to use this optional term."""
        own_cap = self._student.term_credits.get(term)
        return self.when(term)[1] in self._student.extra_seasons if own_cap is None else own_cap > 0

    def runs_in(self, term: int, anchor: int) -> bool:
        """Whether a course goes on in the term, if its first or last term is `anchor`."""
        if not self.is_optional(term):
            return True
        return self.is_optional(anchor) and self.is_used(anchor) and self.is_used(term)

    def study_term(self, term: int) -> int:
        skipped = sum(map(self.is_optional, range(2, term + 1))) if self._programme.optional_seasons else 0
        return self._student.term_number + term - 1 - skipped
