"""Says in words why a course is a likely choice, and which source gave its usual term."""

from studyplanner.curriculum.guidance import Guide
from studyplanner.curriculum.guidance.timing import Source
from studyplanner.translation import gettext as _
from studyplanner.translation import percentage

POPULAR = 0.25
"""A course is called popular if it has this share of the most popular elective's enrolment."""


def why_likely(guide: Guide, code: str) -> str:
    """Says why the student is likely to choose the course, or returns "" if nothing speaks for it."""
    likely, courses = guide.likelihood.of(code), guide.request.programme.by_code
    share = percentage(likely.share or 0)
    match likely.ground:
        case "retake":
            return _("You have tried it before")
        case "interest":
            return _("Matches {interest}").format(interest=likely.detail)
        case "log":
            return _("Taken by {share} of your programme").format(share=share)
        case "like record":
            text = _("Taken next by {share} of those who passed {course}")
            return text.format(share=share, course=courses[likely.detail].title)
        case "popularity" if (likely.share or 0) >= POPULAR:
            return _("Among the university's most popular courses")
        case "official":
            return _("Named in the official plan")
    return ""


def why_fitting(guide: Guide, code: str) -> str:
    """Describes a course in a list of candidates. Unlike `why_likely`, it never returns ""."""
    usage, facts = guide.request.usage.get(code), guide.facts
    if guide.likelihood.has_stopped(code) and usage:
        return _("Has not run for {years} years").format(years=int(usage.years_idle or 0))
    if reason := why_likely(guide, code):
        return reason
    if facts.is_own(code):
        return _("From your degree's own subjects") if facts.has_own_subjects else _("Fits this place")
    level = facts.level(code)
    is_entry = level.first == 1 if level else not facts.depth(code)
    if is_entry:
        return _("Entry level, from another subject")
    return _("Beyond entry level, from another subject")


def usual_term_source(guide: Guide, code: str, terms: int) -> tuple[Source, str]:
    """Returns the source that says when the course is usually taken, and what it says."""
    timing, course = guide.timing(terms), guide.request.programme.by_code[code]
    expected, usage, level = timing.of(code), guide.request.usage.get(code), guide.facts.level(code)
    match expected.source:
        case "official":
            text = _("The official plan has it in term {term}").format(term=course.usual_term)
        case "log":
            text = _("Earlier students usually took it in term {term}").format(term=usage and usage.term)
        case "level":
            text = _("The catalogue gives it level {level}").format(level=course.level)
        case "numbering" if level and level.first < level.last:
            text = _("Its number suggests year {first} or {last}").format(first=level.first, last=level.last)
        case "numbering" if not level:
            text = _("Placed by its number, among the courses of its subject")
        case "numbering":
            text = _("Its number suggests level {level}").format(level=level and level.first)
        case "name" if expected.is_capstone:
            text = _("Its name suggests the end of the degree")
        case "name":
            is_early = 2 * expected.term <= timing.length
            text = _("Its name suggests an early term") if is_early else _("Its name suggests a later term")
        case "prerequisites":
            text = _("Placed by what it builds on, and what builds on it")
        case _:
            text = _("Nothing says when it is usually taken, so it evens out the load")
    if code in guide.likelihood.retakes and guide.request.goal == "typical":
        text = _("{source}; a failed course comes again at the next chance").format(source=text)
    return expected.source, text
