"""How much a YAML or JSON document may hold."""

from studyplanner.translation import figure
from studyplanner.translation import gettext as _

MAX_DEPTH = 100
MAX_VALUES = 1_000_000
MAX_ITEMS = 50_000


def exceeded_limit(depth: int = 0, values: int = 0, items: int = 0) -> str:
    """Returns the message for the first limit that is exceeded, or the empty string."""
    if depth > MAX_DEPTH:
        return _("nests deeper than the limit of %s levels") % MAX_DEPTH
    if items > MAX_ITEMS:
        return _("a list is longer than the limit of %s items") % figure(MAX_ITEMS)
    return _("holds more than the limit of %s values") % figure(MAX_VALUES) if values > MAX_VALUES else ""
