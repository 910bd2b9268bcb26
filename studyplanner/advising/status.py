"""Where a plan stands with its advisors. An approval holds for one plan under one set of rules."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile
from typing import Literal

from django.utils.translation import gettext as _

from studyplanner.advising import hooks
from studyplanner.advising.access import advisors_for
from studyplanner.advising.carrying_out import WISH_KEYS, has_carried_out, has_moved_on
from studyplanner.advising.exceptions import RuleException, exceptions_of
from studyplanner.advising.models import Grant, Note, Submission
from studyplanner.catalog.drafting.editing import rename_seasons
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.describe import credits_text
from studyplanner.curriculum.fitting import TermMap
from studyplanner.curriculum.guidance.slot_purposes import areas_counted_in, open_choice_of
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student
from studyplanner.diagnostics import InputError
from studyplanner.plans.asking.rules import added_programmes, rules_today
from studyplanner.plans.changing.by_hand import edited_step
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.rule_changes import rules_digest

Lapse = Literal["", "plan", "rules", "exception", "granted"]


@dataclass(frozen=True)
class ListedException:
    exception: RuleException
    text: str
    grant: Grant | None
    is_used: bool
    """Whether the student's details contain the exception."""
    is_granted: bool
    """Whether it has a `grant` on this plan, or is in the student's official record."""

    @property
    def state_text(self) -> str:
        if self.grant:
            return _("Granted by %(name)s") % {"name": self.grant.signature}
        return _("Granted on another plan") if self.is_granted else _("Entered by the student, not granted")


