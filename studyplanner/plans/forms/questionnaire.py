"""The whole form that asks for a plan. Each button posts all of it, so none needs JavaScript."""

from dataclasses import replace
from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _

from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Attempt
from studyplanner.curriculum.updating import with_result
from studyplanner.plans.forms.answers import Answers, dates_of, moved_with_start, record_of, with_record
from studyplanner.plans.forms.exceptions import ExceptionsForm
from studyplanner.plans.forms.fields import clean_value
from studyplanner.plans.forms.reading import TranscriptReading
from studyplanner.plans.forms.record import STATUSES, AttemptForm, AttemptRows, TransferRows, kept_rows
from studyplanner.plans.forms.student import StudentForm
from studyplanner.plans.forms.transcripts import with_answer, with_transcript
from studyplanner.plans.forms.wishes import FormWish
from studyplanner.plans.reading.past import PastTerm, by_term

COURSE_WISHES = ("wanted", "banned", "retake", "waived")


class Questionnaire:
    def __init__(
        self, rules: Programme, answers: Answers | None = None, posted: HttpRequest | None = None
    ) -> None:
        answers = answers or {}
        data, files = (posted.POST, posted.FILES) if posted else (None, None)
        self.rules = rules
        self.form = StudentForm(data, files, initial=answers, rules=rules)
        shared: dict[str, Any] = {"rules": rules}
        self.dates = self.form.upcoming
        if "record" in answers:
            self.dates = dates_of(answers, rules)
        elif start := clean_value(self.form, "start"):
            self.dates = replace(self.dates, first=start)
        self.record = AttemptRows(
            data, prefix="record", initial=answers.get("record"), form_kwargs=shared | {"dates": self.dates}
        )
        transfers = answers.get("transfer", [])
        shared = shared | {"terms": self.form.terms_ahead(*filter(None, (row["term"] for row in transfers)))}
        self.transfer = TransferRows(data, prefix="transfer", initial=transfers, form_kwargs=shared)
        self.exceptions = ExceptionsForm(data, **shared)
        self.reading: TranscriptReading | None = answers.get("reading") or clean_value(self.form, "reading")
        self.has_read = False
        """Whether this request brought a transcript, so that the student has yet to see what was read."""

    @property
    def first_term(self) -> str:
        return self.dates.name(1)

    @property
    def terms(self) -> list[tuple[PastTerm[AttemptForm], bool]]:
        """The record's rows grouped by term, each group with whether a row needs correcting."""
        terms = by_term(self.record.forms, lambda row: row["term"].value(), self.dates)
        return [(term, any(row.errors for row in term.items)) for term in terms]

    def is_valid(self) -> bool:
        if not all(each.is_valid() for each in (self.form, self.record, self.transfer, self.exceptions)):
            return False
        is_final, start = self.form.data.get("action") in ("plan", "enter"), self.form.cleaned_data["start"]
        for row in self.transfer if is_final and start else ():
            if (row.cleaned_data.get("term") or start) < start and not row.cleaned_data.get("DELETE"):
                row.add_error(
                    "term", _("The plan starts after that term. Choose “Already” if you have earned it.")
                )
        return not any(row.errors for row in self.transfer if not row.cleaned_data.get("DELETE"))

    def answers(self) -> Answers:
        """Returns a valid form's answers, with shortcuts expanded. A bad transcript raises InputError."""
        answers = {
            **self.form.cleaned_data,
            "record": kept_rows(self.record),
            "transfer": kept_rows(self.transfer),
        }
        whole_terms = answers.pop("passed_terms")
        answers["passed"] += [
            c.code for group in self.form.groups if group.usual_term in whole_terms for c in group.courses
        ]
        position, credits = answers.pop("limited_term"), answers.pop("limited_credits")
        if position is not None:
            answers["wishes"].append(FormWish("term_credits", position=position, credits=credits))
        answers["interests"] = ", ".join(answers["interests"])
        answers["wishes"] += self.exceptions.wishes()
        answers["terms_off"] += [row["term"] for row in answers["transfer"] if row.pop("away")]
        answers = with_record(answers, record_of(answers, self.rules), self.rules)
        if answers["reading"] and (pressed := self.form.data.get("answer")):
            answers = with_answer(answers, pressed, self.rules)
        for source in self.form.sources():
            answers, self.has_read = with_transcript(answers, source, self.rules), True
        answers = self._with_course(answers) | {"transcript": "", "transcript_file": None}
        if self.form.data.get("action") == "detail":
            answers = with_record(answers, record_of(answers, self.rules), self.rules, ticks=False)
        return moved_with_start(answers, self.rules)

    def _with_course(self, answers: Answers) -> Answers:
        """Applies the button beside a search result, whose value is such as `failed:CS101`."""
        kind, _colon, code = self.form.data.get("add", "").partition(":")
        if code not in self.rules.by_code:
            return answers
        if kind in STATUSES:
            attempt, duration = Attempt(code, kind), self.rules.by_code[code].duration
            record = record_of(answers, self.rules)
            is_running = any((each.course, each.status) == (code, "in_progress") for each in record)
            is_retake = FormWish("retake", code) in answers["wishes"] and not is_running
            record = (*record, attempt) if is_retake else with_result(record, attempt, self.rules)
            ticks = [other for other in answers["passed"] if other != code]
            answers = with_record(answers | {"passed": ticks, "find_record": ""}, record, self.rules)
            if kind == "in_progress" and duration > 1 and not is_running:
                # The course is assumed to have just begun. Its row shows the end, which can be changed.
                row = next(row for row in answers["record"] if (row["course"], row["status"]) == (code, kind))
                row["ends"] = dates_of(answers, self.rules).possible_ends(duration)[-1]
        elif kind in COURSE_WISHES:
            replaced = {
                FormWish(each, code) for each in COURSE_WISHES if (each == "waived") == (kind == "waived")
            }
            kept = [wish for wish in answers["wishes"] if wish not in replaced]
            answers = answers | {"wishes": [*kept, FormWish(kind, code)], "find_wishes": ""}
        return answers
