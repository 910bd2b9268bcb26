"""The catalogue's other programmes, as ranked for one plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import addable_to
from studyplanner.plans.reading.audited import AuditedVariant


@dataclass(frozen=True)
class RankedProgramme:
    programme: Programme
    credits: Decimal
    counting: list[str]
    """The titles of the student's own courses that count toward the programme."""
    in_slots: int
    """How many of the plan's stand-ins count toward the programme too."""
    missing: list[str]
    checks: list[str]

    @property
    def is_degree(self) -> bool:
        """Whether a student could change their major to the programme. Having seasons is not enough."""
        programme = self.programme
        return programme.stands_alone and bool(programme.standard_terms or programme.total_credits)

    @property
    def is_judged(self) -> bool:
        """Whether courses tell how near the programme is, which they do not if it has only checks."""
        return bool(self.credits or self.counting or self.in_slots or not self.checks)


def ranked_programme_rows(
    audited: AuditedVariant, ranked: Sequence[Mapping[str, Any]]
) -> list[RankedProgramme]:
    """Turns a stored ranking into rows, leaving out programmes that can no longer be added."""
    current = addable_to(audited.saved.programme).filter(code__in=[each["code"] for each in ranked])
    programmes, stand_ins = {each.code: each for each in current}, {code for code, _term in audited.open}
    return [
        RankedProgramme(
            programmes[each["code"]],
            Decimal(str(each["credits"])),
            [audited.title(code) for code in each["counting"] if code not in stand_ins],
            len(stand_ins.intersection(each["counting"])),
            each["missing"],
            each["checks"],
        )
        for each in ranked
        if each["code"] in programmes
    ]
