"""Takes the results of finished terms, and makes the step that plans on from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from django.utils.translation import gettext as _

from studyplanner.curriculum.explain.schedules import runs
from studyplanner.curriculum.formats import student_from_data, student_to_data
from studyplanner.curriculum.student import Attempt
from studyplanner.plans.asking.variants import derived_variant
from studyplanner.plans.changing.details import near_the_board, without_stand_in_pins
from studyplanner.plans.changing.passing_time import (
    attempt_as_planned,
    student_after_terms,
    with_closed_terms,
    without_pins,
)
from studyplanner.plans.models import Variant
from studyplanner.plans.reading.audited import AuditedVariant


@dataclass(frozen=True)
class AwaitedResult:
    """An attempt whose result the student is asked for."""

    key: str
    term: int
    """The planned term in which the attempt starts, or 0 if it was running before the plan."""
    attempt: Attempt
    """The attempt as it would be if all had gone as planned."""
    is_slot: bool = False


class TermsDone:
    """The first `over` planned terms, now finished. With 0, only the attempts running before the plan."""

    def __init__(self, audited: AuditedVariant, over: int) -> None:
        self.audited, self.last, self.over = audited, over, with_closed_terms(audited, over)
        stand_ins = audited.student.pinned.keys() - without_stand_in_pins(audited).pinned.keys()
        self._later = without_pins(student_after_terms(audited, self.over), stand_ins)

    @cached_property
    def awaited(self) -> list[AwaitedResult]:
        """The attempts that were running before the plan, then the planned runs, each term's slots last."""
        awaited, slots = [], self.audited.open
        for at, attempt in enumerate(self._later.record):
            if attempt.status == "in_progress":
                ended = attempt if attempt.terms_left else replace(attempt, status="passed")
                awaited.append(AwaitedResult(_running_key(at), 0, ended))
        planned = runs(self.audited.schedule[: self.over])
        for code, term in sorted(planned, key=lambda run: (run[1], run in slots, run)):
            key = f"{term}-{code.encode().hex()}"
            awaited.append(AwaitedResult(key, term, self.attempt_at(code, term), (code, term) in slots))
        return awaited

    @property
    def transfers(self) -> list[int]:
        """The indexes of the student's transfer credits that were to be earned by now."""
        transfers = self.audited.student.transfer
        return [at for at, each in enumerate(transfers) if each.term and each.term <= self.over]

    @property
    def name(self) -> str:
        dates = self.audited.dates
        if self.last <= 1:
            return dates.name(1) if self.last else ""
        return _("%(first)s to %(last)s") % {"first": dates.name(1), "last": dates.name(self.last)}

    def attempt_at(self, code: str, term: int) -> Attempt:
        """Returns the attempt as if the course had been planned in `term`; 0 is before the plan."""
        return attempt_as_planned(self.audited, code, term, self.over) if term else Attempt(code)

    def next_step(
        self, results: Mapping[str, Attempt | None], others: Sequence[Attempt], not_earned: Sequence[int]
    ) -> Variant:
        """Makes the step from `results`, by key of `awaited` (None: not taken). Raises InputError."""
        audited, later = self.audited, self._later
        earlier = [results.get(_running_key(at), attempt) for at, attempt in enumerate(later.record)]
        planned = [results[each.key] for each in self.awaited if each.term]
        student = replace(
            later,
            record=tuple(filter(None, (*earlier, *planned, *others))),
            transfer=tuple(each for at, each in enumerate(later.transfer) if at not in not_earned),
        )
        student = student_from_data(student_to_data(student, audited.programme), audited.programme)
        label = (
            _("Entered the results of %(term)s") % {"term": self.name} if self.last else _("Entered results")
        )
        return near_the_board(audited, derived_variant(audited.variant, label, student))


def _running_key(place: int) -> str:
    return f"0-{place}"
