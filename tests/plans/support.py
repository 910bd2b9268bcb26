"""A degree that can be planned in the head, and a student who uses the site.

A newcomer's one best plan is CS101 and MA101, then CS201 and CS320, then CS400.
"""

from django.test import TestCase
from django.urls import reverse

from studyplanner.catalog.store import regulations
from studyplanner.curriculum.formats import defaults_from_data
from studyplanner.history.draft import add_by_hand
from studyplanner.history.publishing import publish
from studyplanner.jobs.queueing import run_pending
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.standing import Standing
from tests.catalog.factories import make_programme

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


def form_data(programme, record=(), transfer=(), **fields):
    """What a browser posts to `plans:start`."""
    data = {"start": 2027 * len(regulations(programme).seasons), "goal": "recommended", "action": "plan"}
    for prefix, rows in {"record": record, "transfer": transfer}.items():
        data |= {f"{prefix}-TOTAL_FORMS": len(rows), f"{prefix}-INITIAL_FORMS": len(rows)}
        data |= {f"{prefix}-{at}-{key}": value for at, row in enumerate(rows) for key, value in row.items()}
    return data | fields


class StudentTest(TestCase):
    @classmethod
    def setUpTestData(cls):
        cls.programme = make_degree()

    def post_form(self, client=None, **fields):
        address = reverse("plans:start", args=[self.programme.pk])
        return (client or self.client).post(address, form_data(self.programme, **fields))

    def ask(self, client=None, *, wait=True, **fields):
        """Ask for a plan. It is the one that the other helpers work on."""
        self.follow(self.post_form(client, **fields))
        if wait:
            run_pending()
        return self.standing()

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

    def standing(self):
        saved = SavedPlan.objects.get(pk=self.plan_id)
        return Standing(saved, saved.current)

    def schedule(self):
        return [sorted(term) for term in self.standing().schedule]
