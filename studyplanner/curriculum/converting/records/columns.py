"""Tells what each column of a course table holds, from its heading and its cells together."""

import re
from collections.abc import Callable, Mapping
from statistics import mean

from studyplanner.curriculum.converting.credits import read_credits
from studyplanner.curriculum.converting.offered import seasons_in
from studyplanner.curriculum.converting.records.code_columns import code_columns
from studyplanner.curriculum.converting.records.codes import CODE, code_and_name
from studyplanner.curriculum.converting.records.grid import RecordTable
from studyplanner.curriculum.converting.records.headings import RULE_KEYS, heading_fit, last_json_key
from studyplanner.curriculum.converting.records.trees import key_to_words
from studyplanner.files import heading

KEYS = (
    *("code", "name", "credits", "description", "prerequisites", "corequisites", "exclusions"),
    *("equivalents", "offered", "restrictions"),
)
"""The keys for which the user may name a column."""
Columns = dict[str, tuple[str, ...]]
YES = re.compile(r"true|y(?:es)?|ja|x|1|✓", re.IGNORECASE)
_LEAD_IN = re.compile(r"pre-?req|voraussetzung", re.IGNORECASE)
_JOINED_CODES = re.compile(r"\d{3}\w?\)? (?:and|or|und|oder) \(?[A-Z]{2}", re.IGNORECASE)
_NAMES_COURSE = re.compile(r"[A-Z]{2}[ _-]?[A-Z]?\d\d|\d{4}|\d[.:-]\d\d")
_LISTING = re.compile(r" ?[,;|] ?")
_FLAG = re.compile(r"true|false|yes|no|y|n|[01]", re.IGNORECASE)
_MARK = re.compile(rf"{YES.pattern}|no?|nein|false|0", re.IGNORECASE)
_YEAR = re.compile(r"(?:19|20)\d\d")


def _named_columns(grid: RecordTable, named: Mapping[str, str]) -> Columns:
    """Returns the columns that the user named and the table has. An empty name switches a guess off."""
    titles = {heading(title): title for title in reversed(grid.headings)}
    found: Columns = {}
    for key, text in named.items():
        parts = [text] if "+" in text and text in grid.headings else text.split("+") if text else []
        if all(part in grid.headings or heading(part) in titles for part in parts):
            found[key] = tuple(part if part in grid.headings else titles[heading(part)] for part in parts)
    return found


