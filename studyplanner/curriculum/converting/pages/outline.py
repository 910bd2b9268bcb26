"""Finds which of a page's tabs and headings hold requirements, and what their paragraphs add."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from studyplanner.curriculum.converting.pages import words
from studyplanner.curriculum.converting.pages.codes import plain
from studyplanner.curriculum.converting.pages.grid import PlanGrid
from studyplanner.curriculum.converting.pages.list_references import drop_summaries, link_lists
from studyplanner.curriculum.converting.pages.lists import read_list
from studyplanner.curriculum.converting.pages.markup import PageBlock
from studyplanner.curriculum.converting.pages.requirement import PageRequirement
from studyplanner.curriculum.converting.pages.rows import PageRow, list_rows
from studyplanner.curriculum.converting.pages.statements import WHOLE_DEGREE, StatedAmount, is_statement
from studyplanner.curriculum.converting.pages.tracks import link_tracks, with_tracks
from studyplanner.curriculum.converting.pages.words import Instruction
from studyplanner.translation import gettext as _

_OTHER_TAB = re.compile(
    r"sample|suggested|roadmap|fouryear|plan|admiss|getin|apply|transfer|honors|faculty|accelerated|outcome"
    r"|^courses$|inventory"
)
_ASKS = re.compile(rf"(?i)\brequire|\b{words.UNIT}")
_ONLY_CREDITS = re.compile(rf"(?i)\(?[\d –-]+(?:total )?{words.UNIT}(?: required| total)?[).:]*")
_TRACK_TAB = re.compile(r"concentration|track|option|emphas|speciali")
_MAIN_TAB = re.compile(r"require|curricul")
_PART_TAB = re.compile(rf"{_TRACK_TAB.pattern}|elective|core|major|minor|gened|general|courselist|^$")


class PageOutline:
    """The requirements of the one programme that a page is about."""

    def __init__(self, blocks: Sequence[PageBlock], grids: Sequence[PlanGrid], title: str) -> None:
        self._rows = {
            id(block): rows
            for block in blocks
            if block.table is not None and not block.is_grid
            if (rows := list_rows(block.table, block.footnotes))
        }
        tabs = list(dict.fromkeys(block.tab for block in blocks if id(block) in self._rows))
        own = [tab for tab in tabs if "require" in tab or not _OTHER_TAB.search(tab)] or tabs * (not grids)
        self.is_minor = bool(words.MINOR.search(title) or (own and all("minor" in tab for tab in own)))
        self.tabs = [tab for tab in own if ("minor" in tab) == self.is_minor] or own
        if any(map(_MAIN_TAB.search, self.tabs)):
            self.tabs = [tab for tab in self.tabs if _MAIN_TAB.search(tab) or _PART_TAB.search(tab)]
        self.left_out = [tab for tab in own if tab not in self.tabs]
        self._sums: list[PageRow | None] = []
        self.root = PageRequirement()
        for tab, within in groupby(blocks, lambda block: block.tab):
            if tab in self.tabs:
                self._read_tab(tab, list(within))
            elif "require" in tab and tab not in tabs and not self.is_minor and "minor" not in tab:
                self._add_general_rules(list(within))
        with_tracks(self.root)
        if grids and self._plan_holds_requirements(grids[0]):
            self._add_grids(grids)
        self._make_other_awards_optional(title)
        link_lists(self.root)
        link_tracks(self.root)
        drop_summaries(self.root)

    def totals(self) -> list[StatedAmount]:
        """Returns the tables' sums that may be the programme's total, and not just one table's."""
        rows = filter(None, self._sums)
        sums = [StatedAmount(row.hours.least, f"{row.text} {row.hours.least}") for row in rows if row.hours]
        if len(sums) == 1 and self._sums[-1]:
            return sums
        whole = sum(each.value for each in sums)
        return [each for each in sums if each.value >= WHOLE_DEGREE or (sums[2:] and 2 * each.value == whole)]

    def _read_tab(self, tab: str, blocks: list[PageBlock]) -> None:
        holder = PageRequirement("Concentrations" if _TRACK_TAB.search(tab) else "")
        self._read_section(holder, [block for block in blocks if block.level != 1])
        says_more = holder.name or holder.choice or holder.notes or holder.min_grade
        self.root.parts += [holder] if says_more else holder.parts

    def _add_general_rules(self, blocks: list[PageBlock]) -> None:
        """Adds the conditions in a tab of prose about a college's or a university's rules."""
        if demands := _condition_sentences(blocks):
            name = blocks[0].text if blocks[0].level else "Further requirements"
            self.root.parts.append(PageRequirement(name, " ".join(demands)))

    def _read_section(self, section: PageRequirement, blocks: list[PageBlock]) -> None:
        starts = _top_heading_indexes(blocks)
        lead: list[PageBlock] = []
        own = blocks[: starts[0] if starts else None]
        for block in own:
            if id(block) in self._rows:
                self._read_table(section, self._rows[id(block)], lead)
                lead = []
            elif block.table is None:
                lead.append(block)
            elif _ASKS.search(text := "; ".join(t for t in block.lines() if t and not is_statement(t))):
                section.notes.append(text)
        self._read_prose(section, lead, is_last=True)
        for start, end in zip(starts, [*starts[1:], len(blocks)], strict=False):
            name = blocks[start].text
            part = PageRequirement(
                name, name, choice=words.read_instruction(name), hours=words.stated_hours(name)
            )
            part.is_optional = bool(words.OPTIONAL.search(name))
            self._read_section(part, blocks[start + 1 : end])
            if part.parts or part.notes or ((part.hours or part.choice) and not is_statement(name)):
                section.parts.append(part)
        with_tracks(section)
        if any(words.TRACK.search(each) and words.MAY_CHOOSE.search(each) for each in _sentences(own)):
            for part in [section] if words.TRACK.search(section.name) else section.parts:
                part.is_optional = part.is_optional or bool(words.TRACK.search(part.name or part.text))

    def _read_table(self, section: PageRequirement, rows: list[PageRow], lead: list[PageBlock]) -> None:
        total = next((row for row in reversed(rows) if row.is_sum and row.hours), None)
        self._sums.append(total)
        table = PageRequirement(hours=total.hours if total and rows[-1].is_sum else None)
        text = plain(lead[-1].text) if lead else ""
        asking = next((each for block in lead[:-3:-1] if _is_instruction(each := plain(block.text))), "")
        instruction = words.read_instruction(asking)
        if instruction and instruction.sets and asking != text and _is_caption(text):
            self._read_prose(section, lead[:-1], is_last=True)
            instruction, lead = None, lead[-1:]
        first = next((row for row in rows if row.options or row.instruction), None)
        is_for_rows = first and first.options and not any(row.instruction and not row.indent for row in rows)
        may_choose = not section.choice and not is_statement(text)
        if instruction and (is_for_rows or instruction.sets) and may_choose:
            table.text, table.choice = asking, instruction
            lead = [block for block in lead if plain(block.text) != table.text]
        elif _is_caption(text):
            table.name = table.text = text
            table.hours = table.hours or words.stated_hours(text)
        table.is_optional = bool(text and words.OPTIONAL.search(words.sentences(text)[-1]))
        self._read_prose(section, lead, is_last=False)
        read_list(rows, table)
        has_choices = any(part.instruction for part in table.parts)
        is_plain = table == PageRequirement(parts=table.parts, hours=table.hours if has_choices else None)
        section.parts += table.parts if is_plain else [table]

    def _read_prose(self, section: PageRequirement, blocks: list[PageBlock], *, is_last: bool) -> None:
        """Reads a section's paragraphs. An instruction that no table follows may be about the subsections."""
        for block in blocks:
            text = plain(block.text)
            instruction = words.read_instruction(text)
            is_about_lists = instruction and (instruction.sets or instruction.refers_to_list)
            if is_last and is_about_lists and not section.choice and not is_statement(text):
                section.parts.append(PageRequirement(text=text, choice=instruction))
            elif (grade := words.minimum_grade(text)) and re.search(r"(?i)\b(?:all|each|every)\b", text):
                section.min_grade = grade
                section.footnotes += (text,)
            else:
                section.notes += _condition_sentences([block])

    def _plan_holds_requirements(self, grid: PlanGrid) -> bool:
        """Whether the plan of study holds the requirements, and the page's lists at most add to it."""
        rows = (row for term in grid.terms for row in term.rows)
        planned = [row.options[0][0].code for row in rows if row.options and not row.indent]
        listed = set(self.root.codes())
        return 3 * sum(code in listed for code in planned) < len(planned) and not (self.is_minor and listed)

    def _add_grids(self, grids: Sequence[PlanGrid]) -> None:
        lists = self.root.parts
        plans = [grid.requirement() for grid in grids]
        if len(plans) > 1:
            doubt = _("These plans of study were taken for tracks, of which a student chooses one.")
            text = "; ".join(plan.name for plan in plans)
            one = PageRequirement("Plan of study", text, parts=plans, choice=Instruction(sets=1), doubt=doubt)
            self.root.parts = [one, *lists]
        else:
            self.root.parts = [*plans[0].parts, *lists]
        link_lists(self.root)
        for part in lists:
            if part.codes() and not any(each.sets and each.name for each in part.walk()):
                part.is_optional = True

    def _make_other_awards_optional(self, title: str) -> None:
        """Makes optional the requirements for honours, or for a minor on the page of a major."""
        everything = len(self.root.codes())
        for part in self.root.walk():
            award = words.ANOTHER_AWARD.search(part.name)
            if award and award[0].lower().rstrip("s") not in title.lower() and part.parts:
                is_own = self.is_minor and words.MINOR.search(part.name)
                part.is_optional = part.is_optional or (not is_own and len(part.codes()) < everything)


def _is_instruction(text: str) -> bool:
    """Whether the text is an instruction to choose. Credits alone above a table are only its sum."""
    return bool(words.read_instruction(text)) and not _ONLY_CREDITS.fullmatch(text)


def _is_caption(text: str) -> bool:
    is_short = 0 < len(text.split()) <= 8 and not text.endswith(".")
    says_more = re.search(r"(?i)\b(?:following|including)\b", text) or _ONLY_CREDITS.fullmatch(text)
    return is_short and not (says_more or words.only_says_all(text) or is_statement(text))


def _top_heading_indexes(blocks: Sequence[PageBlock]) -> list[int]:
    """Returns the indexes of the headings that are under no other heading."""
    starts: list[int] = []
    for at, block in enumerate(blocks):
        if block.level and (not starts or block.level <= blocks[starts[-1]].level):
            starts.append(at)
    return starts


def _condition_sentences(blocks: Sequence[PageBlock]) -> list[str]:
    found = _sentences(block for block in blocks if not block.level)
    return [each for each in found if words.is_demand(each) and not is_statement(each)]


def _sentences(blocks: Iterable[PageBlock]) -> list[str]:
    return [each for block in blocks for each in words.sentences(plain(block.text))]
