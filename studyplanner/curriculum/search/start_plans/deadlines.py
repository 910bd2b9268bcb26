"""Guesses which of the chosen courses should meet the deadlines of the areas."""

from collections.abc import Iterable

from studyplanner.curriculum.encoding.instance import Instance


def latest_starts(instance: Instance, ids: Iterable[int]) -> dict[int, int]:
    """Picks enough early-starting options for each area with a deadline, and returns their latest starts."""
    options = sorted((instance.options[number] for number in ids), key=lambda o: instance.starts[o.id][0])
    timed = (need for need in instance.all_needs() if need.certain and need.deadline < instance.horizon)
    latest = {}
    for need in sorted(timed, key=lambda need: -need.deadline):
        leaves = list(need.walk())
        passed = [instance.passes[family][at] for leaf in leaves for family, at in leaf.standings]
        credits, courses = need.min_credits - sum(passed) - need.transfer, need.min_courses - len(passed)
        for option in (
            option for option in options if any(option.family in leaf.families for leaf in leaves)
        ):
            in_time = [at for at in instance.starts[option.id] if instance.end(option, at) <= need.deadline]
            if in_time and (credits > 0 or courses > 0 or need.compulsory):
                latest[option.id], credits, courses = in_time[-1], credits - option.credits, courses - 1
    return latest
