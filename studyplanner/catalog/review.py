"""What an admin should know before new regulations are saved."""

from dataclasses import dataclass, replace

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from studyplanner.curriculum.checks import check_programme
from studyplanner.curriculum.explain import plan_degree
from studyplanner.curriculum.formats import programme_from_data, programme_to_data, student_from_data
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.search import find_any

SEARCH_SECONDS = 4.0
"""The admin waits for the answer, so a search that needs longer is reported as undecided."""


@dataclass(frozen=True)
class Outlook:
    """Whether a new student can finish the degree."""

    tone: str
    text: str
    reasons: tuple[str, ...] = ()
    impossible: bool = False


@dataclass(frozen=True)
class Review:
    rules: Programme
    """The edited regulations as an import reads them."""
    warnings: tuple[str, ...]
    """Those that the edit brings."""
    outlook: Outlook | None
    """None where only wording changed."""

    @property
    def alarming(self) -> bool:
        return bool(self.warnings or (self.outlook and self.outlook.impossible))


def review_edit(before: Programme, after: Programme) -> Review:
    """Puts an edit through the import's checks, which raise `InputError`, and then through the planner."""
    rules, _warnings = programme_from_data(programme_to_data(after))
    if _without_wording(rules) == _without_wording(before):
        return Review(rules, (), None)
    known = {finding.text for finding in check_programme(before)}
    warnings = tuple(finding.text for finding in check_programme(rules) if finding.text not in known)
    return Review(rules, warnings, outlook_of(rules))


def outlook_of(rules: Programme) -> Outlook:
    request = Request(rules, student_from_data({}, rules))
    plan = find_any(request, time_limit=SEARCH_SECONDS, fewest_terms=True)
    if plan.status == "impossible":
        conflict = plan_degree(request, time_limit=SEARCH_SECONDS).conflict
        text = _("The degree is impossible: no new student can finish it within %(terms)d terms.")
        reasons = tuple(clash.text for clash in conflict)
        return Outlook("error", text % {"terms": request.student.max_terms}, reasons, impossible=True)
    if plan.status == "unknown":
        return Outlook("info", _("A quick search could not tell whether the degree can be finished."))
    terms = len(plan.terms)
    if "terms" in plan.proved and rules.standard_terms and terms > rules.standard_terms:
        text = _("A new student needs at least %(terms)d terms, more than the standard %(standard)d.")
        return Outlook("warning", text % {"terms": terms, "standard": rules.standard_terms})
    text = ngettext(
        "A new student can finish in %(terms)d term.", "A new student can finish in %(terms)d terms.", terms
    )
    return Outlook("success", text % {"terms": terms})


def _without_wording(rules: Programme) -> Programme:
    courses = tuple(replace(course, name="", label="", description="") for course in rules.courses)
    return replace(rules, name="", description="", courses=courses)
