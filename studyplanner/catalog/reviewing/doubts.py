"""Which of a conversion's doubts are still open, and what an answer does to the rules.

A doubt without an answer is open while its rule is as converted, so an edit or an upload settles it too.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from studyplanner.accounts.models import User
from studyplanner.catalog.documents import regulations_from
from studyplanner.catalog.drafting import conversions, drafts, editing
from studyplanner.catalog.drafting.conversions import Answers, StoredDoubt, Subject
from studyplanner.catalog.drafting.editors import BundledEditor, DraftEditor
from studyplanner.catalog.drafting.edits import code_and_version
from studyplanner.catalog.models import Review
from studyplanner.catalog.reviewing.ordering import courses_in_new_cycle
from studyplanner.curriculum.converting import ReviewItem
from studyplanner.curriculum.converting.answers import codes_in, required_parts, with_answer
from studyplanner.curriculum.formats import programme_to_data
from studyplanner.curriculum.formats.course_data import read_course
from studyplanner.curriculum.formats.key_data import KeyReader, keys_to_data
from studyplanner.curriculum.formats.rule_data import RuleReader, rule_to_data
from studyplanner.curriculum.formats.traversal import areas_in
from studyplanner.curriculum.formats.values import Data
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.diagnostics import InputError
from studyplanner.files import as_document, refusal

GivenAnswers = Sequence[tuple[StoredDoubt, Data]]
"""Pairs of a doubt and the admin's answer to it."""
_LISTS = ("courses", "requirements", "overlap")


def doubt_from(item: StoredDoubt, holder: Data) -> StoredDoubt:
    """Prepares a doubt for storing. `holder` is the data of its course, area or programme."""
    return replace(
        item,
        programme=None,
        provisional=tuple(required_parts(_normalised_rule(item.provisional))),
        is_check=_has_check(holder, item),
        converted=value_in(holder, item),
    )


def is_open(doubt: StoredDoubt, holder: Data | None, answers: Answers) -> bool:
    if holder is None or doubt.id in answers:
        return False
    return _has_check(holder, doubt) if doubt.is_check else value_in(holder, doubt) == doubt.converted


def open_doubts(editor: DraftEditor) -> list[StoredDoubt]:
    review = editor.review
    answers = review.answers.get(editor.part, {}) if review else {}
    return open_doubts_in(editor.rules, conversions.doubts_of(review, editor.part), answers)


def open_doubts_in(rules: Programme, doubts: Sequence[StoredDoubt], answers: Answers) -> list[StoredDoubt]:
    located = _following_renames(rules, doubts)
    return [doubt for doubt in located if is_open(doubt, holder_in(rules, doubt), answers)]


def _following_renames(rules: Programme, doubts: Sequence[StoredDoubt]) -> Iterator[StoredDoubt]:
    """Moves the doubts of a renamed area to the area that has their words and no such doubt yet."""
    areas = {area.name: area for area in rules.areas()}
    asked = {(doubt.area, doubt.text) for doubt in doubts}
    for doubt in doubts:
        is_lost = doubt.area and doubt.text and not doubt.course and doubt.area not in areas
        heirs = (
            name
            for name, area in areas.items()
            if (doubt.text in area.check or doubt.text == area.source) and (name, doubt.text) not in asked
        )
        if is_lost and (name := next(heirs, None)):
            asked.add((name, doubt.text))
            converted = name if doubt.key == "name" else doubt.converted
            yield replace(doubt, area=name, first_area=doubt.area, converted=converted)
        else:
            yield doubt


def holder_in(rules: Programme, doubt: StoredDoubt) -> Data | None:
    if doubt.course:
        course = rules.by_code.get(doubt.course)
        return keys_to_data(course) if course else None
    if doubt.area:
        area = editing.find_area(rules, doubt.area)
        return keys_to_data(area, "parts") if area else None
    return keys_to_data(rules, *_LISTS)


def holders_of(data: Data) -> dict[Subject, Data]:
    """Maps a doubt's `subject` to the data of each course, each area and the whole file."""
    found: dict[Subject, Data] = {(None, None): data}
    found |= {(entry["code"], None): entry for entry in data.get("courses", ())}
    return found | {(None, area["name"]): area for area in areas_in(data.get("requirements", ()))}


def without_empty_areas(areas: list[Data]) -> Iterator[Data]:
    for area in areas:
        parts = list(without_empty_areas(area.pop("parts", [])))
        if parts or area.keys() & {"courses", "check"}:
            yield area | {"parts": parts} if parts else area


def put_reading(holder: Data, doubt: StoredDoubt, reading: Any) -> None:
    changed = _data_with_reading(holder, doubt, reading)
    if doubt.course and (requires := _normalised_rule(changed.pop("requires", ()))):
        changed["requires"] = requires
    holder.clear()
    holder.update(changed)


