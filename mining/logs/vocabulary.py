"""The roles of a log's columns, the meanings of its outcomes, and the topics of questions about it.

They stand apart from `choices`, so that a command can offer them as flags without loading Pydantic.
"""

from typing import Literal, get_args

Role = Literal["student", "course", "term", "outcome", "grade", "credits", "remark"]
ROLES: tuple[Role, ...] = get_args(Role)

Meaning = Literal["pass", "fail", "withdrawn", "open", "ignore", "exempt"]
"""`open` is an attempt without a result; `ignore` is a row that is no attempt.

`exempt` is no attempt either, but counts toward the degree.
"""
MEANINGS: tuple[Meaning, ...] = get_args(Meaning)

Topic = Literal["columns", "outcomes", "pass_mark", "day_first", "term_starts", "term_order", "calendar"]
