"""How large a log may be, and the error for one that cannot be read at all."""

import gzip
import io
import zlib

from mining.translation import gettext as _

MAX_BYTES = 200 * 2**20
"""The largest size of a log file, both as uploaded and unpacked."""
MAX_EVENTS = 2_000_000
MAX_COLUMNS = 200
MAX_TERMS = 500
MAX_CELL = 100
"""The most characters of a code, term or outcome. Longer text is cut."""


class LogError(ValueError):
    """Raised for a log, or a choice of how to read it, that cannot be used."""

    def __init__(self, cause: str, place: str = "") -> None:
        self.cause, self.place = cause, place
        super().__init__(f"{place}: {cause}" if place else cause)


def without_gzip(content: bytes) -> bytes:
    """Returns the content without its gzip wrapping, if it has one. Unpacks no further than the limit."""
    if content.startswith(b"\x1f\x8b"):
        try:
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise LogError(_("is a damaged or incomplete gzip file")) from error
        if len(content) > MAX_BYTES:
            raise LogError(_("unpacks to more than the limit of %s MB") % (MAX_BYTES // 2**20))
    elif len(content) > MAX_BYTES:
        raise LogError(_("is larger than the limit of %s MB") % (MAX_BYTES // 2**20))
    return content