class ColumnFinder:
    def __init__(self, grid: RecordTable, named: Mapping[str, str]) -> None:
        self.grid, self.named = grid, _named_columns(grid, named)
        self.columns = dict(self.named)
        self.spare: Columns = {}
        """Further columns for each kind of rule, which are read where its main column is empty."""

    def find(self) -> bool:
        """Finds the `columns` for each key, and tells whether any can be the course code."""
        grid = self.grid
        if "code" not in self.columns:
            self.columns["code"] = code_columns(grid)
        if not self.columns["code"]:
            return False
        for key in RULE_KEYS:
            self._take_rules(key)
        self._take("credits", self._credits)
        if "credits" not in self.columns or len(self.columns["credits"]) == 1:
            self._take("credits_up_to", lambda title, match: match * grid.share(title, read_credits))
        self._take("name", self._name)
        self._take("date", lambda title, match: match * grid.share(title, re.compile(r"\d{4}").search))
        flags = [t for t in self._free() if len(seasons_of(t)) == 1 and grid.share(t, _MARK.fullmatch) == 1]
        if len(flags) > 1:
            self.columns.setdefault("offered", tuple(flags))
        self._take("offered", self._offered)
        self._take("restrictions", lambda title, match: match * (grid.length(title) > 12))
        self._take("description", self._description)
        if all(grid.share(title, _LEAD_IN.search) < 0.02 for title in self.columns.get("description", ())):
            self._take("prerequisites", self._unnamed_prerequisites)
        self.columns = {key: titles for key, titles in self.columns.items() if titles}
        return True

    def _free(self) -> list[str]:
        taken = {title for titles in (*self.columns.values(), *self.spare.values()) for title in titles}
        return [title for title in self.grid.headings if title not in taken | self.grid.inherited]

    def _take(self, key: str, score: Callable[[str, int], float]) -> None:
        """Takes the best free column for the key. `score` gets a heading and how well it matches the key."""
        if key not in self.columns:
            scores = {
                title: score(title, heading_fit(key, title))
                for title in self._free()
                if heading_fit(key, title) >= 0
            }
            if scores and scores[best := max(scores, key=scores.__getitem__)] >= 0.5:
                self.columns[key] = (best,)

    def _take_rules(self, key: str) -> None:
        """Picks the columns for a rule: all of a numbered series, or else the best of several forms."""
        # "Pre- or corequisites" are corequisites, but "prerequisites and corequisites" is a text of both.
        fitting = [
            title
            for title in self._free()
            if heading_fit(key, title) > 0
            and self.grid.samples[title]
            and self.grid.share(title, _FLAG.fullmatch) < 0.5
            if not (key == "prerequisites" and re.search("orco|concurrent", heading(title)))
            if not (key != "prerequisites" and self.grid.length(title) > 1000)
            if heading_fit(key, last_json_key(title)) > 0
            or all(heading_fit(other, last_json_key(title)) <= 0 for other in RULE_KEYS)
        ]
        inner = {title: outer for title in fitting if (outer := title.rpartition(".")[0]) in fitting}
        # A JSON key inside another column adds something only in rows where that column is empty.
        rows = self.grid.rows
        fitting = [t for t in fitting if t not in inner or any(t in r and inner[t] not in r for r in rows)]
        if key in self.columns or not fitting:
            return
        fitting.sort(key=lambda title: (title not in inner, *self._rank(key, title)), reverse=True)
        stem = heading(fitting[0]).rstrip("0123456789")
        series = [title for title in fitting if heading(title).rstrip("0123456789") == stem]
        self.columns[key] = tuple(title for title in self.grid.headings if title in series)
        others = (title for title in fitting if title not in self.columns[key])
        if spare := tuple(title for title in others if self._holds_rules(key, title)):
            self.spare[key] = spare

    def _holds_rules(self, key: str, title: str) -> bool:
        """Whether the column holds rules. One headed "requirements" may hold the workload instead."""
        is_headed = heading_fit(key, title) == 2 or _LEAD_IN.search(title)
        return bool(is_headed) or self.grid.share(title, _NAMES_COURSE.search) > 0.05

    def _rank(self, key: str, title: str) -> tuple[float, ...]:
        """Ranks a column of rules: a tree of conditions is the most exact, a bare list of codes the least."""
        is_list = self.grid.share(title, lambda cell: all(map(CODE.fullmatch, _LISTING.split(cell)))) > 0.95
        return (
            self._holds_rules(key, title),
            not is_list and self.grid.share(title, _NAMES_COURSE.search) > 0.3,
            self.grid.share(title, lambda cell: '{"' in cell or '["' in cell) < 0.1,
            heading_fit(key, title),
            "tree" in heading(title),
            self.grid.length(title) * self.grid.filled(title),
        )

    def _unnamed_prerequisites(self, title: str, _match: int) -> float:
        share = self.grid.share(title, _LEAD_IN.match) + 2 * self.grid.share(title, _JOINED_CODES.search)
        return share - 0.01 if self.grid.length(title) <= 200 else 0

    def _credits(self, title: str, match: int) -> float:
        def is_size(cell: str) -> bool:
            return (size := read_credits(cell)) is not None and size.low <= 60

        if match:
            return (match + self.grid.filled(title) / 2) * self.grid.share(title, is_size)
        # Without a heading for credits, a cell needs a unit: a bare number may be a term or a level.
        unit = re.compile(r"\d ?(?:credit|unit|ects|cp|lp|cr\b|hours)|^(?:credits|ects):", re.IGNORECASE)
        return 0.6 * self.grid.share(
            title, lambda cell: len(cell) < 30 and unit.search(cell) and is_size(cell)
        )

    def _name(self, title: str, match: int) -> float:
        grid, code = self.grid, self.columns["code"]
        if heading_fit("description", title) and grid.share(title, _LEAD_IN.search) > 0.02:
            return 0
        is_other = any(heading_fit(other, title) == 2 for other in KEYS if other != "description")
        if not match and (is_other or grid.share(code[-1], lambda cell: code_and_name(cell)[1]) > 0.5):
            return 0
        words = grid.share(title, lambda cell: len(cell) < min(150, 2 * sum(map(str.isalpha, cell))))
        variety = min(1, 2 * grid.distinct(title) / grid.distinct(*code))
        return (match + 0.6 + min(grid.length(title), 40) / 400) * words * variety * grid.filled(title)

    def _description(self, title: str, match: int) -> float:
        length = self.grid.length(title)
        is_text = length > 12 or self.grid.share(title, _LEAD_IN.search) > 0
        return match * (1 if is_text else 0.25) + min(length, 400) / 400 * self.grid.filled(title)

    def _offered(self, title: str, match: int) -> float:
        """Scores a column as the terms offered. One term alone, or terms with years, only date the export."""
        sure = match == 2
        numbered = sure or ("." in title and "semester" in heading(title))
        named = [seasons_in(cell, bare_numbers=numbered) for cell in self.grid.samples[title]]
        seasons = {season for each in named for season in each}
        if len(seasons) < 2 and not (sure and seasons and len(self.grid.rows) < 20):
            return 0
        if not sure and all(len(each) < 2 for each in named):
            is_dated = "date" in self.columns or self.grid.share(title, _YEAR.search) > 0.5
            if is_dated or (len(seasons) > 3 and all(season[-1].isdigit() for season in seasons)):
                return 0
        share = mean(map(bool, named))
        return match * (sure or share > 0.2) + 0.55 * share * (self.grid.length(title) < 40)


def is_grade_list(grid: RecordTable) -> bool:
    """Whether the table lists students' grades, whose student numbers could pass for course codes."""
    return all(any(heading_fit(key, title) == 2 for title in grid.headings) for key in ("student", "grade"))


def seasons_of(title: str) -> tuple[str, ...]:
    """Returns the seasons that a heading such as `offeredFall` names, above a column of yes and no."""
    return seasons_in(key_to_words(title).replace(".", " "), bare_numbers=False)
