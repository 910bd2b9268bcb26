"""A term as a week: its page, the changes made on it, and its calendar file."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from studyplanner.accounts import limits
from studyplanner.curriculum.describe_times import busy_text
from studyplanner.curriculum.formats import lacks_dates, write_icalendar
from studyplanner.curriculum.timetable import SectionName
from studyplanner.downloads import file_response
from studyplanner.plans.access import shared_plan
from studyplanner.plans.asking import variants
from studyplanner.plans.asking.searches import plan_step
from studyplanner.plans.changing import week as changes
from studyplanner.plans.changing.by_hand import EditError
from studyplanner.plans.changing.guard import lock_if_unchanged
from studyplanner.plans.forms.week import BusyForm, TermDatesForm
from studyplanner.plans.models import SavedPlan, Variant
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.hiding_grades import without_grades
from studyplanner.plans.reading.week import TermWeek, week_at
from studyplanner.plans.views.decorators import plan_form, plan_page
from studyplanner.timetables.store import are_simulated


@plan_form
def own_week(request: HttpRequest, saved: SavedPlan, position: int) -> HttpResponse:
    """Shows and changes a week. Its address has the term's position, which a moved start does not change."""
    action = request.POST.get("action")
    busy = BusyForm(request.POST if action == "busy" else None)
    if request.method != "POST" or busy.errors:
        audited = AuditedVariant.current(saved)
        return show_week(request, audited, position, saved.get_absolute_url(), editable=True, busy_form=busy)
    try:
        with lock_if_unchanged(saved, request.POST.get("step")) as audited:
            if action == "undo":
                if undone := variants.undo(saved):
                    messages.success(request, _("Undone: %(undone)s") % {"undone": undone})
            elif (variant := _apply_week_change(request, audited, position, busy)).edited is not None:
                variants.add_step(saved, variant)
                if action == "free":
                    text = _("No course moves back until you use “Find the best plan afresh” on the plan.")
                    messages.info(request, text)
                return redirect(f"{request.path}#changed")
            else:
                limits.spend_plan_request(request)
                plan_step(saved, variant)
                messages.info(request, _("Other sections were not enough, so the plan itself has to change."))
                return redirect(saved)
    except EditError as error:
        messages.error(request, str(error))
    return redirect(request.path)


@require_safe
@never_cache
def shared_week(request: HttpRequest, token: UUID, position: int) -> HttpResponse:
    audited = without_grades(AuditedVariant.current(shared_plan(token)))
    return show_week(request, audited, position, is_shared_link=True)


@plan_page
def calendar(request: HttpRequest, saved: SavedPlan, position: int) -> HttpResponse:
    audited = AuditedVariant.current(saved).refreshed
    week = week_at(audited, audited.dates.term(position))
    if week is None or week.week.is_guess:
        return _redirect_without_week(request, audited, saved.get_absolute_url())
    if week.is_outdated:
        text = _("The calendar file would hold the old timetable. Bring the plan up to date first.")
        messages.warning(request, text)
        return redirect("plans:week", saved.pk, position)
    form, needs_dates = TermDatesForm(request.GET, year=week.week.timetable.year), lacks_dates(week.sections)
    if needs_dates and not form.is_valid():
        return show_week(request, audited, position, saved.get_absolute_url(), editable=True, dates_form=form)
    marked = "%s" if audited.is_valid else _("Draft: %s")
    titles = {each.course.code: marked % each.course.title for each in week.listed.values()}
    dates, name = form.dates() if needs_dates else None, f"{saved.name}, {week.name}"
    content = write_icalendar(week.week.timetable, week.sections, titles, name=marked % name, dates=dates)
    stem = slugify(name.replace("/", "-")) + ("" if audited.is_valid else "-draft")
    return file_response(content, "text/calendar; charset=utf-8", f"{stem}.ics")


def show_week(
    request: HttpRequest, audited: AuditedVariant, position: int, board: str = "", **given: Any
) -> HttpResponse:
    """Renders a week. `?course=&kind=` lists sections to switch to; `board` is the plan page's address."""
    audited, board = audited.refreshed, board or request.path.rpartition("week/")[0]
    if (week := week_at(audited, audited.dates.term(position))) is None:
        return _redirect_without_week(request, audited, board)
    can_change = given.get("editable") and not week.week.is_guess
    asked = request.GET.get("course"), request.GET.get("kind", "")
    selected = next((each for name, each in week.listed.items() if can_change and name[:2] == asked), None)
    days = [
        (name, [(each, each.section and week.listed[each.section.full_name]) for each in blocks])
        for name, blocks in week.grid.days
    ]
    context = {
        "saved": audited.saved,
        "audited": audited,
        "variant": audited.variant,
        "week": week,
        "days": days,
        "terms": [TermWeek(audited, term) for term in audited.terms_with_weeks],
        "here": board,
        "address": f"{board}week/{position}/",
        "can_change": can_change,
        "can_undo": given.get("editable") and audited.saved.steps.count() > 1,
        "selected": selected,
        "switches": selected and week.switches(*selected.section.full_name[:2]),
        "busy": list(map(busy_text, audited.student.busy)),
        "busy_form": BusyForm(),
        "dates_form": lacks_dates(week.sections) and TermDatesForm(year=week.week.timetable.year),
        "is_simulated": are_simulated(audited.variant.timetables),
    }
    return render(request, "plans/week.html", context | given)


def _apply_week_change(
    request: HttpRequest, audited: AuditedVariant, position: int, busy: BusyForm
) -> Variant:
    data, week = request.POST, week_at(audited, audited.dates.term(position))
    name = SectionName(*(data.get(key, "") for key in SectionName._fields))
    marked = {str(at): each for at, each in enumerate(audited.student.busy)}.get(data.get("busy", ""))
    match data.get("action"):
        case "choose" if week and not week.week.is_guess:
            return changes.choose_section(week, name)
        case "let_go" if week and not week.week.is_guess:
            return changes.unchoose_section(week, name)
        case "tidy" if week:
            return changes.tidy_week(week)
        case "busy" if week:
            return changes.mark_busy(audited, busy.times())
        case "free" if marked:
            return changes.free_busy_time(audited, marked)
    raise EditError(_("That is no longer on offer."))


def _redirect_without_week(request: HttpRequest, audited: AuditedVariant, board: str) -> HttpResponse:
    if not audited.is_searching:
        messages.info(request, _("The plan has no week to show for that term."))
    return redirect(board)
