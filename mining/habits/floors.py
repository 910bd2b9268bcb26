"""Mines habits of the form "earn so many credits first", for late courses that no order holds back."""

import networkx as nx
import numpy as np

from mining.findings import Advice, Default
from mining.habits.pairs import KEPT_BY, SuccessfulStudents, kept_evidence
from mining.privacy import MIN_STUDENTS
from mining.regulations import Regulations

SLACK_TERMS = 1
"""A course gets no credit floor if orders let it come only this many terms early. Floors slow the planner."""
ROUND_CREDITS = 5


def credit_floors(
    successful: SuccessfulStudents, order: nx.DiGraph, regulations: Regulations
) -> list[Default]:
    records = successful.records
    number = {code: index for index, code in enumerate(records.codes)}
    earliest: dict[str, int] = {}
    floors = []
    for code in nx.topological_sort(order) if records.has_credits else ():
        earliest[code] = 1 + max((earliest[earlier] for earlier in order.predecessors(code)), default=0)
        if code not in number or regulations.official_term[number[code]]:
            continue
        rows = records.by_course[number[code]]
        if len(rows) < 2 * MIN_STUDENTS:
            continue
        term = int(np.quantile(records.study_term[rows], 1 - KEPT_BY, method="lower"))
        if term <= earliest[code] + (SLACK_TERMS if order.in_degree(code) else 0):
            continue
        earned = records.earned[rows]
        target = np.quantile(earned, 1 - KEPT_BY, method="lower") // ROUND_CREDITS * ROUND_CREDITS
        advice = Advice(code, "credits", target=float(target))
        if target > 0 and regulations.leave_open(advice):
            floors.append(Default(advice, 1, "habit", kept_evidence((earned >= target).sum(), len(rows))))
            earliest[code] = term
    return floors
