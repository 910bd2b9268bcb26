"""Mines habits: the order in which successful students took their courses."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from mining.careers import Careers
from mining.findings import Default
from mining.habits.floors import credit_floors
from mining.habits.links import linked_pairs
from mining.habits.pairs import find_pairs, successful_students
from mining.habits.thinning import thin_out
from mining.records import Records
from mining.regulations import Regulations


def mine_habits(
    records: Records,
    careers: Careers,
    regulations: Regulations,
    outcomes: Sequence[Default],
    progress: Callable[[float], None],
) -> list[Default]:
    """Returns the habits that neither repeat nor contradict hard rules, outcome rules or each other."""
    successful = successful_students(records, careers, regulations)
    orders = find_pairs(successful, regulations, progress)
    links = linked_pairs(orders, records.of_students(careers.whole), regulations)
    pairs, order = thin_out(orders if links is None else links, successful, regulations, outcomes)
    floors = credit_floors(successful, order, regulations)
    taken = {(default.advice.course, default.advice.register_name) for default in outcomes}
    habits = [pair.default if links else _mark_if_only_timing(pair.default, records) for pair in pairs]
    habits += [_mark_if_only_timing(floor, records) for floor in floors]
    return [habit for habit in habits if (habit.advice.course, habit.advice.register_name) not in taken]


def _mark_if_only_timing(habit: Default, records: Records) -> Default:
    """Adds the course's usual term to a habit that, as far as the log shows, means no more than that term."""
    term = int(records.usual_term[records.codes.index(habit.advice.course)])
    return replace(habit, evidence={**habit.evidence, "usual_term": term})
