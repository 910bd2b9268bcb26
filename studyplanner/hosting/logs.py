"""Keeps personal data and secret URLs out of the server's log."""

import logging
import traceback
from types import TracebackType

ExcInfo = tuple[type[BaseException], BaseException, TracebackType | None] | tuple[None, None, None]


class RouteOnly(logging.Filter):
    """Logs a request's route in place of its path, because a plan's URL can be its only protection."""

    def filter(self, record: logging.LogRecord) -> bool:
        if request := getattr(record, "request", None):
            match = getattr(request, "resolver_match", None)
            record.msg = "%s %s answered %s"
            route = f"/{match.route}" if match else "(no route)"
            record.args = (getattr(request, "method", ""), route, getattr(record, "status_code", "an error"))
        return True


class WithoutValues(logging.Formatter):
    """Prints where an exception arose and its type, but not its message, which may quote a record."""

    def format(self, record: logging.LogRecord) -> str:
        record.exc_text = None  # Another formatter may have left the full text here.
        return super().format(record)

    def formatException(self, ei: ExcInfo) -> str:  # noqa: N802
        chain: list[BaseException] = []
        error = ei[1]
        while error is not None and error not in chain:
            chain.append(error)
            error = error.__cause__ or error.__context__
        return "\nwhich led to\n".join(
            "".join(traceback.format_tb(error.__traceback__)) + type(error).__qualname__
            for error in reversed(chain)
        )
