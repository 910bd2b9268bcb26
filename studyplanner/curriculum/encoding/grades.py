"""Gives grades their rank and value, and computes grade averages from the attempts that count."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal, InvalidOperation

from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.sizes import credits_of
from studyplanner.curriculum.student import Attempt
from studyplanner.curriculum.term_positions import position_of


class GradeValues:
    def __init__(self, programme: Programme) -> None:
        self._points = programme.grade_points
        self._listed = programme.grades if isinstance(programme.grades, tuple) else ()
        numbers = [self._points[grade] for grade in self._listed or self._points if grade in self._points]
        numbers = numbers or [number for number in map(_parse_decimal, self._listed) if number is not None]
        self._by_places = not self._points and len(numbers) < len(self._listed)
        is_rising = numbers[0] < numbers[-1] if numbers else programme.grades == "lower_is_better"
        self._sign = -1 if is_rising else 1
        self._own_sign = -1 if programme.grades == "lower_is_better" else 1

    def rank(self, grade: str | None) -> Decimal | None:
        """Returns a number that is higher for better grades, or `None` for a grade not on the scale."""
        if self._listed:
            return Decimal(-self._listed.index(grade)) if grade in self._listed else None
        number = _parse_decimal(grade or "")
        return None if number is None else self._own_sign * number

    def meets(self, grade: str | None, min_grade: str | None) -> bool:
        """Whether the grade reaches the minimum. A grade that is missing or not on the scale always does."""
        own, least = self.rank(grade), self.rank(min_grade)
        return own is None or least is None or own >= least

    def value(self, grade: str | None) -> Decimal | None:
        """Returns a grade's value in an average: its points, else its number, else its rank on the scale."""
        if self._by_places:
            return self.rank(grade)
        number = self._points.get(grade or "") if self._points else _parse_decimal(grade or "")
        return None if number is None else self._sign * number

    def least_mean(self, minimum: str) -> Decimal:
        points = _parse_decimal(minimum) if self._points else None
        return (self.value(minimum) or Decimal(0)) if points is None else self._sign * points


class Averages:
    def __init__(
        self,
        programme: Programme,
        record: Sequence[Attempt],
        family: Mapping[str, str],
        passes: Mapping[str, int],
    ) -> None:
        """`passes` gives, for each family, the number of finished passes that earn credit."""
        self._programme, self._scale = programme, GradeValues(programme)
        finished = defaultdict(list)
        for attempt in (attempt for attempt in record if attempt.status != "in_progress"):
            finished[family[attempt.course]].append(attempt)
        self._counting = {
            name: own if programme.retakes == "all" else self._ordered(own)[-(passes.get(name) or 1) :]
            for name, own in finished.items()
        }

    def reaches(self, minimum: str, families: Collection[str] | None = None) -> bool | None:
        """Whether the average over these families reaches the minimum, or `None` if they have no grade."""
        needed = self._scale.least_mean(minimum)
        balance = weight = Decimal(0)
        for name, attempts in self._counting.items():
            for attempt in attempts if families is None or name in families else ():
                if (value := self._scale.value(attempt.grade)) is not None:
                    credits = credits_of(self._programme, attempt)
                    balance += credits * (value - needed)
                    weight += credits
        return balance >= 0 if weight else None

    def _ordered(self, attempts: list[Attempt]) -> list[Attempt]:
        """Sorts a family's attempts so that those which count toward the average come last."""
        if self._programme.retakes == "best":
            values = {one: self._scale.value(one.grade) for one in attempts}
            return sorted(
                attempts, key=lambda a: (a.status != "failed", values[a] is not None, values[a] or 0)
            )
        dates = {one: position_of(one.term, self._programme.seasons) for one in attempts}
        if None in dates.values():
            return sorted(attempts, key=lambda one: one == Attempt(one.course))
        return sorted(attempts, key=lambda one: (dates[one], one.status != "failed"))


def _parse_decimal(text: str) -> Decimal | None:
    try:
        number = Decimal(text.replace(",", "."))
    except InvalidOperation:
        return None
    return number if number.is_finite() else None
