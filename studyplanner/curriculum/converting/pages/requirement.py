"""Holds a requirement as a page states it, before its courses are looked up."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from studyplanner.curriculum.converting.pages.codes import Bundle
from studyplanner.curriculum.converting.pages.ranges import CourseRange
from studyplanner.curriculum.converting.pages.words import CreditRange, Instruction


@dataclass
class PageRequirement:
    """A requirement on a page: courses that are taken together, a list of parts, or only words."""

    name: str = ""
    text: str = ""
    """The requirement's words as published."""
    courses: Bundle = ()
    parts: list["PageRequirement"] = field(default_factory=list)
    choice: Instruction | None = None
    """How many of the parts or credits are needed. None means all parts."""
    ranges: list[CourseRange] = field(default_factory=list)
    hours: CreditRange | None = None
    is_optional: bool = False
    is_alternatives: bool = False
    """Whether the parts were joined by `or`."""
    is_whole: bool = False
    """Whether the requirement is an option whose parts are all needed."""
    is_term: bool = False
    """Whether the requirement is one term of a plan of study."""
    min_grade: str = ""
    notes: list[str] = field(default_factory=list)
    """Further conditions in words, which only an advisor can confirm."""
    footnotes: tuple[str, ...] = ()
    doubt: str = ""
    """The reason why the page may not have meant a choice here. Empty if there is no doubt."""

    @property
    def is_words(self) -> bool:
        return not self.courses and not self.parts

    @property
    def is_list(self) -> bool:
        """Whether the requirement has parts that are more than alternatives joined by `or`."""
        return bool(self.parts) and not self.is_alternatives

    @property
    def instruction(self) -> Instruction | None:
        """The choice that the page asks for in words, and not just by an `or` between rows."""
        return None if self.is_alternatives else self.choice

    @property
    def sets(self) -> int:
        return self.choice.sets if self.choice else 0

    def walk(self) -> Iterator["PageRequirement"]:
        yield self
        for part in self.parts:
            yield from part.walk()

    def remove(self, part: "PageRequirement") -> None:
        """Removes a part. A heading that is left without parts and notes then asks for nothing."""
        self.parts = [other for other in self.parts if other is not part]
        if not self.parts and not self.notes:
            self.text = ""

    def codes(self) -> list[str]:
        return list(dict.fromkeys(course.code for each in self.walk() for course in each.courses))


def alternatives(options: list[PageRequirement]) -> PageRequirement:
    """Returns a choice of one of the options. The first option's credits apply to whichever is taken."""
    first = options[0]
    return PageRequirement(
        text=" or ".join(option.text.removeprefix("or ") for option in options if option.text),
        parts=options,
        choice=Instruction(count=1, sets=1),
        hours=first.hours,
        is_optional=first.is_optional,
        is_alternatives=True,
    )
