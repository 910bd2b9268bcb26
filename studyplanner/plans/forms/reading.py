"""A hidden form field that carries what was read from a transcript."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.core import signing
from django.utils.translation import gettext as _
from pydantic import TypeAdapter

from studyplanner.curriculum.formats import Question
from studyplanner.curriculum.student import Attempt

SALT = "plans.reading"


@dataclass(frozen=True)
class TranscriptReading:
    record: tuple[Attempt, ...] = ()
    """The attempts that have been taken from the transcript so far."""
    questions: tuple[Question, ...] = ()
    """The questions that are still open. Those that the form itself raised have line 0."""
    left_out: tuple[str, ...] = ()


_JSON = TypeAdapter(TranscriptReading)


class ReadingField(forms.Field):
    widget = forms.HiddenInput

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, TranscriptReading):
            return value
        return signing.dumps(_JSON.dump_python(value, mode="json"), salt=SALT, compress=True)

    def to_python(self, value: Any) -> TranscriptReading | None:
        try:
            return _JSON.validate_python(signing.loads(value, salt=SALT)) if value else None
        except signing.BadSignature:
            raise forms.ValidationError(_("Please read your transcript again.")) from None
