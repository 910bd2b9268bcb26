"""Interprets a parsed statement in one way: what each item demands, and the lists that items open."""

from collections.abc import Sequence
from decimal import Decimal
from math import ceil

from studyplanner.curriculum.converting.prose import scope
from studyplanner.curriculum.converting.prose.codes import subject_of
from studyplanner.curriculum.converting.prose.conventions import Conventions
from studyplanner.curriculum.converting.prose.demands import (
    NOTHING,
    Combination,
    CourseDemand,
    Demand,
    WordedCondition,
    allow_same_term,
    combine_demands,
    course_demands,
    has_course,
    join_with_operator,
)
from studyplanner.curriculum.converting.prose.lists import Ambiguities, ListJoiner
from studyplanner.curriculum.converting.prose.statements import Statement
from studyplanner.curriculum.converting.prose.syntax import (
    BARE,
    COMMA,
    MAX_DEPTH,
    SLASH,
    Chain,
    Connector,
    ListItem,
    Phrase,
    TooDeepError,
)
from studyplanner.curriculum.converting.prose.words import COURSES, ProseWord, kinds_of

_CONCURRENT = ("CONCURRENT", "CONCURRENT_ALLOWED")
_OPENERS = ("COUNT", "EITHER", "BOTH", "EXAMPLE", "CREDITS", *_CONCURRENT)
_UNKNOWN = ("WORD", "COUNT", "CREDITS", "EXAMPLE")
_MENTION_KINDS = frozenset(
    {"negation", "knowledge", "equivalent", "score", "formerly", "programme", "condition", "later"}
)
"""After words of these kinds, a course is more likely mentioned than demanded."""
_OF_A_GRADE = frozenset({"grade", "letter", "better", "percent", "section", "restricted"})
_ONLY_A_GRADE = frozenset({"grade", "letter", "better", "least", "of", "filler", "colon", "open", "close"})
_DENYING = frozenset({"negation", "excluded"})
_LONGEST_MARK = 3
_LOWEST_PASS = ("D-", "D−", "D–")


