from django.test import Client
from django.urls import reverse

from studyplanner.accounts.models import User
from studyplanner.jobs.models import Job
from studyplanner.plans.changing.replanning import placed_by_hand
from studyplanner.plans.models import SavedPlan, Variant
from tests.plans.support import BEST, StudentTest


class KeepingTests(StudentTest):
    def test_a_plan_is_closed_to_other_visitors_and_to_admins(self):
        self.ask(wait=False)
        stranger, admin = Client(), Client()
        admin.force_login(User.objects.create_superuser("admin@example.org"))
        for client in (stranger, admin):
            self.assertEqual(client.get(self.url()).status_code, 404)
            self.assertEqual(client.post(self.url("delete")).status_code, 404)
        self.assertFalse(SavedPlan.objects.ownerless().exists())

    def test_signing_in_carries_over_only_this_visitors_plans(self):
        self.ask(Client(), wait=False)
        mine = self.ask(wait=False).saved
        user = User.objects.create_user("ada@example.org", "correct horse")
        self.client.post(reverse("accounts:login"), {"username": user.email, "password": "correct horse"})
        self.assertEqual(list(user.plans.all()), [mine])
        self.client.post(reverse("accounts:logout"))
        self.assertEqual(self.page().status_code, 404)

    def test_plans_are_numbered_renamed_and_deleted(self):
        self.ask()
        self.assertEqual(self.ask().saved.name, "My plan (2)")
        self.assertContains(self.client.post(self.url("rename"), {"name": " "}), "required")
        self.press("rename", name="Slowly")
        self.assertContains(self.client.get(reverse("plans:list")), "Slowly")
        self.press("delete")
        self.assertEqual([saved.name for saved in SavedPlan.objects.all()], ["My plan"])

    def test_a_copy_keeps_the_changes_by_hand_and_goes_its_own_way(self):
        first = self.ask().saved
        self.move("CS320", 2, 1)
        self.follow(self.client.post(self.url("duplicate")))
        self.assertEqual(placed_by_hand(self.audited()), {("CS320", 1)})
        self.press("undo")
        self.assertEqual((self.schedule(), first.steps.count()), (BEST, 2))

    def test_a_shared_link_reads_without_grades_or_buttons_until_it_is_revoked(self):
        self.ask(record=[{"course": "MA101", "status": "passed", "grade": "77.125"}])
        link, advisor = self.press("share").context["link"], Client()
        page = advisor.get(link, {"course": "CS201", "term": 2})
        self.assertContains(page, "Compulsory in Core")
        for shown in (page, advisor.get(link), advisor.get(f"{link}print/")):
            self.assertNotIn("<form", shown.text.partition("<main")[2])
            for secret in (self.plan_id, "77.125"):
                self.assertNotContains(shown, secret)
        self.press("share", revoke="")
        self.assertNotEqual(self.press("share").context["link"], link)
        self.assertEqual(advisor.get(link).status_code, 404)

    def test_a_student_downloads_and_deletes_all_their_data(self):
        other = self.ask(Client(), passed=["CS101"]).saved
        self.client.force_login(User.objects.create_user("ada@example.org", subject="s-17"))
        self.ask(passed=["CS101"])
        self.move("CS400", 3, 4)
        self.ask(passed=["MA101"], wait=False)

        data = self.client.get(reverse("plans:download_data")).json()
        account = data["account"]
        self.assertEqual((account["email"], account["university_sign_in"]), ("ada@example.org", "s-17"))
        self.assertEqual((account["site_admin"], account["api_tokens"]), (False, []))
        records = [[version["student"]["passed"] for version in plan["versions"]] for plan in data["plans"]]
        self.assertEqual(records, [[["MA101"]], [["CS101"], ["CS101"]]])

        self.client.post(reverse("plans:data"))
        self.assertFalse(User.objects.exists())
        self.assertEqual({version.plan for version in Variant.objects.all()}, {other})
        self.assertFalse(Job.objects.filter(state__in=Job.ACTIVE).exists())

    def test_a_site_admin_deletes_their_plans_but_keeps_their_account(self):
        self.client.force_login(User.objects.create_superuser("admin@example.org"))
        self.ask(wait=False)
        self.client.post(reverse("plans:data"))
        self.assertEqual((SavedPlan.objects.count(), User.objects.count()), (0, 1))
