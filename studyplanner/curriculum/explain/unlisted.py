"""Tells what a plan leaves out where the degree has more credits than its listed courses give."""

from decimal import Decimal

from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.describe import credits_text, number
from studyplanner.curriculum.plan import Plan
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.sizes import credits_of
from studyplanner.curriculum.student import Student
from studyplanner.translation import gettext as _


def unlisted_credits(programme: Programme, student: Student, plan: Plan) -> Decimal:
    """Returns the credits by which the record and the plan together fall short of `full_credits`."""
    if not (programme.full_credits and plan.score):
        return Decimal(0)
    earned = {one.course: credits_of(programme, one) for one in student.record if one.status != "failed"}
    have = sum((*earned.values(), *(one.credits for one in student.transfer)), plan.score.credits)
    return max(programme.full_credits - have, Decimal(0))


def unlisted_text(programme: Programme, student: Student, plan: Plan) -> str:
    """Returns a notice of the credits that the plan leaves out, or "" if it leaves out none."""
    if not (programme.full_credits and (missing := unlisted_credits(programme, student, plan))):
        return ""
    calendar = Calendar(programme, student)
    free = (calendar.cap(at) - term.credits for at, term in enumerate(plan.terms, 1))
    room = sum((credits for credits in free if credits > 0), Decimal(0))
    text = _(
        "The degree takes %(full)s, and %(missing)s of them are not in this plan: the programme lists no "
        "courses for them."
    )
    advice = _("Unless you have them already, add them to its terms.")
    if room < missing:
        advice = _("Its terms have room for %(room)s. Unless you have the rest, you will finish later.")
    values = {"full": credits_text(programme.full_credits), "missing": number(missing), "room": number(room)}
    return f"{text} {advice}" % values