class StatementInterpreter:
    def __init__(
        self, statement: Statement, words: Sequence[ProseWord], conventions: Conventions, choices: Ambiguities
    ) -> None:
        self.statement, self.words, self.conventions, self.choices = statement, words, conventions, choices
        self.lists, self._choose = ListJoiner(choices, conventions), choices.choose
        self.relaxed: set[str] = set()
        """The courses that "may be taken concurrently", wherever else the text names them."""
        self.says_more = False
        """Whether words such as a minimum grade were left out of the demand."""
        self._is_mentioning = False
        """Whether the last course was only mentioned, which then holds for the rest of its list."""
        self._has_met_unknown = False

    def demand(
        self, chain: Chain, depth: int = 0, count: int | None = None, *, is_enclosed: bool = False
    ) -> Demand:
        """Returns what a chain demands. With a `count`, that many of its items are chosen."""
        if depth > MAX_DEPTH:
            raise TooDeepError
        chain = scope.without_recommendations(chain, self.choices, is_remark=not self.statement.is_first)
        chain = scope.without_mistyped_semicolon(chain, self.choices)
        members: list[Demand] = []
        links: list[Connector] = []
        at = 0
        while at < len(chain.items):
            item = chain.items[at]
            self._is_mentioning &= not at or chain.links[at - 1].level <= COMMA
            member, end = self._member(chain, at, depth)
            is_timing = item.concurrency and not item.names_course and not item.has("WORD", "COUNT")
            if members and is_timing and end == at:
                # In "A or concurrent enrolment", the words are about the course before them.
                members[-1] = allow_same_term(members[-1])
                self._share_concurrency(chain, at - 1)
            elif member != NOTHING:
                links += [chain.links[at - 1]] if members else []
                members.append(member)
                if item.phrases[-1].inner and item.phrases[0].inner is None:
                    self._widen_alternative(members, links)
            at = end + 1
        if count is None and is_enclosed and _is_serial_choice(members, links):
            count = 1
        return self.lists.join(members, links) if count is None else self.lists.choice(count, members, links)

    def _values(self, first: int, last: int, *kinds: str) -> list[str]:
        """Returns the values of the words of these kinds, from index `first` to index `last`."""
        return [word.value for word in self.words[first : last + 1] if word.kind in kinds]

    def _widen_alternative(self, members: list[Demand], links: list[Connector]) -> None:
        """In "A and B (or C and D)", the bracket may stand for both courses before it."""
        match members[-1]:
            case Combination(1, (CourseDemand() as last, Combination(None, others) as other)):
                size = len(others) - 1
                is_series = all(link.operator != "or" and link.level <= COMMA for link in links[-size:])
                if size < len(members) and is_series and self._choose("binding", likely=True):
                    series = join_with_operator("and", (*members[-size - 1 : -1], last))
                    members[-size - 1 :], links[-size:] = [join_with_operator("or", (series, other))], []

    def _member(self, chain: Chain, at: int, depth: int) -> tuple[Demand, int]:
        """Returns the demand of an item or of the list that it opens, and the index of the last item read."""
        item = chain.items[at]
        place = _list_opener_index(chain, at)
        if place is None and at and chain.links[at - 1].is_including and item.names_course:
            end = scope.clause_end(chain, at)
            return self.demand(Chain(chain.items[at : end + 1], chain.links[at:end]), depth + 1), end
        if place is None:
            return self._item(chain, at, depth), at
        opener, rest = item.phrases[place], item.phrases[place + 1 :]
        if opener.name in _CONCURRENT:
            end = scope.concurrency_end(chain, at, self.choices)
        elif opener.name == "BOTH":
            end = scope.pair_end(chain, at)
        elif _is_whole_list(rest) and not (
            _or_follows(chain, at) if opener.name == "EITHER" else _is_first_bundle(chain, at)
        ):
            end = at
        else:
            end = scope.choice_end(chain, at, self.choices)
            if self._ends_apart(chain, at, end) and not self._choose("list", likely=True):
                end -= 1
        # Words before an example only say what it is an example of.
        first = ListItem(rest if opener.name == "EXAMPLE" else item.phrases[:place] + rest)
        inner = Chain((first, *chain.items[at + 1 : end + 1]), chain.links[at:end])
        inner = inner if first.phrases else Chain(inner.items[1:], inner.links[1:])
        return self._opened(opener, inner, depth + 1, _worded_condition(item, chain.items[end])), end

    def _ends_apart(self, chain: Chain, at: int, end: int) -> bool:
        """Whether a choice ends in another subject's course, perhaps needed besides: "MATH 1, 2 and CS 1"."""
        if end - at < 2 or chain.links[end - 1].operator != "and":
            return False
        start, (first, last) = chain.items[at].span[0], chain.items[end].span
        listed = set(map(subject_of, self._values(start, first - 1, "code")))
        added = set(map(subject_of, self._values(first, last, "code")))
        return len(listed) == 1 and not added <= listed

    def _opened(self, opener: Phrase, inner: Chain, depth: int, whole: WordedCondition) -> Demand:
        if opener.name in _CONCURRENT:
            return allow_same_term(self.demand(inner, depth))
        if opener.name == "BOTH":
            # The slashes of "all of A / B" mean "and", since nothing else parts the members.
            if {link.level for link in inner.links} == {SLASH} and not inner.items[0].has("WORD"):
                inner = inner._replace(links=(Connector("and", BARE),) * len(inner.links))
            return self.demand(inner, depth)
        if opener.name in ("EITHER", "EXAMPLE"):
            choice = self.demand(inner, depth, 1)
            return choice if opener.name == "EITHER" or self._choose("example", likely=True) else whole
        digits = self._values(opener.first, opener.last, "number")[0]
        amount = Decimal(digits.replace(",", "."))
        if opener.name == "COUNT" and "." not in digits:
            return self.demand(inner, depth, max(1, ceil(amount)))
        # "1.0 course from" counts as credits do: it may be two half courses.
        listed = list(course_demands(self.demand(inner, depth, 1)))
        sizes = {self.conventions.credits.get(each.code) for each in listed} - {None}
        if len(sizes) != 1 or not (size := sizes.pop()) or amount > size * len(listed):
            self.says_more = True
            return combine_demands(1, listed) if self._choose("amount", likely=True) else whole
        # Where courses are called units, "2 units from" is fewer credits than any of them has.
        is_count = amount < size and amount <= len(listed) and self._choose("amount", likely=True)
        return self.demand(inner, depth, max(1, ceil(amount if is_count else amount / size)))

    def _item(self, chain: Chain, at: int, depth: int) -> Demand:
        item = chain.items[at]
        if not item.names_course:
            is_known = item.kinds & {"consent", "equivalent", "standing"}
            self._has_met_unknown |= item.has("WORD") and not is_known
            self._relax_last_course(chain, at)
            return _worded_condition(item, item)
        is_demanded = self._is_demanded(item)
        demand = self._courses(item, depth)
        # "A (may be taken concurrently with permission)" does not allow the same term to everyone.
        needs_consent = any(each.kinds >= {"open", "consent"} and each.concurrency for each in item.phrases)
        self.says_more |= needs_consent
        if item.concurrency and (not needs_consent or self._choose("concurrent", likely=False)):
            self._share_concurrency(chain, at)
            if "concurrent_allowed" in item.kinds:
                self.relaxed.update(each.code for each in course_demands(demand))
            demand = allow_same_term(demand)
        return demand if is_demanded else _worded_condition(item, item)

    def _relax_last_course(self, chain: Chain, at: int) -> None:
        """Allows B in the same term for words such as "A and B, the latter may be taken concurrently"."""
        item = chain.items[at]
        if not at or chain.links[at - 1].operator or item.phrases[-1].name not in _CONCURRENT:
            return
        earlier = self._values(0, item.span[0] - 1, *COURSES)
        if earlier and "negation" not in item.kinds and self._choose("concurrent", likely=True):
            self.relaxed.add(earlier[-1])

    def _share_concurrency(self, chain: Chain, at: int) -> None:
        """Allows A in the same term too, where "A or B (may be taken concurrently)" probably means both."""
        item, links = chain.items[at], chain.links
        if not at or links[at - 1].level > COMMA or item.has("GRADE"):
            return
        if sum(each.concurrency for each in chain.items) > 1 or not chain.items[at - 1].names_course:
            return
        bracket = item.phrases[-1].inner is not None
        is_likely = links[at - 1].operator == "or" or (links[at - 1].operator == "and" and not bracket)
        is_possible = is_likely or not bracket or item.kinds & {"both", "either"}
        if is_possible and self._choose("concurrent", likely=is_likely or bracket):
            while at and links[at - 1].level <= COMMA:
                at -= 1
                self.relaxed.update(self._values(*chain.items[at].span, *COURSES))

    def _courses(self, item: ListItem, depth: int) -> Demand:
        """Returns the demand for the courses of one item, with what its brackets add."""
        demand: Demand = NOTHING
        self.says_more |= item.has(*_UNKNOWN) or any(
            phrase.name == "GRADE" and not self._is_any_pass(phrase) for phrase in item.phrases
        )
        between: set[str] = set()
        for phrase in item.phrases:
            between |= phrase.kinds if demand != NOTHING and phrase.inner is None else set()
            if phrase.name == "COURSE":
                # B is not needed in "A must be taken before B", and replaces A in "A unless you passed B".
                if "later" in between and self._choose("words", likely=True):
                    self._is_mentioning = True
                    break
                course = CourseDemand(self.words[phrase.first].value)
                is_instead = "condition" in between and self.statement.is_first
                is_choice = demand not in (NOTHING, course) and self._choose("list", likely=is_instead)
                demand = join_with_operator("or" if is_choice else "and", (demand, course))
            elif phrase.inner is not None:
                demand = self._with_bracket(demand, phrase, phrase.inner, depth)
        return demand

    def _is_any_pass(self, phrase: Phrase) -> bool:
        """Whether a phrase only asks for the lowest passing grade. The "A" of "A grade of C" is no grade."""
        words = self.words[phrase.first : phrase.last + 1]
        marks = [self.statement.text[word.start : word.end] for word in words if word.kind == "letter"]
        return phrase.kinds <= _ONLY_A_GRADE and bool(marks) and marks[-1] in _LOWEST_PASS

    def _with_bracket(self, demand: Demand, bracket: Phrase, chain: Chain, depth: int) -> Demand:
        if not bracket.kinds & COURSES:
            if chain.opening == "or" and chain.items and not bracket.concurrency:
                return join_with_operator("or", (demand, _worded_condition(chain.items[0], chain.items[-1])))
            is_qualified = bool(bracket.kinds & {*_OF_A_GRADE, "condition", "for"})
            self.says_more |= is_qualified and not self._is_any_pass(bracket)
            if bracket.kinds & {"recommended", "waived"}:
                is_alone = not any(item.has("WORD", "GRADE", *_CONCURRENT) for item in chain.items)
                return NOTHING if self._choose("recommended", likely=is_alone) else demand
            is_unread = _is_unread_mark(bracket, self.words)
            is_kept = not is_unread or self._choose("words", likely=not bracket.kinds & _DENYING)
            return demand if is_kept else NOTHING
        if "formerly" in bracket.kinds and demand != NOTHING:
            codes = self._values(bracket.first, bracket.last, "code")
            known = (CourseDemand(code) for code in codes if code in self.conventions.credits)
            return join_with_operator("or", (demand, *known))
        inner = self.demand(chain, depth + 1, is_enclosed=True)
        if demand == NOTHING or chain.opening or not has_course(inner):
            return join_with_operator(chain.opening, (demand, inner if has_course(inner) else NOTHING))
        is_choice = "crosslisted" in bracket.kinds or self._choose("list", likely=True)
        return join_with_operator("or" if is_choice else "and", (demand, inner))

    def _is_demanded(self, item: ListItem) -> bool:
        """Whether the item's courses are asked for, which words that are not understood put in doubt."""
        before = [each for each in item.phrases[: item.course_place] if each.name in _UNKNOWN]
        after = [each for each in item.phrases[item.course_place :] if each.name in _UNKNOWN]
        leading, trailing = ({kind for each in part for kind in each.kinds} for part in (before, after))
        is_rule = self.statement.is_first or "required" in self.statement.kinds
        is_mention = leading & _MENTION_KINDS or "negation" in trailing or len(before) >= 8
        is_likely = (is_rule or item.kinds >= {"completed", "title"}) and not is_mention
        if self._is_mentioning and not before:
            return False
        by_title = self.conventions.names_by_title
        if "code" not in item.kinds and (before or after or "near_title" in item.kinds or not by_title):
            return self._choose("title", likely=is_likely and by_title and len(before + after) < 3)
        # Unknown words are harmless in "a term of chemistry (A or B)" and "A, with the head's consent".
        holder = item.phrases[item.course_place]
        is_open = "comma" in holder.kinds and not holder.kinds & {"and", "or"}
        is_named = holder.inner is not None and not is_open and leading <= {"word", "number", "crosslisted"}
        is_qualified = bool(trailing & {"consent", "section"}) and not trailing & {"negation", "condition"}
        is_clear = (leading <= {"crosslisted"} or is_named) and (not after or is_qualified)
        if is_clear and (self.statement.is_first or not (before or self._has_met_unknown)):
            return True
        is_demanded = self._choose("words", likely=is_likely)
        # "The former A" says nothing about the courses after it.
        self._is_mentioning = not is_demanded and not item.kinds >= {"filler", "formerly"}
        return is_demanded


