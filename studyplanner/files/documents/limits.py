"""How much a YAML or JSON document may hold."""

from studyplanner.translation import figure
from studyplanner.translation import gettext as _

MAX_DEPTH = 100
MAX_VALUES = 1_000_000
MAX_ITEMS = 50_000


def too_long() -> str:
    return _("a list is longer than the limit of %s items") % figure(MAX_ITEMS)


def too_deep() -> str:
    return _("nests deeper than the limit of %s levels") % MAX_DEPTH


def too_many() -> str:
    return _("holds more than the limit of %s values") % figure(MAX_VALUES)
