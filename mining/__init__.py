"""Mines advice, with its evidence, from a table of course attempts.

Importing this package is cheap: pandas, scipy and pm4py load when `mine` is called.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from mining.catalogue import Catalogue
from mining.findings import Data, Findings, Progress

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Findings", "forecast", "mine"]


def mine(
    attempts: "pd.DataFrame",
    catalogue: Catalogue | None = None,
    *,
    calendar: bool = True,
    progress: Progress | None = None,
    term_labels: Sequence[str] = (),
) -> Findings:
    """Mine defaults, pass chances and figures from a table with one row for each attempt.

    Its columns are `student`, `course`, `term` (a position, from 0), `passed` (missing where there is no
    result), `withdrawn` and, if known, `credits`. `calendar` says whether terms are calendar periods or each
    student's own semester numbers. `progress` gets the fraction done and a message, and may raise to cancel.
    A column `exempt` marks exemptions, and `term_labels` names the terms in notes.
    """
    from threadpoolctl import threadpool_limits

    from mining.pipeline import run

    # The matrices are small: where cores are shared, more BLAS threads only wait for each other.
    with threadpool_limits(1, user_api="blas"):
        return run(attempts, catalogue, calendar, progress or (lambda done, message: None), term_labels)


def forecast(attempts: "pd.DataFrame", catalogue: Catalogue, *, chances: bool = False) -> Data:
    """Forecasts next term's seats, each enrolled student's terms left and, if asked, their pass chances.

    The table is that of `mine`, with calendar terms. A column `mark` of grades sharpens the chances.
    The result names single students, so it is for whoever holds the log.
    """
    from threadpoolctl import threadpool_limits

    from mining.forecasts import students

    if attempts.empty:
        raise ValueError("There is nothing to forecast from: the table has no attempts.")
    with threadpool_limits(1, user_api="blas"):
        return students.forecast(
            attempts.assign(term=attempts["term"] - attempts["term"].min()), catalogue, chances
        )