def _list_opener_index(chain: Chain, at: int) -> int | None:
    """Returns the index of the phrase in an item that opens a list of courses, such as "one of"."""
    item = chain.items[at]
    for place, phrase in enumerate(item.phrases[: item.course_place]):
        rest = ListItem(item.phrases[place + 1 :])
        is_amount = phrase.name == "CREDITS" and (rest.has("WORD", "LEVEL") or not rest.names_course)
        if phrase.name not in _OPENERS or is_amount:
            continue
        # "Either A and B, or C" reads the same without its first word.
        is_pair = phrase.name == "EITHER" and chain.links[at : at + 1] == (Connector("and", BARE),)
        if is_pair and (_or_follows(chain, at) or not _is_whole_list(rest.phrases)):
            continue
        is_continued = phrase.name == "COUNT" and at < len(chain.links) and chain.items[at + 1].names_course
        return place if item.names_course or is_continued else None
    return None


def _is_unread_mark(bracket: Phrase, words: Sequence[ProseWord]) -> bool:
    """Whether a bracket by a course is an unknown mark, like "(c)" or "(type: other)", and not its title."""
    inside = words[bracket.first + 1 : bracket.last]
    if bracket.kinds & _OF_A_GRADE or bracket.concurrency:
        return False
    match inside:
        case [ProseWord(kind=kind, start=start, end=end)]:
            return kind != "number" and (end - start <= _LONGEST_MARK or kind in _DENYING)
    return "colon" in kinds_of(inside[1:3]) or "excluded" in bracket.kinds


