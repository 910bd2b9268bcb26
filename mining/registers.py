"""Computes what advice can be about when a course is taken: passed and parallel courses, load and credits."""

import numpy as np
from scipy import sparse

from mining.arrays import Floats, Ints
from mining.findings import Advice
from mining.records import Records


class RegisterValues:
    """Gives the registers' values at entries of the records. Equivalent courses stand for each other."""

    def __init__(self, records: Records, equivalents: sparse.csr_array) -> None:
        self.records = records
        self._equivalents = equivalents
        passes = records.passed
        self._passed_in = sparse.csr_array(
            (records.slot[passes] + 1, (records.student[passes], records.course[passes])),
            shape=(records.students, len(records.codes)),
        )
        self._taken_in = records.by_slot(~records.credited)

    def passed(self, rows: Ints) -> sparse.csr_array:
        """Returns a matrix of entries by courses, with a 1 where the course was passed in an earlier term."""
        passes = self._passed_in[self.records.student[rows]]
        own_slot = np.repeat(self.records.slot[rows], np.diff(passes.indptr))
        passes.data = (passes.data <= own_slot).astype(float)
        passes.eliminate_zeros()
        return self._with_equivalents(passes)

    def alongside(self, rows: Ints) -> sparse.csr_array:
        """Returns a matrix of entries by courses, with a 1 where the course was taken in the same term."""
        return self._with_equivalents(self._taken_in[self.records.slot[rows]])

    def shortfall(self, advice: Advice, rows: Ints) -> Floats:
        """Returns by how many units each entry missed the advice."""
        if advice.other:
            values = self._holds(advice, rows)
        else:
            values = (self.records.load if advice.register == "load" else self.records.earned)[rows]
        shortfall: Floats = np.maximum(0, advice.delta * (advice.target - values))
        return shortfall

    def _holds(self, advice: Advice, rows: Ints) -> Floats:
        """Returns the other course's column of `passed` or `alongside`, without building the whole matrix."""
        records = self.records
        others = self._equivalents[[records.codes.index(advice.other)]].indices
        entries = np.concatenate([records.course_entries[other] for other in others])
        if advice.register == "alongside":
            taken = np.zeros(len(records.slot_student))
            taken[records.slot[entries[~records.credited[entries]]]] = 1
            return taken[records.slot[rows]]
        passes = entries[records.passed[entries]]
        passed_in = np.full(records.students, len(records.slot_student))
        np.minimum.at(passed_in, records.student[passes], records.slot[passes])
        return (passed_in[records.student[rows]] < records.slot[rows]).astype(float)

    def _with_equivalents(self, table: sparse.csr_array) -> sparse.csr_array:
        if self._equivalents.nnz == len(self.records.codes):
            return table
        return (table @ self._equivalents).sign()
