"""A degree that can be planned in the head, and a student who uses the site.

A newcomer's one best plan is CS101 and MA101, then CS201 and CS320, then CS400.
"""

import json
from html.parser import HTMLParser
from unittest import mock

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import TestCase
from django.urls import reverse

from studyplanner.catalog.store import find_programme, regulations
from studyplanner.curriculum.formats import defaults_from_data
from studyplanner.history.review.draft import add_by_hand
from studyplanner.history.review.publishing import publish
from studyplanner.jobs.queueing import run_pending
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.reading.audited import AuditedVariant
from tests.catalog.factories import make_programme, make_university

WINTER_2027 = 2027 * 2
BEST = [["CS101", "MA101"], ["CS201", "CS320"], ["CS400"]]
COURSES = [
    {"code": "CS101", "name": "Programming", "credits": 6, "offered": ["winter"], "usual_term": 1},
    {"code": "MA101", "name": "Discrete Mathematics", "credits": 6, "usual_term": 1},
    {"code": "CS201", "name": "Algorithms", "credits": 6, "requires": ["CS101", "MA101"], "usual_term": 2},
    {"code": "CS320", "name": "Databases", "credits": 6, "usual_term": 2},
    {"code": "CS330", "name": "Networks", "credits": 6, "credits_up_to": 9, "usual_term": 5},
    {"code": "CS400", "name": "Thesis", "credits": 12, "requires": ["CS201"], "usual_term": 3},
]


def make_degree(**keys):
    return make_programme(**{"max_credits": 18, "courses": COURSES, **keys})


def make_roomy_degree():
    """Four electives of eight, so that plans can really differ."""
    electives = [{"code": f"CS35{n}", "name": f"Elective {n}", "credits": 6} for n in range(6)]
    areas = [{"name": "Electives", "courses": ["CS3*"], "min_credits": 24}]
    return make_degree(courses=COURSES + electives, requirements=areas)


def publish_advice(programme, course, register):
    data = [{"course": course, "register": register, "delta": 1, "rho": 50}]
    add_by_hand(programme, defaults_from_data(data, regulations(programme))[0])
    publish(programme)


def today_is(day):
    return mock.patch("django.utils.timezone.localdate", return_value=day)


def form_data(programme, record=(), transfer=(), **fields):
    """What a browser posts to `plans:start`."""
    data = {"start": 2027 * len(regulations(programme).seasons), "goal": "recommended", "action": "plan"}
    for prefix, rows in {"record": record, "transfer": transfer}.items():
        data |= {f"{prefix}-TOTAL_FORMS": len(rows), f"{prefix}-INITIAL_FORMS": len(rows)}
        data |= {f"{prefix}-{at}-{key}": value for at, row in enumerate(rows) for key, value in row.items()}
    return data | fields


class FilledIn(HTMLParser):
    """What a browser would send for the student's form, untouched."""

    def __init__(self, response):
        super().__init__()
        self.data, self.select = {"action": "plan"}, None
        self.feed(response.content.decode())

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "input" and "disabled" in attrs:
            return
        if tag == "select":
            self.select = attrs["name"]
        elif tag == "option" and ("selected" in attrs or self.select not in self.data):
            self.data[self.select] = attrs["value"]
        elif tag == "input" and ("checked" in attrs or attrs["type"] not in ("checkbox", "radio", "file")):
            self.data.setdefault(attrs["name"], []).append(
                attrs.get("value", "on" if "checked" in attrs else "")
            )


