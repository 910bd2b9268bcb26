"""Works out what the audit finds missing for a student, and how soon the student can finish."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Literal

from django.utils.translation import gettext as _
from pydantic import BaseModel

from studyplanner.curriculum.audit import Auditor
from studyplanner.curriculum.audit.report import Audit, Progress
from studyplanner.curriculum.describe import credits_text
from studyplanner.curriculum.explain import plan_degree
from studyplanner.curriculum.explain.needed_seasons import needed_seasons
from studyplanner.curriculum.explain.unlisted import unlisted_credits
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.search import find_any
from studyplanner.curriculum.student import Student

SEARCH_SECONDS = 10.0


class Shortfall(BaseModel, frozen=True):
    """What a student still lacks for the degree. Only passed courses count, not running ones."""

    finished: bool
    credits_to_go: Decimal
    unmet: list[str]
    """The names of the areas that are not met, each before its parts."""
    compulsory: list[str]
    """The codes of the compulsory courses that are not passed."""
    missing: list[str]
    """Sentences that say what the student still lacks."""
    to_confirm: list[str]
    """What the audit has to take on trust, such as a grade that the log does not give."""


class EarliestFinish(BaseModel, frozen=True):
    """How soon a student can finish if all running courses are passed."""

    kind: Literal["possible", "impossible", "unknown"]
    terms: int = 0
    """The number of terms of the audited plan that was found, optional terms included."""
    is_earliest: bool = True
    """Whether it is proved that no plan is shorter."""

    def unproved(self) -> "EarliestFinish":
        """Drops the proof, for a student who may be taking more in their last term than the logs show."""
        return self.model_copy(update={"is_earliest": False})


def passed_only(rules: Programme, student: Student) -> Request:
    record = tuple(each for each in student.record if each.status != "in_progress")
    return Request(rules, replace(student, record=record))


def shortfall_of(rules: Programme, student: Student) -> Shortfall:
    request = passed_only(rules, student)
    auditor = Auditor(request)
    audit = auditor.audit(())
    unlisted = unlisted_credits(rules, request.student, audit.as_plan())
    credits = max(auditor.credits_to_go(), unlisted)
    unmet = _unmet_areas(audit.progress)
    index, names = auditor.course_index, {area.name for area in unmet}
    asked = (area for area in rules.areas() if area.all and area.name in names)
    listed = {index.leader(code) for area in asked for code in index.listed(area.courses, area.excepted)}
    required = (code for each in audit.violations for code in each.related if code in listed)
    return Shortfall(
        finished=audit.valid and not unlisted,
        credits_to_go=credits,
        unmet=[area.name for area in unmet],
        compulsory=list(dict.fromkeys(required)),
        missing=[*_area_sentences(unmet), *degree_sentences(audit, credits)],
        to_confirm=[each.text for each in audit.assumptions],
    )


def earliest_finish(
    rules: Programme, student: Student, cancelled: Callable[[], bool] | None = None
) -> EarliestFinish:
    """Searches for the shortest plan, using optional terms only if the degree cannot do without them."""
    request = Request(rules, with_needed_seasons(rules, student))
    plan = find_any(request, time_limit=SEARCH_SECONDS, cancelled=cancelled, fewest_terms=True)
    if plan.status == "impossible":
        return EarliestFinish(kind="impossible")
    # A plan that falls short obeys the stored rules, but does not earn the degree.
    falls_short = unlisted_credits(rules, student, plan) or any(a.out_of_reach for a in plan.assumptions)
    if plan.score is None or falls_short:
        return EarliestFinish(kind="unknown")
    return EarliestFinish(kind="possible", terms=len(plan.terms), is_earliest="terms" in plan.proved)


def conflict_of(rules: Programme, student: Student, cancelled: Callable[[], bool]) -> list[str]:
    """Returns why a student cannot finish, in the words that their own plan would use."""
    request = Request(rules, with_needed_seasons(rules, student))
    return [
        line.text for line in plan_degree(request, time_limit=SEARCH_SECONDS, cancelled=cancelled).conflict
    ]


def can_finish_next_term(finish: EarliestFinish) -> bool | None:
    """Tells whether one term is enough, or returns None if the search proved neither answer."""
    if finish.kind == "possible" and finish.terms <= 1:
        return True
    return None if finish.kind == "unknown" or not finish.is_earliest else False


def with_needed_seasons(rules: Programme, student: Student) -> Student:
    return replace(student, extra_seasons=tuple(need.season for need in needed_seasons(rules, student)))


def chosen_areas(areas: Sequence[Progress]) -> Iterator[Progress]:
    """Yields each area before its parts, but no option of a choice in which nothing is passed yet."""
    for area in (area for area in areas if area.chosen):
        is_choice = not all(part.chosen for part in area.parts)
        is_begun = area.met or any(each.courses or each.credits for each in area.walk() if each.chosen)
        if is_choice and not is_begun:
            area = replace(area, parts=(), missing=_("None of its options is begun yet."))
        yield area
        yield from chosen_areas(area.parts)


def _unmet_areas(areas: Sequence[Progress]) -> list[Progress]:
    return [area for area in chosen_areas(areas) if not area.met]


def _area_sentences(unmet: Sequence[Progress]) -> Iterator[str]:
    for area in (area for area in unmet if not _unmet_areas(area.parts)):
        yield _("%(area)s: %(text)s") % {"area": area.name, "text": area.missing}


def degree_sentences(audit: Audit, credits: Decimal) -> list[str]:
    """Returns sentences on what the student lacks that belongs to no area."""
    lines = []
    if credits and not _unmet_areas(audit.progress):
        lines.append(_("The degree needs a further %s in total.") % credits_text(credits))
    if any(mean.short and not mean.area for mean in audit.means):
        lines.append(_("The average of all grades is below the required one."))
    return lines
