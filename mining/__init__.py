"""From a table of course attempts to advice, with its evidence.

Importing this package is cheap: pandas, scipy and pm4py load when `mine` is called.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from mining.catalogue import Catalogue
from mining.findings import Findings, Progress

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Findings", "mine"]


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
