import json

from django.test import SimpleTestCase
from hypothesis import given, settings
from hypothesis import strategies as st

from mining import mine, privacy
from tests.mining.tables import catalogue, note_codes, table
from tests.mining.test_outcomes import planted

COUNTS = {"students", "of", "withdrew", "repeated", "left", "finished", "enrolled", "attempts"}

attempt = st.builds("{}{}".format, st.sampled_from("ABCDE"), st.sampled_from(["", "", "-", "~", "?"]))
career = st.lists(st.lists(attempt, max_size=3).map(" ".join), min_size=1, max_size=4).map("|".join)
groups = st.lists(st.tuples(st.sampled_from([1, 3, 9, 11, 45]), career, st.integers(0, 6)), max_size=6)
programmes = st.sampled_from(
    [
        None,
        catalogue(""),
        catalogue("A B", "C Z", 30, A={"usual_term": 1}, B={"requires": (("A",),), "usual_term": 2}),
    ]
)


def counts_in(data):
    if isinstance(data, dict):
        yield from (value for key, value in data.items() if key in COUNTS and isinstance(value, int))
    for part in data.values() if isinstance(data, dict) else data if isinstance(data, list) else ():
        yield from counts_in(part)


class Privacy(SimpleTestCase):
    def assert_private(self, findings):
        data = json.loads(json.dumps(findings.to_data(), allow_nan=False))
        del data["log"]
        self.assertEqual([count for count in counts_in(data) if count < 10 or count % 10], [])

    def test_every_count_of_a_full_run_is_a_multiple_of_ten(self):
        self.assertGreater(len(list(counts_in(planted().to_data()))), 300)
        self.assert_private(planted())

    @settings(derandomize=True, database=None, deadline=None, max_examples=100)
    @given(groups, programmes, st.booleans(), st.booleans())
    def test_any_small_log_is_mined_and_shows_no_small_group(self, groups, programme, outcomes, calendar):
        self.assert_private(mine(table(*groups, outcomes=outcomes), programme, calendar=calendar))

    def test_a_share_is_true_and_tells_nothing_of_a_minority_under_ten(self):
        for students in range(10, 260):
            shares = [privacy.share(part, students) for part in range(students + 1)]
            few = [share for part, share in enumerate(shares) if students - 10 < part >= students / 2]
            self.assertEqual(few, [shares[-1]] * len(few))
            for part, share in enumerate(shares):
                error = part / students - share["rate"]
                true = {None: abs(error) <= 0.0051, "at_least": error >= 0, "at_most": error <= 0}
                self.assertTrue(true[share["bound"]], (part, students))

    def test_a_course_of_nine_students_appears_nowhere(self):
        log = table((60, "A | B"), (30, "A- | A | B-"), (9, "A | RARE | B"))
        self.assertNotIn("RARE", json.dumps(mine(log).to_data()))

    def test_the_few_who_failed_cannot_be_had_by_subtraction(self):
        one, four = (mine(table((100 - fails, "A"), (fails, "A-"))).to_data() for fails in (1, 4))
        del one["log"], four["log"]
        self.assertEqual(one, four)

    def test_fewer_than_ten_students_give_nothing_but_a_note(self):
        findings = mine(table((9, "A | B")))
        self.assertEqual((findings.defaults, findings.courses), ((), {}))
        self.assertEqual(note_codes(findings), {"too_few_students"})
