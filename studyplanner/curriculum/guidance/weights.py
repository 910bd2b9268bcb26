"""Every number by which plans and guesses are weighed."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Weights:
    # What counts as a pattern in a catalogue.
    several: int = 4
    """The most parts of a series, and the fewest cases from which anything is concluded."""
    few: int = 12
    many: int = 150
    """A list of `few` courses at most is about this degree, as is one of `many` that is not shared."""
    most: float = 0.8
    """The share that a rule needs, such as of the numbers that fit one scheme."""
    own_share: float = 1 / 3
    """A subject is the degree's own if it has this share of the credits of the largest."""
    catching_up: Decimal = Decimal("1.1")
    """A student who cannot finish on time is planned with up to this much of the usual load."""

    # Where a guess puts a course, in shares of the degree's length from its middle. They were fitted to
    # official plans by least squares, then enlarged so that the guesses span the whole degree.
    level: float = 0.75
    rank: float = 0.3
    """These multiply how far its level, and the rank of its number, lie from the middle."""
    beside_number: float = 0.35
    """Where a course has a number, its prerequisites and its name count only this much."""
    linked: float = -0.25
    """This moves a course of the core that builds on another, or is built on."""
    chain: float = 0.6
    depth: float = 0.5
    """These multiply its place along its longest chain, and the share of the degree that must precede it."""
    elective: float = 0.3
    turn: float = 1.1
    """The first moves a name such as "Elective". The second spreads "Elective 1" to "Elective 5" out."""
    hint: float = 0.15
    """Any other telling word of its name moves it this much."""

    # Drift: what a squared term of distance from the expected term costs, by the source.
    official: int = 64
    log: int = 32
    guessed: int = 16
    """All guesses are equally firm, since a looser one would be pushed ahead of the chains."""
    crowding: int = 96
    """Two of a wide area in a term cost this; two of one name a quarter, and two of the major an eighth."""
    tiebreak: int = 3
    """For each term by which an often failed course holds up others, and each halving of popularity."""

    # Oddness of a choice, in points for each credit.
    any_credit: int = 60
    """More than any gain in likelihood or evenness, so that no course is planned for their sake alone."""
    unknown: int = 12
    """For a course of the degree's own subject, of which nothing else is known."""
    other_subject: int = 4
    """This multiplies the square of its year, or one more than the terms that its prerequisites take."""
    slight: int = 2
    small: int = 6
    large: int = 18
    out_of_place: int = 150
    """These four grade an objection. A course that is out of place must be asked for or unavoidable."""
    class_ratio: float = 1.4
    """Courses whose popularity differs by less may be equally likely."""
    habit: float = 0.2
    """What this share of a programme's students take is part of its habits, whatever its subject."""
    stopped_years: int = 2
    interest_divisor: int = 7
    """An interest shrinks all other differences so much."""

    # Oddness of a plan, in the same points.
    uneven: int = 12
    year_off: int = 12
    put_off: int = 20
    """For each term that a capstone is early, and each chance at which a retake is put off."""
    optional_term: int = 4
    move: int = 6
    unmet: int = 30
    """For an interest with no course, and a course that its term's timetable does not list."""
    doubled: int = 40
    """For one thing taken twice, and for two courses at one time of an earlier year's timetable."""
    weakest_kept: int = 50
    out_of_reach: int = 2000
    """For each credit with the best grade that a mean would still lack. Any part of one is worth a course."""


WEIGHTS = Weights()
