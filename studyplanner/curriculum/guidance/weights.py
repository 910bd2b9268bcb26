"""Holds every number by which plans and guesses are weighed."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Weights:
    # These thresholds decide what counts as a pattern in a catalogue.
    several: int = 4
    """`several` is the most parts of a series, and the fewest cases from which anything is concluded."""
    few: int = 12
    many: int = 150
    """An area's list is specific to the degree with up to `few` courses, or `many` if it is not shared."""
    most: float = 0.8
    """`most` is the share of cases that makes a pattern, such as of course numbers that fit one scheme."""
    own_share: float = 1 / 3
    """A subject is the degree's own if it has this share of the credits of the largest subject."""
    catching_up: Decimal = Decimal("1.1")
    """A student who cannot finish on time is planned with up to this multiple of the usual load."""

    # These weights move a guessed term from the degree's middle, in shares of its length. They were fitted
    # to official plans by least squares, then enlarged so that the guesses span the whole degree.
    level: float = 0.75
    rank: float = 0.3
    """`level` and `rank` multiply how far a course's level and its number's rank lie from the middle."""
    beside_number: float = 0.35
    """Where a course has a number, its prerequisites and its name count only this much."""
    linked: float = -0.25
    """`linked` moves a core course that has a prerequisite or is one."""
    chain: float = 0.6
    depth: float = 0.5
    """`chain` weighs a course's place in its longest chain, and `depth` the terms that must precede it."""
    elective: float = 0.3
    turn: float = 1.1
    """`elective` moves a course named "Elective", and `turn` spreads "Elective 1" to "Elective 5" out."""
    hint: float = 0.15
    """Any other telling word in a course's name, such as "Advanced", moves it this much."""

    # These weights are the cost of a squared term of distance from the usual term, by that term's source.
    official: int = 64
    log: int = 32
    guessed: int = 16
    """All guessed terms weigh the same, since a lighter one would be pushed ahead of prerequisite chains."""
    crowding: int = 96
    """Two courses of a wide area in a term cost this; two of one name a quarter, of the major an eighth."""
    tiebreak: int = 3
    """`tiebreak` is due per term that an often failed course holds up others, and per halved popularity."""

    # These weights are the penalty points for choosing a course, for each of its credits.
    any_credit: int = 60
    """Each credit costs more than likelihood or evenness can gain, so neither alone adds a course."""
    unknown: int = 12
    """A course of the degree's own subject gets these points if nothing else is known of it."""
    other_subject: int = 4
    """Another subject's course gets this times its year squared, or times its prerequisites' terms plus 1."""
    slight: int = 2
    small: int = 6
    large: int = 18
    out_of_place: int = 150
    """`slight` to `out_of_place` grade an objection. A course out of place is planned only if it must be."""
    class_ratio: float = 1.4
    """Courses whose popularity differs by less than this factor may count as equally likely."""
    habit: float = 0.2
    """A course that this share of a programme's students take is usual, whatever its subject."""
    stopped_years: int = 2
    interest_divisor: int = 7
    """The points of a course that matches one of the student's interests are divided by this number."""

    # These weights are the penalty points for faults of a whole plan.
    uneven: int = 12
    year_off: int = 12
    put_off: int = 20
    """`put_off` is due for each term that a capstone is early, and each chance of a retake that is missed."""
    optional_term: int = 4
    move: int = 6
    unmet: int = 30
    """`unmet` is due for an interest with no course, and for a course that its term's timetable omits."""
    doubled: int = 40
    """`doubled` is due for a topic taken twice, and for an overlap in an earlier year's timetable."""
    weakest_kept: int = 50
    out_of_reach: int = 2000
    """Each credit of best grades that an average still lacks costs this, so any lack is worth a course."""


WEIGHTS = Weights()
