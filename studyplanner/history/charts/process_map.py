"""Draws the paths that students take: the courses by term, and a ribbon for each frequent step."""

from django.contrib.humanize.templatetags.humanize import intcomma
from django.utils.translation import gettext as _

from studyplanner.curriculum.programme import Programme
from studyplanner.history.charts.board import CourseMap, MapCard, MapLink, lay_out
from studyplanner.history.review.wording import Data, share_text

_THICKEST_RIBBON = 7
_HARD_PASS_RATE = 0.7
"""A course is marked as hard if less than this share of its students pass at the first try."""


def process_map(
    graph: Data, facts: Data | None, rules: Programme, *, courses_from: float = 0, steps_from: float = 0
) -> CourseMap | None:
    """Lays out the courses and steps with enough students. `facts` has the pass rates of all students."""
    nodes = sorted(graph["nodes"], key=lambda node: (-node["students"], node["course"]))
    edges = [edge for edge in graph["edges"] if edge["students"] >= steps_from]
    most = max((edge["students"] for edge in edges), default=1)
    cards = [_course_card(node, facts) for node in nodes if node["students"] >= courses_from]
    links = []
    for edge in edges:
        thickness = round(max(1, _THICKEST_RIBBON * edge["students"] / most), 1)
        links.append(MapLink(edge["from"], edge["to"], intcomma(edge["students"]), thickness))
    return lay_out(cards, links, rules)


def _course_card(node: Data, facts: Data | None) -> MapCard:
    mark, hard = "", False
    if facts is None:
        mark = _("%(students)s fail") % {"students": intcomma(node["failed"])} if node["failed"] else ""
        # A mining run of an earlier release has no `first_try`.
        passed, others = (node.get("first_try", {}).get(side) for side in ("passed", "not"))
        hard = bool(passed and others) and passed / (passed + others) < _HARD_PASS_RATE
    elif rate := facts.get(node["course"], {}).get("pass_rate"):
        mark = _("%(rate)s pass") % {"rate": share_text(rate)}
        hard = rate["rate"] < _HARD_PASS_RATE and rate["bound"] != "at_least"
    style = "hue-3 hard" if hard else "hue-1"
    return MapCard(node["course"], node["term"], intcomma(node["students"]), mark, style)