def _is_serial_choice(members: Sequence[Demand], links: Sequence[Connector]) -> bool:
    """Whether a bracket holds "A, B or C", a choice among three: a pair would have brackets of its own."""
    is_serial = len(links) > 1 and set(links[:-1]) == {Connector(None, COMMA)} and links[-1].operator == "or"
    return is_serial and all(map(has_course, members)) and links[-1].level > SLASH


def _or_follows(chain: Chain, at: int) -> bool:
    return any(link.operator == "or" for link in chain.links[at:])


def _is_whole_list(phrases: Sequence[Phrase]) -> bool:
    """Whether one bracket is the whole list, as in "one of (A, B)", but not "one of (a) A and B, (b) C"."""
    match [phrase for phrase in phrases if phrase.name != "FILLER"]:
        case [Phrase(inner=Chain() as inner, kinds=kinds)]:
            return len(inner.items) > 1 and "member" not in kinds
    return False


def _is_first_bundle(chain: Chain, at: int) -> bool:
    """Whether a bracket is only the first option: "one of (A and B) or C", "one of (A, B), (C, D)"."""
    if at == len(chain.links) or chain.links[at].operator == "and" or chain.links[at].level > COMMA:
        return False
    inside = {link.operator for each in chain.items[at].phrases if each.inner for link in each.inner.links}
    return inside == {"and"} or ("or" not in inside and chain.items[at + 1].phrases[0].inner is not None)


def _worded_condition(first: ListItem, last: ListItem) -> WordedCondition:
    return WordedCondition(first.span[0], last.span[1], bool(first.kinds & {"consent", "equivalent"}))
