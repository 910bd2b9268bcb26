"""What the plan page says about the selected course."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from studyplanner.catalog.store import regulations_at
from studyplanner.curriculum.describe import describe_rule
from studyplanner.curriculum.describe_times import section_text
from studyplanner.curriculum.explain import Note, Reason
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.requisites import simple_rules
from studyplanner.curriculum.rules import Check
from studyplanner.history.published.outlook import course_chance
from studyplanner.history.review.wording import share_text
from studyplanner.plans.reading.board import CourseCard, PlanBoard
from studyplanner.plans.reading.term_names import with_term_names
from studyplanner.plans.reading.week_fit import WeekFit, moves_fitting_timetable
from studyplanner.plans.reading.week_words import times_text
from studyplanner.translation import percentage


@dataclass(frozen=True)
class SelectedCourse:
    card: CourseCard
    reason: Reason
    why: list[str]
    needs: str
    """The course's prerequisites in words, if there is a published text to compare them with."""
    movable_to: list[str]
    reachable: list[str]
    """Terms that the course can move to without delaying graduation, if other courses move too."""
    against_the_week: list[str]
    """A sentence for each other term in which the course would not fit the timetable."""
    sections: list[str]
    replacements: list[Course]
    pass_rate: str
    pass_chance: str
    """`pass_rate` and `pass_chance` are percentages, and "" where there are too few students."""
    is_unexplained: bool
    is_listed: bool
    """Whether the programme has a page on the course, under the same rules as the plan."""

    @property
    def lacks_prerequisites(self) -> bool:
        return any(violation.kind == "requires" for violation in self.card.broken)


def selection(board: PlanBoard, card: CourseCard, *, is_own: bool) -> SelectedCourse:
    """Describes the selected course. The pass chance uses the student's record only if `is_own`."""
    audited, code = board.audited, card.course.code
    reason, against = moves_fitting_timetable(audited, (code, card.term))
    name, own, week = audited.dates.name, audited.weeks.get(card.term), WeekFit(audited, (code, card.term))
    rate, terms = audited.advice.pass_rates.get(code), board.audit.terms
    chance = course_chance(audited.request, terms, audited.advice.chance, (code, card.term), is_own)
    why = (with_term_names(_note_text(board, note), audited.dates, audited.student) for note in reason.why)
    snapshot = audited.variant.snapshot_id
    return SelectedCourse(
        card=card,
        reason=reason,
        why=[*why, *(_note_text(board, note) for note in reason.waits_for)],
        needs=_prerequisite_sentence(audited.programme, card.course),
        movable_to=[name(term) for term in reason.movable_to],
        reachable=[name(term) for term in reason.reachable_terms if term not in reason.movable_to],
        against_the_week=[f"{name(term)}: {text}" for term, text in against.items()],
        sections=[
            f"{section_text(one.full_name)}: {times_text(one)}"
            for one in (own.week.sections if own else ())
            if one.course == code
        ],
        replacements=[
            audited.programme.by_code[other] for other in reason.replacements if not week.obstacle(other)
        ],
        pass_rate=share_text(rate) if rate else "",
        pass_chance="" if chance is None else percentage(chance),
        is_unexplained=audited.is_unexplained(code, card.term),
        is_listed=snapshot == audited.saved.programme.snapshot_id
        and code in regulations_at(snapshot).by_code,
    )


def _note_text(board: PlanBoard, note: Note) -> str:
    """Returns a note's text, with each stand-in called by its slot, since the board hides stand-ins."""
    text = note.text
    for code in note.courses:
        if (shown := board.title(code)) != (title := board.audited.title(code)):
            text = text.replace(title, _("the likely course in a slot (%(slot)s)") % {"slot": shown})
    return text


def _prerequisite_sentence(rules: Programme, course: Course) -> str:
    if not (course.source or any(isinstance(rule, Check) for rule in simple_rules(course.requires))):
        return ""
    if course.requires is None:
        return _("It has no prerequisites.")
    return _("It needs %(rule)s.") % {"rule": describe_rule(rules, course.requires)}
