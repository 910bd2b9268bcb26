"""Mines a cleaned log, giving `mining` a simplified outline of the programme's rules."""

from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _
from django.utils.translation import override

import mining
from mining import catalogue
from mining.findings import Note, Progress
from mining.logs.log import CleanedLog
from studyplanner.catalog.browsing.outline import ProgrammeOutline
from studyplanner.curriculum.calendar import regular_seasons
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.requisites import conjuncts
from studyplanner.curriculum.rules import AtLeast, Concurrent, CreditsPassed, Passed, Rule

_MINING_SHARE = 0.75


def mine_findings(
    log: CleanedLog, rules: Programme | None, progress: Progress | None = None
) -> mining.Findings:
    known = mining_catalogue(rules) if rules else None
    return mining.mine(
        log.attempts(), known, calendar=log.calendar, progress=progress, term_labels=log.used_terms()
    )


def find_with_paths(log: CleanedLog, rules: Programme, report: Progress) -> dict[str, Any]:
    """Returns the findings as data, with the figures on cohorts' paths that only the site shows."""
    from mining.paths.pipeline import trace

    found = mine_findings(log, rules, lambda done, text: report(done * _MINING_SHARE, text))

    def tracing(done: float) -> None:
        report(_MINING_SHARE + done * (1 - _MINING_SHARE), _("Following the cohorts through the programme"))

    regular = [rules.seasons.index(season) for season in regular_seasons(rules)]
    return found.to_data() | {
        "notes": [_in_every_language(note) for note in found.notes],
        "paths": trace(
            log.attempts(), mining_catalogue(rules), log.calendar, log.used_terms(), tracing, regular
        ),
    }


def _in_every_language(note: Note) -> dict[str, Any]:
    """Words a note in every language, since its reader may use another one than whoever asked for mining."""
    texts = {}
    for language, _name in settings.LANGUAGES:
        with override(language):
            texts[language] = note.reword() if note.reword else note.text
    return {"code": note.code, "text": texts.pop(settings.LANGUAGE_CODE), "translations": texts}


def mining_catalogue(rules: Programme) -> catalogue.Catalogue:
    compulsory = ProgrammeOutline(rules).compulsory_once
    return catalogue.Catalogue(
        courses=tuple(_mining_course(course, rules, course.code in compulsory) for course in rules.courses),
        total_credits=None if rules.total_credits is None else float(rules.total_credits),
        standard_terms=rules.standard_terms,
        seasons=len(rules.seasons) or catalogue.Catalogue.seasons,  # A minor may have no calendar.
        max_credits=float(rules.max_credits),
    )


def _mining_course(course: Course, rules: Programme, compulsory: bool) -> catalogue.Course:
    needs = conjuncts(course.requires)
    offered = course.offered if rules.seasons else None
    thresholds = [rule.credits for rule in needs if isinstance(rule, CreditsPassed)]
    return catalogue.Course(
        code=course.code,
        credits=float(course.credits),
        requires=tuple(group for rule in needs if (group := _prerequisite_options(rule))),
        concurrent=tuple(rule.course for rule in needs if isinstance(rule, Concurrent)),
        together=course.together,
        excludes=course.excludes,
        equivalent=course.equivalent,
        min_credits=float(max(thresholds, default=0)),
        offered=None if offered is None else tuple(map(rules.seasons.index, offered)),
        usual_term=course.usual_term,
        compulsory=compulsory,
    )


def _prerequisite_options(rule: Rule) -> tuple[str, ...]:
    """Returns courses of which the rule needs one passed earlier, or none if it can hold without any."""
    if isinstance(rule, Passed):
        return (rule.course,)
    if not isinstance(rule, AtLeast):
        return ()
    groups = [_prerequisite_options(part) for part in rule.rules]
    if groups.count(()) >= rule.count:
        return ()
    return tuple(dict.fromkeys(code for group in groups for code in group))