class AdvisingStatus:
    def __init__(self, audited: AuditedVariant) -> None:
        self.audited, saved = audited, audited.saved
        self.submission: Submission | None = getattr(saved, "submission", None) if saved.owner_id else None

    @property
    def is_open(self) -> bool:
        sent = self.submission
        return sent is not None and sent.is_open and sent.code == self.audited.saved.programme.code

    @property
    def is_waiting(self) -> bool:
        return self.is_open and self._is(Submission.State.WAITING) and self.has_advisors

    @property
    def lacks_advisor(self) -> bool:
        """Whether the plan waits for a decision, but its degree has no advisor left."""
        return self.is_open and self._is(Submission.State.WAITING) and not self.has_advisors

    @cached_property
    def has_advisors(self) -> bool:
        return advisors_for(self.audited.saved).exists()

    @property
    def is_returned(self) -> bool:
        return self._is(Submission.State.RETURNED)

    @property
    def is_approved(self) -> bool:
        return self._is(Submission.State.APPROVED) and not self.lapse

    @property
    def is_carried_out(self) -> bool:
        """Whether the approval is of an earlier step, and no advisor has seen the results since then."""
        approved = self._approved_step if self.is_approved else None
        return approved is not None and has_moved_on(approved.audited, self.audited)

    @cached_property
    def lapse(self) -> Lapse:
        """What has changed since the approval, or "". Changing it back restores the approval."""
        if self.submission is None or not self._is(Submission.State.APPROVED):
            return ""
        if self._approved_step is None:
            since = takewhile(lambda note: note != self.decision, reversed(self.notes))
            last = next((n.kind for n in since if n.kind in (Note.Kind.REVOKED, Note.Kind.GRANTED)), None)
            if last and self._holds_but_for_grants():
                return "granted"
            return "exception" if last == Note.Kind.REVOKED else "plan"
        if not (self.holds_under(self._rules_today) and self.audited.is_valid):
            return "rules"
        return "exception" if self.ungranted else ""

    def _holds_but_for_grants(self) -> bool:
        """Whether the approval would hold without the exceptions that advisors added last."""
        audited = self.audited
        added = [each for each in self.exceptions if each.is_used and each.grant and each.grant.is_added]
        if not (added and audited.audit):
            return False
        latest = max(added, key=lambda each: each.grant.pk if each.grant else 0).exception
        before = edited_step(audited, "", latest.taken_from(audited.student))
        return AdvisingStatus(AuditedVariant(audited.saved, before)).lapse in ("", "granted")

    def holds_under(self, rules: Programme | None) -> bool:
        """Whether `rules` are the approved rules, apart from new names for their seasons."""
        if not (rules and self.submission and (approved := self._approved_step)):
            return False
        if approved._digest_of(rules) == self.submission.approved_rules:
            return True
        own = approved.audited.programme.seasons
        terms = TermMap(rules.seasons, own, None)
        if not (terms.is_same and rules.seasons):
            return False
        renamed = replace(rename_seasons(rules, terms.names), seasons=own)
        return approved._digest_of(renamed) == self.submission.approved_rules

    @cached_property
    def _approved_step(self) -> "AdvisingStatus | None":
        """The approved step, if it is the current one or the student has only carried it out since."""
        digest = self.submission and self.submission.approved_plan
        if digest == self.plan_digest:
            return self
        audited = self.audited
        others = audited.saved.steps.exclude(student=audited.variant.student).defer("reasons").reverse()
        steps = (AdvisingStatus(AuditedVariant(audited.saved, variant)) for variant in others)
        carried_out = (step for step in steps if has_carried_out(step.audited, audited))
        return next((step for step in carried_out if step.plan_digest == digest), None)

    @property
    def last_approved(self) -> AuditedVariant | None:
        """The step that an advisor approved last, whatever the student has changed since."""
        saved, digest = self.audited.saved, self.submission and self.submission.approved_plan
        steps = (AuditedVariant(saved, variant) for variant in saved.steps.defer("reasons").reverse())
        return next((step for step in steps if digest and AdvisingStatus(step).plan_digest == digest), None)

    @cached_property
    def plan_digest(self) -> str:
        """A digest of the plan and the student's details. A slot enters by its area, not its stand-in."""
        audited = self.audited
        slots = {run: self._area_of(run[0]) for run in audited.open}
        terms = [
            sorted((slots.get((code, term)) or code, float(audited.credits(code))) for code in codes)
            for term, codes in enumerate(audited.schedule, 1)
        ]
        details = {key: value for key, value in audited.variant.student.items() if key not in WISH_KEYS}
        programmes = [member.code for member in audited.programme.members]
        return hashlib.sha256(json.dumps([programmes, terms, details], sort_keys=True).encode()).hexdigest()

    def _area_of(self, stand_in: str) -> str:
        """Names a slot's area for the digest. Stored approvals depend on it, so it must never change."""
        rules, plan = self.audited.programme, self.audited.laid_out
        homes = areas_counted_in(rules, plan, stand_in)
        area = open_choice_of(rules, plan, homes) or next(iter(homes), None)
        return area.name if area else "Any course"

    @cached_property
    def rules_digest(self) -> str:
        """A digest of today's rules, or "" if the plan's programmes do not fit together today."""
        return self._digest_of(self._rules_today) if self._rules_today else ""

    @cached_property
    def _rules_today(self) -> Programme | None:
        try:
            return rules_today(self.audited.saved.programme, added_programmes(self.audited.variant))
        except InputError:
            return None

    def _digest_of(self, rules: Programme) -> str:
        """Returns a digest of the rules. Of a shared catalogue, it covers only the student's courses."""
        audited = self.audited
        own = {attempt.course for attempt in audited.student.record}.union(*audited.schedule)
        own -= {code for code, _term in audited.open}
        return rules_digest(rules, own if rules.catalogue else None)

    @property
    def seen(self) -> str:
        """A token for what a page shows, by which `lock_if_unchanged` detects an outdated page."""
        shown = json.dumps([self.plan_digest, self.rules_digest, self.confirmed])
        return f"{self.notes[-1].pk if self.notes else ''}:{hashlib.sha256(shown.encode()).hexdigest()}"

    @cached_property
    def notes(self) -> list[Note]:
        return list(self.submission.notes.select_related("author")) if self.submission else []

    @cached_property
    def question(self) -> Note | None:
        """The student's latest message, unless an advisor has answered it."""
        return Note.objects.unanswered().filter(submission=self.submission).last()

    @property
    def decision(self) -> Note | None:
        kinds = (Note.Kind.APPROVED, Note.Kind.RETURNED)
        return next((note for note in reversed(self.notes) if note.kind in kinds), None)

    @cached_property
    def comments(self) -> dict[str, list[Note]]:
        """The notes that have a text, grouped by course code."""
        comments = defaultdict(list)
        for note in self.notes:
            if note.course and note.text:
                comments[note.course].append(note)
        return dict(comments)

    @cached_property
    def exceptions(self) -> list[ListedException]:
        stored = self.submission.grants.select_related("author") if self.submission else ()
        grants = {RuleException(grant.kind, grant.course, grant.other): grant for grant in stored}
        entered = exceptions_of(self.audited.student)
        granted, rules = set(grants), self.audited.programme
        if not granted.issuperset(entered):
            granted.update(*(find(self.audited.saved) for find in hooks.exceptions_on_record))
        return [
            ListedException(each, each.text(rules), grants.get(each), each in entered, each in granted)
            for each in dict.fromkeys((*entered, *grants))
        ]

    @property
    def ungranted(self) -> list[ListedException]:
        return [each for each in self.exceptions if not each.is_granted]

    @property
    def claims(self) -> Iterator[str]:
        """Warnings of what an approval would also cover, such as a term above the programme's cap."""
        audited = self.audited
        if audited.out_of_reach:
            yield _("No grades in this plan are good enough to reach a required average.")
        rules = audited.programme
        usual = Calendar(rules, Student(start=audited.student.start, extra_seasons=rules.seasons))
        for number, term in enumerate(audited.audit.terms if audited.audit else (), 1):
            when = audited.dates.name(number)
            if term.credits > usual.cap(number):
                values = {"term": when, "cap": credits_text(usual.cap(number))}
                yield _("%(term)s is above the programme's cap of %(cap)s.") % values
            for code in (code for code in term.courses if number in audited.student.offered.get(code, ())):
                values = {"course": audited.title(code), "term": when}
                yield _("The student says that %(course)s also runs in %(term)s.") % values

    @property
    def confirmed(self) -> list[str]:
        return self.submission.confirmed if self.submission else []

    def _is(self, state: Submission.State) -> bool:
        return self.submission is not None and self.submission.state == state


class LinkStatus(AdvisingStatus):
    """The status that a shared link shows. It hides comments and confirmations, which may reveal grades."""

    @cached_property
    def comments(self) -> dict[str, list[Note]]:
        return {}

    @property
    def confirmed(self) -> list[str]:
        return []
