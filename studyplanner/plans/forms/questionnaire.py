"""The whole form that asks for a plan. Each of its buttons posts all of it, so none needs JavaScript."""

from dataclasses import asdict
from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _

from studyplanner.curriculum.formats import read_transcript
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Attempt
from studyplanner.diagnostics import Diagnostic
from studyplanner.files import refusal
from studyplanner.plans.forms.answers import Answers
from studyplanner.plans.forms.exceptions import ExceptionsForm
from studyplanner.plans.forms.record import MOST_ATTEMPTS, STATUSES, AttemptRows, TransferRows, kept_rows
from studyplanner.plans.forms.student import StudentForm
from studyplanner.plans.forms.wishes import Wish

COURSE_WISHES = ("wanted", "banned", "waived")


class Questionnaire:
    def __init__(
        self, rules: Programme, answers: Answers | None = None, posted: HttpRequest | None = None
    ) -> None:
        answers = answers or {}
        data, files = (posted.POST, posted.FILES) if posted else (None, None)
        self.rules = rules
        self.form = StudentForm(data, files, initial=answers, rules=rules)
        shared: dict[str, Any] = {"rules": rules}
        self.record = AttemptRows(data, prefix="record", initial=answers.get("record"), form_kwargs=shared)
        transfers = answers.get("transfer", [])
        shared = shared | {"terms": self.form.terms_ahead(*filter(None, (row["term"] for row in transfers)))}
        self.transfer = TransferRows(data, prefix="transfer", initial=transfers, form_kwargs=shared)
        self.exceptions = ExceptionsForm(data, **shared)
        self.unmatched: tuple[Diagnostic, ...] = ()
        """The lines of a transcript that name no known course."""
        self.lines_read: int | None = None

    def is_valid(self) -> bool:
        return all(each.is_valid() for each in (self.form, self.record, self.transfer, self.exceptions))

    def answers(self) -> Answers:
        """What a valid form says, with its shortcuts spelled out. Raises InputError for a bad transcript."""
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
            answers["wishes"].append(Wish("term_credits", position=position, credits=credits))
        answers["interests"] = ", ".join(answers["interests"])
        answers["wishes"] += self.exceptions.wishes()
        answers["terms_off"] += [row["term"] for row in answers["transfer"] if row.pop("away")]
        self._read_transcripts(answers)
        self._add_course(answers)
        if self.form.data.get("action") == "detail":
            detailed = {row["course"] for row in answers["record"] if row["status"] != "failed"}
            answers["record"] += [
                asdict(Attempt(code)) for code in answers.pop("passed") if code not in detailed
            ]
        return answers

    def _read_transcripts(self, answers: Answers) -> None:
        pasted, upload = answers.pop("transcript"), answers.pop("transcript_file")
        sources = [(pasted.encode(), _("Pasted transcript"))] if pasted.strip() else []
        sources += [(upload.read(), upload.name)] if upload else []
        for content, name in sources:
            transcript = read_transcript(content, name, self.rules)
            known = list(answers["record"])
            answers["record"] += [row for row in map(asdict, transcript.record) if row not in known]
            if len(answers["record"]) > MOST_ATTEMPTS:
                cause = _("A record can hold at most %(most)d attempts.") % {"most": MOST_ATTEMPTS}
                raise refusal(name, cause)
            self.unmatched += transcript.unmatched
            self.lines_read = (self.lines_read or 0) + len(transcript.record)

    def _add_course(self, answers: Answers) -> None:
        """A button beside a search result says what to do with its course, as `failed:CS101`."""
        kind, _colon, code = self.form.data.get("add", "").partition(":")
        if code not in self.rules.by_code:
            return
        if kind in STATUSES:
            answers["record"].append(asdict(Attempt(code)) | {"status": kind})
            answers["passed"] = [other for other in answers["passed"] if other != code or kind == "failed"]
            answers["find_record"] = ""
        elif kind in COURSE_WISHES:
            replaced = {Wish(each, code) for each in ([kind] if kind == "waived" else ["wanted", "banned"])}
            kept = [wish for wish in answers["wishes"] if wish not in replaced]
            answers["wishes"] = [*kept, Wish(kind, code)]
            answers["find_wishes"] = ""
