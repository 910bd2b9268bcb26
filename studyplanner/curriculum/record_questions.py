"""Questions about what a newer transcript leaves unclear in a student's record. They refer to no line."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from studyplanner.curriculum.describe import credits_text
from studyplanner.curriculum.formats import Answer, Question, Transcript
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Attempt, Student, Transfer
from studyplanner.curriculum.updating import matched_transfers
from studyplanner.translation import gettext as _


def record_questions(
    before: Student,
    after: Student,
    transcript: Transcript,
    programme: Programme,
    *,
    is_official: bool = False,
) -> Iterator[Question]:
    """Asks about running attempts and transfer credit. `after` is `before` with the transcript merged in."""
    unasked = programme.by_code.keys() - {question.course for question in transcript.questions}
    for attempt in after.record:
        if attempt.status == "in_progress" and attempt.course in unasked:
            said = [each for each in transcript.record if each.course == attempt.course]
            if question := _ask_about_running(attempt, said, before, programme, is_official):
                yield question
    for old, new in matched_transfers(before.transfer, transcript.transfer):
        if old and old.name and old.name != new.name:
            yield _ask_about_transfer(old, new)


def _ask_about_running(
    attempt: Attempt, said: Sequence[Attempt], before: Student, programme: Programme, is_official: bool
) -> Question | None:
    values, statuses = {"course": programme.by_code[attempt.course].title}, {each.status for each in said}
    if "in_progress" not in statuses and not attempt.terms_left:
        answers = (
            Answer(_("Passed"), replace(attempt, status="passed")),
            Answer(_("Failed"), replace(attempt, status="failed")),
            Answer(_("Taking it now"), attempt),
            Answer(_("Not taken")),
        )
        text = _("You were taking %(course)s, and this transcript does not say how that went. How did it?")
        if is_official:
            text = _(
                "You were taking %(course)s, and your official record does not say how that went. How did it?"
            )
        return Question(attempt.course, 0, text % values, "", answers)
    known = [each for each in before.record if each.course == attempt.course]
    if statuses == {"in_progress"} and known and known[-1].status == "failed" and not known[-1].term:
        text = _(
            "Your record has %(course)s as failed, and this transcript has it in progress. "
            "Is that a new attempt?"
        )
        if is_official:
            text = _(
                "You entered %(course)s as failed, and your official record has it in progress. "
                "Is that a new attempt?"
            )
        answers_if_failed = Answer(_("Yes, I am taking it again"), attempt), Answer(_("No, it is that fail"))
        return Question(attempt.course, 0, text % values, "", answers_if_failed)
    return None


def _ask_about_transfer(old: Transfer, new: Transfer) -> Question:
    text = _("Is “%(new)s” the credit that you have entered as “%(old)s”? Both are %(credits)s.")
    values = {"new": new.name, "old": old.name, "credits": credits_text(new.credits)}
    answers = Answer(_("No, it is further credit"), transfer=new), Answer(_("Yes, it is the same"))
    return Question(None, 0, text % values, "", answers)
