"""Two ways in which HiGHS fails to run."""

from contextlib import contextmanager
from unittest import mock

import highspy


@contextmanager
def after_a_run_on_two_threads():
    """HiGHS then refuses any other number of threads to the calling thread."""
    highspy.Highs.resetGlobalScheduler(True)
    other = highspy.Highs()
    other.setOptionValue("output_flag", False)
    other.setOptionValue("threads", 2)
    other.addVar(0, 1)
    assert other.run() == highspy.HighsStatus.kOk
    try:
        yield other
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def failing_runs():
    """Every run fails, and leaves a status behind that would be a proof."""
    return mock.patch.multiple(
        highspy.Highs,
        run=lambda _: highspy.HighsStatus.kError,
        getModelStatus=lambda _: highspy.HighsModelStatus.kInfeasible,
    )
