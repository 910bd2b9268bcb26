"""Habits: the order in which students who got through took their courses."""

from collections.abc import Callable, Sequence

from mining.careers import Careers
from mining.findings import Default
from mining.habits.floors import credit_floors
from mining.habits.pairs import find_pairs, role_models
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
    """Habits that neither repeat nor contradict the hard rules, the outcome defaults or each other."""
    models = role_models(records, careers, regulations)
    pairs, order = thin_out(find_pairs(models, regulations, progress), models, regulations, outcomes)
    floors = credit_floors(models, order, regulations)
    taken = {(default.advice.course, default.advice.register_name) for default in outcomes}
    habits = [pair.default for pair in pairs] + floors
    return [habit for habit in habits if (habit.advice.course, habit.advice.register_name) not in taken]