def course_with(rules: Programme, course: Course, doubt: StoredDoubt, reading: Any) -> Course:
    """Applies a reading to one course, which is faster than reading all rules. Raises `InputError`."""
    document = as_document(_data_with_reading(keys_to_data(course), doubt, reading), course.code)
    changed = read_course(document, KeyReader(RuleReader(rules.by_code, grades=None)))
    document.finish()
    return changed


def rules_with(rules: Programme, readings: Sequence[tuple[StoredDoubt, Any]]) -> Programme:
    """Applies readings to the rules. Raises `InputError` if one does not fit, as with a removed course."""
    courses = dict(rules.by_code)
    for doubt, reading in readings:
        if doubt.course:
            courses[doubt.course] = course_with(rules, courses[doubt.course], doubt, reading)
    rules = replace(rules, courses=tuple(courses.values()))
    if others := [(doubt, reading) for doubt, reading in readings if not doubt.course]:
        data = programme_to_data(rules)
        for doubt, reading in others:
            if holder := holders_of(data).get(doubt.subject):
                put_reading(holder, doubt, reading)
        data["requirements"] = list(without_empty_areas(data.get("requirements", [])))
        return regulations_from(data, rules.catalogue)
    return rules


@transaction.atomic
def save_answers(
    editor: DraftEditor,
    answers: GivenAnswers,
    user: User,
    elsewhere: Sequence[tuple[DraftEditor, GivenAnswers]] = (),
) -> None:
    """Saves the answers as one edit of each draft. Raises like `drafts.save` and `rules_with`.

    `elsewhere` holds the answers to the same words in other programmes.
    """
    first, others = answers[0][0], len(answers) - 1 + sum(len(given) for _editor, given in elsewhere)
    values = {"name": first.course or first.area or str(editor), "count": others}
    summary = _("Reviewed %(name)s") % values
    if others:
        text = ngettext(
            "Reviewed %(name)s and %(count)d like it", "Reviewed %(name)s and %(count)d like it", others
        )
        summary = text % values
    everything = [(editor, answers), *elsewhere]
    if isinstance(editor, BundledEditor):
        catalogue, review, changed = editor.catalogue, editor.review, {}
        for each, given in everything:
            changed[code_and_version(each.rules)] = _answered_rules(each, given)
            review = _review_with(review, each, given)
        bundled = [changed.get(code_and_version(rules), rules) for rules in catalogue.bundled]
        drafts.save(catalogue, catalogue.rules, user, summary, bundled, review)
        return
    for each, given in everything:
        rules = _answered_rules(each, given)
        drafts.save(each, rules, user, summary, review=_review_with(each.review, each, given))


def _review_with(review: Review | None, editor: DraftEditor, given: GivenAnswers) -> Review:
    assert review
    return conversions.with_answers(review, editor.part, {doubt.id: one for doubt, one in given})


def _answered_rules(editor: DraftEditor, given: GivenAnswers) -> Programme:
    rules = rules_with(editor.rules, [(doubt, one["reading"]) for doubt, one in given if one])
    changed = [rules.by_code[doubt.course] for doubt, _one in given if doubt.course]
    if circle := courses_in_new_cycle(editor.rules, changed):
        cause = _("Nothing was changed: %s would need itself, directly or through other courses.")
        raise refusal("", cause % circle[0])
    return rules if editor.is_catalogue else editor.checked(rules)


def _data_with_reading(holder: Data, doubt: StoredDoubt, reading: Any) -> Data:
    """Applies a reading to the data. If there is no check to replace, the reading is the whole rule."""
    if doubt.course and doubt.key == "requires" and not doubt.is_check:
        return holder | {"requires": reading}
    return with_answer(holder, doubt, reading)


def value_in(holder: Data, item: ReviewItem) -> Any:
    """Returns the value in doubt, or None for a programme's lists, which change with every edit."""
    is_list = not (item.course or item.area) and item.key in _LISTS
    return None if is_list else holder.get(item.key)


def _has_check(holder: Data, item: ReviewItem) -> bool:
    if item.course:
        return item.key == "requires" and _contains_rule(holder.get("requires"), {"check": item.text})
    return bool(item.area and item.text and item.text in holder.get("check", ""))


def _contains_rule(rule: Any, wanted: Data) -> bool:
    inner = rule.values() if isinstance(rule, dict) else rule if isinstance(rule, list) else ()
    return rule == wanted or any(_contains_rule(each, wanted) for each in inner)


def _normalised_rule(rule: Any) -> Any:
    """Normalises a rule's data, since one rule can be written in several ways and is compared as data."""
    with suppress(InputError):
        document = as_document(list(required_parts(rule)))
        read = RuleReader(set(codes_in(rule)), grades=None).requires(document)
        document.finish()
        return rule_to_data(read) if read else []
    return rule
