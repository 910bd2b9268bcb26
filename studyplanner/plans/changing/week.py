"""Changes to sections and busy hours. Each gives the next variant, without a board if it needs a search."""

from collections.abc import Collection
from dataclasses import replace

from django.utils.translation import gettext as _

from studyplanner.curriculum.audit.meetings import busy_minutes, minutes_of
from studyplanner.curriculum.describe import describe_value, join_words
from studyplanner.curriculum.describe_times import busy_text
from studyplanner.curriculum.student import Student
from studyplanner.curriculum.timetable import BusyTime, SectionName
from studyplanner.plans.asking.sections import TermSection
from studyplanner.plans.asking.variants import derived_variant
from studyplanner.plans.changing.by_hand import EditError, edited_step, validated_student
from studyplanner.plans.changing.details import near_the_board, without_stand_in_pins
from studyplanner.plans.models import Variant
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.week import TermWeek


def choose_section(week: TermWeek, name: SectionName) -> Variant:
    audited = week.audited
    section = week.week.timetable.named(name)
    if section is None or all(name[:2] != own[:2] for own in week.listed):
        raise EditError(_("That is no longer on offer."))
    if obstacle := week.switch(section).obstacle:
        raise EditError(obstacle)
    label = _("Chose %(section)s") % {"section": describe_value(audited.programme, "section", name)}
    student, sections = _without_kind(week, name)
    if week.term == 1:
        student = validated_student(audited, replace(student, sections=(*student.sections, name)))
    sections.append(TermSection(week.position, name, week.term != 1))
    variant = _replanned_if_broken(audited, edited_step(audited, label, student, sections=sections))
    if variant.edited is None and week.term != 1:
        raise EditError(
            _("No likely course for a slot fits beside that section. Fill or move the slot first.")
        )
    variant.sections = sections
    return variant


def unchoose_section(week: TermWeek, name: SectionName) -> Variant:
    """Takes back the choice of a section. It stays in the week until something needs its place."""
    if name not in week.chosen:
        raise EditError(_("That is no longer on offer."))
    student, sections = _without_kind(week, name)
    label = _("Let go of %(section)s") % {"section": describe_value(week.audited.programme, "section", name)}
    return edited_step(week.audited, label, student, sections=[*sections, TermSection(week.position, name)])


def tidy_week(week: TermWeek) -> Variant:
    if not week.tidier:
        raise EditError(_("That is no longer on offer."))
    audited = week.audited
    sections = [each for each in audited.attended if each.position != week.position or each.is_chosen]
    label = _("Rearranged the sections of %(term)s") % {"term": week.name}
    return edited_step(audited, label, audited.student, sections=sections)


def mark_busy(audited: AuditedVariant, times: Collection[BusyTime]) -> Variant:
    student = validated_student(
        audited, replace(audited.student, busy=_merge_busy_times([*audited.student.busy, *times]))
    )
    if set(student.busy) == set(audited.student.busy):
        raise EditError(_("Those hours are already marked as busy."))
    if name := _chosen_section_during(audited, times):
        text = _("You chose %(section)s, which meets then. Switch it or let go of it first.")
        raise EditError(text % {"section": describe_value(audited.programme, "section", name)})
    label = _("Marked as busy: %(times)s") % {"times": join_words(list(map(busy_text, times)))}
    return _replanned_if_broken(audited, edited_step(audited, label, student))


def free_busy_time(audited: AuditedVariant, time: BusyTime) -> Variant:
    student = replace(audited.student, busy=tuple(each for each in audited.student.busy if each != time))
    return edited_step(audited, _("No longer busy: %(times)s") % {"times": busy_text(time)}, student)


def _chosen_section_during(audited: AuditedVariant, times: Collection[BusyTime]) -> SectionName | None:
    busy = busy_minutes(times)
    chosen = (
        one for own in audited.weeks.values() for one in own.week.sections if one.full_name in own.chosen
    )
    return next((one.full_name for one in chosen if minutes_of(one.meetings) & busy), None)


def _replanned_if_broken(before: AuditedVariant, variant: Variant) -> Variant:
    """Returns the variant, or a search near the board if the change has made a valid plan invalid."""
    after = AuditedVariant(before.saved, variant)
    if after.plan or not before.plan:
        return variant
    student = replace(without_stand_in_pins(before), busy=after.student.busy, sections=after.student.sections)
    return near_the_board(before, derived_variant(before.variant, variant.label, student))


def _without_kind(week: TermWeek, name: SectionName) -> tuple[Student, list[TermSection]]:
    student = week.audited.student
    held = tuple(own for own in student.sections if week.term != 1 or own[:2] != name[:2])
    rest = [
        each for each in week.audited.attended if (each.position, each.name[:2]) != (week.position, name[:2])
    ]
    return replace(student, sections=held), rest


def _merge_busy_times(times: Collection[BusyTime]) -> tuple[BusyTime, ...]:
    joined: list[BusyTime] = []
    for time in sorted(times):
        if joined and joined[-1].day == time.day and time.start <= joined[-1].end:
            joined[-1] = joined[-1]._replace(end=max(joined[-1].end, time.end))
        else:
            joined.append(time)
    return tuple(joined)
