"""The released name of `studyplanner.translation`."""

from studyplanner.translation import gettext, gettext_noop, ngettext, use

__all__ = ["gettext", "gettext_noop", "ngettext", "use"]
