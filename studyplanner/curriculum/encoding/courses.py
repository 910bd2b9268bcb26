"""How often courses may be planned, which go together, and what a term may hold: all bounds of the goal."""

from collections import defaultdict

from studyplanner.curriculum.encoding.builder import Sum
from studyplanner.curriculum.encoding.instance import Option
from studyplanner.curriculum.encoding.timetable import Timetable


def one_member_per_family(table: Timetable) -> None:
    """A class of equivalents earns through one member, and has one retake at most."""
    groups: dict[tuple[str, bool], list[Option]] = defaultdict(list)
    for option in table.instance.options.values():
        groups[option.family, option.earns].append(option)
    for (family, _), options in groups.items():
        needed = any(option.id in table.instance.necessary for option in options)
        planned = Sum.total(map(table.planned, options))
        table.builder.bound(f"planned {family}", planned, lower=1 if needed else None, upper=1)


def runs_apart(table: Timetable) -> None:
    for option in table.instance.options.values():
        if option.runs > 1:
            takes = table.takes[option.id]
            for term in takes:
                unfinished = (
                    take
                    for start, take in takes.items()
                    if start <= term <= table.instance.end(option, start)
                )
                table.builder.bound(f"{option.code} in term {term}", Sum.of(unfinished), upper=1)


def together(table: Timetable) -> None:
    for option in table.instance.options.values():
        for companions in option.together:
            for term, take in table.takes[option.id].items():
                spare = table.running(companions, term) - take.times(1)
                table.builder.bound(f"company for {option.code} in term {term}", spare, lower=0)


def exclusions(table: Timetable) -> None:
    for option in table.instance.options.values():
        for other in table.present(sorted(option.excludes)):
            if option.id < other.id:
                both = table.planned(option) + table.planned(other)
                table.builder.bound(f"{option.code} or {other.code}", both, upper=1)


def clashes(table: Timetable) -> None:
    for option in table.instance.options.values():
        for other in table.present(sorted(number for number in option.clashes if number > option.id)):
            for term in table.terms:
                one, another = table.running([option.id], term), table.running([other.id], term)
                if one.effects and another.effects:
                    table.builder.bound(
                        f"{option.code} or {other.code} in term {term}", one + another, upper=1
                    )


def wishes(table: Timetable) -> None:
    for ids, due in table.instance.wishes:
        runs = ((o, start, take) for o in table.present(ids) for start, take in table.takes[o.id].items())
        in_time = Sum.of(take for option, start, take in runs if table.instance.end(option, start) <= due)
        table.builder.bound("wanted", in_time, lower=1)


def pins(table: Timetable) -> None:
    for ids, term in table.instance.pins:
        slots = [table.takes[option.id] for option in table.present(ids)]
        table.builder.bound("pinned", Sum.of(takes[term] for takes in slots if term in takes), lower=1)


def differences(table: Timetable) -> None:
    for runs, most in table.instance.unlike:
        kept = Sum.of(take for run, take in table.by_run.items() if run in runs)
        table.builder.bound("shared with another plan", kept, upper=most)


def term_limits(table: Timetable) -> None:
    bound = table.builder.bound
    for term, limits in enumerate(table.instance.limits, start=1):
        bound(f"load in term {term}", table.load(term), *table.load_range(term))
        if limits.min_courses or limits.max_courses is not None:
            courses = table.running(table.takes, term)
            bound(f"courses in term {term}", courses, limits.min_courses or None, limits.max_courses)
        if limits.max_hours is not None:
            bound(f"hours in term {term}", table.hours(term), upper=limits.max_hours)
