"""Five students whose audits can be done in the head, under the degree of `tests.plans.support`.

Its core is CS101 (winter only), MA101, CS201 and CS400, with 30 credits, and it needs 6 credits of CS3*.
The log ends with summer 2027, so the next term is winter 2027/28.
"""

from datetime import date

from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from studyplanner.accounts.models import User
from studyplanner.catalog.store import add_admin
from studyplanner.history import services
from studyplanner.jobs.queueing import run_pending
from studyplanner.records import importing
from studyplanner.records.models import RosterEntry
from tests.plans.support import StudentTest, make_degree, today_is

WINTER, SUMMER, NEXT_WINTER = "Winter 2026/27", "Summer 2027", "Winter 2027/28"
IDS = {"ada": "m-7001", "ben": "m-7002", "cem": "m-7003", "dora": "m-7004", "emil": "m-7005", "zoe": "m-7099"}
RESULTS = {
    WINTER: {
        "ada": "CS101 MA101",
        "ben": "CS101:fail MA101",
        "cem": "CS101 MA101",
        "dora": "CS101 MA101",
        "emil": "CS101 MA101",
        "zoe": "CS101",
    },
    SUMMER: {"ada": "CS201 CS320", "ben": "CS320:fail", "cem": "CS201 CS320 CS400", "emil": "CS201 CS320"},
}
ROSTER = """Student,Email,Name,Advisor
m-7001,ada@example.org,Ada Ångström,advisor@example.org
m-7002,ben@example.org,Ben Okafor,advisor@example.org
m-7003,cem@example.org,Cem Yildiz,advisor@example.org
m-7004,dora@example.org,Dora Novak,
m-7005,emil@example.org,Emil Sato,colleague@example.org
"""


def log_file(results):
    """Each attempt is `COURSE`, for a pass, or `COURSE:outcome`, or `COURSE:outcome:grade`."""
    lines = ["student,course,term,outcome,grade"]
    for term, students in results.items():
        for name, attempts in students.items():
            for attempt in attempts.split():
                code, outcome, grade = [*attempt.split(":"), "", ""][:3]
                lines.append(f"{IDS[name]},{code},{term},{outcome or 'pass'},{grade}")
    return "\n".join(lines).encode()


def add_log(programme, results, name="log.csv"):
    log = services.add_log(programme, log_file(results), name)
    run_pending()
    return log


def add_roster(programme, text=ROSTER):
    roster = importing.store_roster(importing.parse_roster_upload(programme, text.encode(), "roster.csv"))
    run_pending()
    roster.refresh_from_db()
    return roster


def entry(name):
    return RosterEntry.objects.get(student_id=IDS[name])


def account(name, **fields):
    defaults = {"name": name.title(), "email_confirmed": True, **fields}
    return User.objects.get_or_create(email=f"{name}@example.org", defaults=defaults)[0]


def client_of(name, **fields):
    client = Client()
    client.user = account(name, **fields)
    client.force_login(client.user)
    return client


def tables_with(*texts):
    return {
        model._meta.label
        for model in apps.get_models()
        for row in model._base_manager.values_list()
        for value in row
        for text in texts
        if text in str(bytes(value) if isinstance(value, memoryview) else value)
    }


class RosterTest(StudentTest):
    results = RESULTS

    @classmethod
    def setUpClass(cls):
        cls.enterClassContext(today_is(date(2027, 9, 1)))
        super().setUpClass()

    @classmethod
    def setUpTestData(cls):
        cls.programme = cls.make_programme()
        add_admin(cls.programme, account("admin"))
        for name in ("advisor", "colleague"):
            account(name).appointments.create(code=cls.programme.code)
        cls.roster = add_roster(cls.programme)
        cls.log = add_log(cls.programme, cls.results)

    make_programme = staticmethod(make_degree)

    def setUp(self):
        self.admin, self.advisor = client_of("admin"), client_of("advisor")

    def manage(self, name):
        return reverse(f"records:{name}", args=[self.programme.pk])

    def upload(self, text):
        """Gives the preview."""
        file = SimpleUploadedFile("roster.csv", text.encode())
        address = self.admin.post(self.manage("roster"), {"file": file}).url
        run_pending()
        return self.admin.get(address)

    def caseload(self, **query):
        return self.advisor.get(reverse("records:caseload"), query)

    def listed(self, response=None, **query):
        students = (response or self.caseload(**query)).context["students"]
        return [each.entry.email.partition("@")[0] for each in students]

    def catch_up(self):
        """An advisor's visit starts the update that is due."""
        self.caseload()
        run_pending()

    def credits_to_go(self, name):
        """As the list has it."""
        (student,) = self.admin.get(self.manage("audit"), {"q": IDS[name]}).context["students"]
        return student.shortfall.credits_to_go

    def plan_from_record(self, name):
        """Signs the student in, and gives their new plan's page."""
        self.client = client_of(name)
        self.follow(self.client.post(reverse("records:plan", args=[entry(name).pk])))
        run_pending()
        return self.page()

    def say(self, action):
        return self.client.post(reverse("advising:send", args=[self.plan_id]), {"action": action})

    def review(self, advisor=None):
        return (advisor or self.advisor).get(reverse("advising:review", args=[self.plan_id]))

    def decide(self, action, **fields):
        fields |= {"action": action, "seen": self.review().context["status"].seen}
        return self.advisor.post(reverse("advising:review", args=[self.plan_id]), fields, follow=True)
