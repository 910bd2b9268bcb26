"""Publishes the draft advice, and rolls a publication back."""

from typing import Any

from django.utils.translation import gettext as _

from studyplanner.accounts.models import User
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.curriculum import defaults as curriculum
from studyplanner.curriculum.formats import defaults_from_data
from studyplanner.history.locking import locked_history, state_of
from studyplanner.history.models import Default, MiningRun, Publication
from studyplanner.history.published.advice import current_stamp
from studyplanner.history.review.wording import Data

FORMAT = 1
NOTHING: dict[str, Any] = {
    "format": FORMAT,
    "defaults": [],
    "courses": {},
    "chance": None,
    "simulated": False,
}


class ConflictError(Exception):
    """Raised if someone else changed or published the defaults after this admin last saw them."""


def draft_content(programme: Programme) -> dict[str, Any]:
    """Returns what publishing would put in force: the run's figures, and every default not rejected."""
    defaults = sorted(programme.defaults.exclude(decision=Default.Decision.REJECTED), key=lambda d: d.key)
    content = NOTHING | {"defaults": [default.to_data() for default in defaults]}
    if run := MiningRun.objects.filter(programme=programme).first():
        content |= {key: run.findings[key] for key in ("log", "courses", "chance")}
        # A run of an earlier release lacks the usage and the forecasts.
        if "usage" in run.findings:
            content["usage"] = run.findings["usage"]
        if forecasts := run.findings["insight"].get("forecasts"):
            # The forecast of seats is only for staff, so it is not published.
            content["insight"] = {"forecasts": forecasts | {"seats": None}}
        content["simulated"] = run.simulated
    return content


def draft_defaults(programme: Programme) -> tuple[curriculum.Default, ...]:
    """Returns the draft's defaults as plans would follow them."""
    return defaults_from_data(draft_content(programme)["defaults"], regulations(programme))[0]


def publish(programme: Programme, user: User | None = None, *, seen: str | None = None) -> Publication:
    """Publishes the draft unless it is in force already. `seen` is the state that the admin looked at."""
    with locked_history(programme):
        latest = programme.publications.first()
        content = draft_content(programme)
        if latest and latest.content == content:
            return latest
        return _add_publication(programme, content, user, seen)


def roll_back(programme: Programme, number: int, user: User | None, *, seen: str) -> Publication:
    """Puts an earlier publication back in force, or none for 0. The draft stays as it is."""
    with locked_history(programme):
        content = programme.publications.get(number=number).content if number else NOTHING
        return _add_publication(programme, content, user, seen, restores=number)


def _add_publication(
    programme: Programme, content: Data, user: User | None, seen: str | None, restores: int | None = None
) -> Publication:
    if seen is not None and seen != state_of(programme):
        raise ConflictError(_("The advice changed while you were looking. Check it, and try again."))
    number, size = current_stamp(programme) + 1, len(content["defaults"])
    return programme.publications.create(
        number=number, content=content, size=size, restores=restores, author=user
    )