class StudentTest(TestCase):
    @classmethod
    def setUpTestData(cls):
        cls.programme = make_degree()

    def post_form(self, client=None, **fields):
        address = reverse("plans:start", args=[self.programme.pk])
        return (client or self.client).post(address, form_data(self.programme, **fields))

    def send(self, response, address=None, **changes):
        return self.client.post(address or response.request["PATH_INFO"], FilledIn(response).data | changes)

    def save_details(self, form=None, **changes):
        """Give the page that it leads to."""
        self.follow(self.send(form or self.client.get(self.url("edit")), **changes))
        run_pending()
        return self.page()

    def enter_results(self, day, fields=(), *, fails=False, **by_course):
        """All goes as planned, but for the fields given by course. Give the page that it leads to."""
        with today_is(day):
            page, data = self.client.get(self.url("done")), {"action": "save", **dict(fields)}
            for row in page.context["form"].planned:
                own = {"status": row.asked.attempt.status} | by_course.get(row.asked.attempt.course, {})
                data |= {row.add_prefix(name): value for name, value in own.items()}
            return self.send(page, **data) if fails else self.save_details(page, **data)

    def ask(self, client=None, *, wait=True, **fields):
        """Ask for a plan. It is the one that the other helpers work on."""
        self.follow(self.post_form(client, **fields))
        if wait:
            run_pending()
        return self.audited()

    def follow(self, response):
        self.assertEqual(response.status_code, 302, response.content.decode())
        self.plan_id = response.url.split("/")[2]

    def url(self, name="detail", *args):
        return reverse(f"plans:{name}", args=[self.plan_id, *args])

    def page(self, **query):
        return self.client.get(self.url(), query)

    def press(self, route, action="", **fields):
        """Press a button, let any search end, and give the page that it leads to."""
        response = self.client.post(self.url(route), {"action": action, **fields})
        run_pending()
        return self.client.get(response.url)

    def move(self, course, term, to):
        return self.press("change", "move", course=course, term=term, to=to)

    def export(self, kind="json"):
        return self.client.get(self.url("export", kind))

    def import_plan(self, data):
        file = SimpleUploadedFile("plan.json", json.dumps(data).encode())
        return self.client.post(reverse("plans:import"), {"file": file})

    def adopt(self, page):
        """Take the plan that a what-if's page shows."""
        self.follow(self.client.post(self.url("adopt", page.context["variant"].pk)))
        run_pending()

    def audited(self):
        saved = SavedPlan.objects.get(pk=self.plan_id)
        return AuditedVariant(saved, saved.current)

    def schedule(self):
        return [sorted(term) for term in self.audited().schedule]


def course(code, name=None, credits=6, **keys):
    return {"code": code, "name": name or f"Subject {code}", "credits": credits, **keys}


def make_open_degree(**keys):
    """Two compulsory courses and two electives of six, in four terms of one course each."""
    electives = {
        "winter": {"E1": "Painting", "E2": "Network Security", "E3": "Poetry"},
        "summer": {"E4": "Botany", "E5": "Rhetoric", "E6": "Zoology"},
    }
    courses = [course("A", usual_term=1), course("B", requires=["A"], usual_term=2)]
    courses += [
        course(code, name, offered=[season])
        for season, names in electives.items()
        for code, name in names.items()
    ]
    areas = [
        {"name": "Core", "courses": ["A", "B"], "all": True},
        {"name": "Electives", "courses": ["E*"], "min_credits": 12},
    ]
    return make_programme(**{"courses": courses, "requirements": areas, "standard_terms": 4, **keys})


def make_campus():
    """A major with a summer on request, two minors and a second major. Gives the first major."""
    courses = [course("C1", "Programming"), course("C2", "Algorithms", requires=["C1"])]
    courses += [course("C3", "Compilers", requires=["C2", {"permission": "The lecturer agrees"}])]
    courses += [course("M1", "Calculus"), course("M2", "Statistics"), course("M3", "Topology")]
    courses += [course(f"H{n}", f"History of Region {name}") for n, name in enumerate("ABCD", 1)]
    degree = {"seasons": ["fall", "spring", "summer"], "optional_seasons": {"summer": 6}, "max_credits": 12}

    def programme(code, name, areas, **keys):
        return {"code": code, "name": name, "catalogue": "catalogue.yaml", "requirements": areas, **keys}

    def core(*codes):
        return {"name": "Core", "courses": codes, "all": True}

    history = {"name": "Humanities", "courses": ["H*"], "min_credits": 6}
    maths = {"name": "Maths", "courses": ["M*"], "min_courses": 2}
    programmes = [
        programme(
            "cs", "Computing", [core("C1", "C2", "C3", "M1", "M2"), history], standard_terms=3, **degree
        ),
        programme("past", "History", [core("H1", "H2", "H3", "H4")], standard_terms=2, **degree),
        programme("maths", "Minor in Mathematics", [maths], overlap={"max_courses": 1}),
        programme("code", "Minor in Coding", [core("C1", "C2")]),
    ]
    make_university({"catalogue.yaml": {"courses": courses}} | {f"{p['code']}.yaml": p for p in programmes})
    return find_programme("cs")
