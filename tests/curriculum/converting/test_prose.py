"""Invented prerequisites. An expected rule has `&`, `|`, `~` for the same term, and `2(…)` for two of."""

import random
import re
from pathlib import Path

from django.test import SimpleTestCase

from mining.logs import languages
from studyplanner.curriculum.converting import prose
from studyplanner.curriculum.converting.prose import ProseReader
from studyplanner.curriculum.converting.result import PublishedCourse

NAMES = {
    **{f"{subject} {number}": "" for subject in ("BOT", "GEO") for number in (110, 150, 230, 270, 340)},
    **dict.fromkeys(
        ("MATH 110", "MATH 12A", "MATH 12B", "MATH 12C", "BOT 110L", "BOT H150", "LA ART 110"), ""
    ),
} | {"BOT 230": "Mosses and Ferns", "GEO 151": "Rock Laboratory", "GEO 231": "Glaciers"}
OWN = "BOT 400"


def read(text="", *, names=NAMES, own=OWN, usual="{}", **texts):
    """The other courses have `usual` prerequisites, which show how the catalogue writes."""
    course = PublishedCourse(own, prerequisites=text, **texts)
    others = [
        PublishedCourse(code, name, prerequisites=usual.format(own), credits="3")
        for code, name in names.items()
    ]
    return ProseReader([course, *others]).read(course)


def shown(rule, *, inner=False):
    """Only its courses."""
    if isinstance(rule, str):
        return rule
    if isinstance(rule, dict) and "concurrent" in rule:
        return f"~{rule['concurrent']}"
    is_list = isinstance(rule, list | tuple)
    members = rule if is_list else rule.get("any", rule.get("of", ()))
    members = [each for each in members if shown(each)]
    if len(members) == 1:
        return shown(members[0], inner=inner)
    text = (" & " if is_list else " | ").join(shown(each, inner=True) for each in members)
    if not is_list and "at_least" in rule:
        return f"{rule['at_least']}({text})"
    return f"({text})" if inner and text else text


class ProseTestCase(SimpleTestCase):
    def assert_sure(self, expected, **options):
        for text, rule in expected.items():
            with self.subTest(text):
                found = read(text, **options)
                self.assertEqual((shown(found.requires), found.doubts), (rule, ()))

    def assert_asked(self, expected):
        """Each text is kept as a check, and the review offers at least these readings."""
        for text, rules in expected.items():
            with self.subTest(text):
                found = read(text)
                (doubt,) = found.doubts
                self.assertIn({"check": doubt.text}, found.requires)
                self.assertIn(doubt.text, text)
                self.assertLessEqual(set(rules), {shown(reading) for reading in doubt.readings})

    def assert_likeliest(self, expected, **options):
        """Each text is asked, and plans follow this reading until then."""
        for text, rule in expected.items():
            with self.subTest(text):
                found = read(text, **options)
                self.assertEqual((shown(found.requires), len(found.doubts)), (rule, 1))


class ListTests(ProseTestCase):
    def test_a_comma_before_several_ors_is_asked_even_between_known_alternatives(self):
        self.assert_likeliest(
            {
                "BOT 110, BOT 150 or BOT 270 or GEO 110": "BOT 110 & (BOT 150 | BOT 270 | GEO 110)",
                "BOT 110, GEO 110 or BOT 150": "BOT 110 | GEO 110 | BOT 150",
            },
            usual="BOT 110 or BOT 150 or BOT 270 or GEO 110",
        )

    def test_a_slip_of_punctuation_is_asked_with_the_obvious_reading_first(self):
        self.assert_likeliest(
            {
                "BOT 110 OR (BOT 150 AND GEO 110": "BOT 110 | (BOT 150 & GEO 110)",
                "Any of BOT 110, 150; 230, 270, or 340": "BOT 110 | BOT 150 | BOT 230 | BOT 270 | BOT 340",
                "Either BOT 110 and GEO 110": "BOT 110 & GEO 110",
            }
        )

    def test_rarer_words_open_a_choice_of_one(self):
        openers = ("Any", "One or two of", "1-2 of", "One optional module from")
        self.assert_sure({f"{words} BOT 110, BOT 150": "BOT 110 | BOT 150" for words in openers})
        self.assert_sure(
            {
                "Either (BOT 110, BOT 150) and GEO 110": "(BOT 110 | BOT 150) & GEO 110",
                "GEO 110 and only one of BOT 110, BOT 150": "GEO 110 & (BOT 110 | BOT 150)",
                "Only one of BOT 400, BOT 150": "",
            }
        )

    def test_signs_and_marks_beside_a_code_are_asked(self):
        self.assert_likeliest(
            {"!BOT 110": "", "BOT 110 & !GEO 110": "BOT 110", "BOT 110 (c)": "BOT 110", "BOT 110 [not]": ""}
        )
        self.assert_sure({"BOT 110! GEO 110!": "BOT 110 & GEO 110", "BOT 110 (Plant Life)": "BOT 110"})
        self.assertEqual(read("BOT 110 (DN)").requires, ("BOT 110", {"check": "BOT 110 (DN)"}))

    def test_abbreviations_and_ordinals_end_no_sentence(self):
        self.assert_sure({"BOT 110 o. GEO 110": "BOT 110 | GEO 110", "BOT 110 u. 150": "BOT 110 & BOT 150"})
        self.assert_likeliest({"BOT 110, ggf. GEO 110": "BOT 110", "BOT 110 O GEO 110": "BOT 110 & GEO 110"})
        for text in ("ab dem 3. Fachsemester", "die sog. Orientierungsprüfung"):
            self.assertEqual(read(text).requires, ({"check": text},))

    def test_punctuation_says_what_belongs_together(self):
        self.assert_sure(
            {
                "Prerequsite: bot110": "BOT 110",
                "BOT 110, BOT 150, and GEO 110": "BOT 110 & BOT 150 & GEO 110",
                "BOT 110, BOT 150, or GEO 110": "BOT 110 | BOT 150 | GEO 110",
                "BOT 110 or BOT 150; GEO 110": "(BOT 110 | BOT 150) & GEO 110",
                "BOT 110, or BOT 150 and GEO 110": "BOT 110 | (BOT 150 & GEO 110)",
                "[BOT 110, BOT 150 or BOT 270] AND GEO 110": "(BOT 110 | BOT 150 | BOT 270) & GEO 110",
                "BOT 110 (or BOT 150), GEO 110": "(BOT 110 | BOT 150) & GEO 110",
                "BOT 110 and BOT 110L or GEO 110": "(BOT 110 & BOT 110L) | GEO 110",
                "BOT 230 Mosses and Ferns or GEO 110": "BOT 230 | GEO 110",
            }
        )

    def test_words_open_a_list(self):
        self.assert_sure(
            {
                "One of BOT 110, 150 and one of GEO 110, 270": "(BOT 110 | BOT 150) & (GEO 110 | GEO 270)",
                "2 of BOT 110, BOT 150, BOT 270": "2(BOT 110 | BOT 150 | BOT 270)",
                "Either (a) BOT 110 or (b) all of GEO 110, GEO 270": "BOT 110 | (GEO 110 & GEO 270)",
                "One of: (a) BOT 110 and BOT 150, (b) GEO 110": "(BOT 110 & BOT 150) | GEO 110",
                "All of (a) one of BOT 110, BOT 150 (b) GEO 110": "(BOT 110 | BOT 150) & GEO 110",
                "One of:\n- BOT 110\n- BOT 150": "BOT 110 | BOT 150",
                "One of (BOT 110 and 150), GEO 110": "(BOT 110 & BOT 150) | GEO 110",
                "One of (BOT 110, 150) or (GEO 110, 270)": "(BOT 110 & BOT 150) | (GEO 110 & GEO 270)",
                "A course from BOT 110, BOT 150": "BOT 110 | BOT 150",
                "Ein Modul aus BOT 110, BOT 150": "BOT 110 | BOT 150",
                "Entweder BOT 110 oder BOT 150 bestanden": "BOT 110 | BOT 150",
            }
        )

    def test_a_list_ends_where_something_is_added_to_it(self):
        self.assert_sure(
            {
                "3 credit points from (BOT 110 or BOT 150) and GEO 110": "(BOT 110 | BOT 150) & GEO 110",
                "One of BOT 110, BOT 150 plus GEO 110": "(BOT 110 | BOT 150) & GEO 110",
                "Two of BOT 110, 150, 270, including BOT 110": "2(BOT 110 | BOT 150 | BOT 270) & BOT 110",
                "One of BOT 110, BOT 150 and BOT 270": "BOT 110 | BOT 150 | BOT 270",
            }
        )
        self.assert_asked({"One of BOT 110, BOT 150 and GEO 110": ["(BOT 110 | BOT 150) & GEO 110"]})

    def test_an_unclear_amount_is_asked(self):
        self.assert_asked(
            {
                "2 units in {BOT 110, BOT 150, BOT 270}": ["2(BOT 110 | BOT 150 | BOT 270)"],
                "BOT 110, BOT 150, BOT 270 (any two)": [],
                "Complete 1 of the following\nComplete all of:\nBOT 110\nComplete all of:\nGEO 110": [],
                "BOT 110, BOT 150. Either is sufficient.": [],
            }
        )
        self.assert_sure({"BOT 110 (3), BOT 150 (3)": "BOT 110 & BOT 150"})

    def test_what_can_be_read_in_two_ways_is_asked(self):
        self.assert_asked(
            {
                "BOT 110 and BOT 150 or BOT 270": [
                    "BOT 110 & (BOT 150 | BOT 270)",
                    "(BOT 110 & BOT 150) | BOT 270",
                ],
                "BOT 110, BOT 150, or consent": ["BOT 110 & BOT 150", "BOT 110 | BOT 150"],
                "BOT 110; or BOT 150; BOT 270": [
                    "(BOT 110 | BOT 150) & BOT 270",
                    "BOT 110 | (BOT 150 & BOT 270)",
                ],
                "BOT 110 and 150 (or GEO 110 and 270)": ["(BOT 110 & BOT 150) | (GEO 110 & GEO 270)"],
                "GEO 150/GEO 151": ["GEO 150 & GEO 151", "GEO 150 | GEO 151"],
                '[["BOT 110", "BOT 150"], ["GEO 110"]]': [
                    "(BOT 110 | BOT 150) & GEO 110",
                    "(BOT 110 & BOT 150) | GEO 110",
                ],
                "BOT 110 or, with leave, GEO 110": [],
                "BOT 110 for majors": ["BOT 110", ""],
                "A field course such as BOT 110": ["BOT 110", ""],
                "BOT 110, GEO 110, etc.": ["BOT 110 | GEO 110", ""],
                "BOT 110 and not GEO 110": ["BOT 110"],
            }
        )

    def test_a_slash_is_a_choice_where_the_catalogue_writes_no_or(self):
        self.assertTrue(read("GEO 230/GEO 231").doubts)
        self.assert_sure({"GEO 230/GEO 231": "GEO 230 | GEO 231"}, usual="{}/MATH 110")

    def test_brackets_keep_the_meaning_of_any_rule(self):
        chance = random.Random(3)
        codes = [code for code in NAMES if re.fullmatch(r"(BOT|GEO) \d+0", code)]

        def drawn(among, word):
            if len(among) == 1:
                return among[0]
            cut, other = chance.randrange(1, len(among)), "or" if word == "and" else "and"
            return f"({drawn(among[:cut], other)} {word} {drawn(among[cut:], other)})"

        for _ in range(40):
            text = drawn(chance.sample(codes, chance.randint(2, 6)), chance.choice(("and", "or")))[1:-1]
            self.assert_sure({text: text.replace("and", "&").replace("or", "|")})


class CodeTests(ProseTestCase):
    def test_what_is_left_out_of_a_code_is_filled_in(self):
        self.assert_sure(
            {
                "GEO 110 or 270": "GEO 110 | GEO 270",
                "courses 110, H150, 270": "BOT 110 & BOT H150 & BOT 270",
                "LA ART/GEO/BOT 110": "LA ART 110 | GEO 110 | BOT 110",
                "SC/GEO 110 3.00 or SC/GEO 270 3.00": "GEO 110 | GEO 270",
                "Geology 110 and Mathematics 12A": "GEO 110 & MATH 12A",
                "MATH 12A-B-C": "MATH 12A & MATH 12B & MATH 12C",
                "MATH 12A or B": "MATH 12A | MATH 12B",
                "MATH 12A, B or better": "MATH 12A",
                "BOT 110/L": "BOT 110 & BOT 110L",
                "One of GEO 230-340": "GEO 230 | GEO 231 | GEO 270 | GEO 340",
                "GEO 110 and 150 hours of fieldwork": "GEO 110",
            }
        )

    def test_codes_are_found_in_the_catalogues_own_form(self):
        for one, other in (("7.100A", "7.C20"), ("02:140:111", "02:140:220"), ("41-122", "41-150")):
            names = {one: "", other: ""}
            self.assert_sure({f"{one} or {other}": f"{one} | {other}"}, names=names, own=f"{one}9")
        self.assert_sure({"BOT*110 and GEO-110": "BOT 110 & GEO 110"})

    def test_a_number_that_may_be_a_course_is_asked(self):
        self.assert_asked({"Earth Studies 270": [], "GEO (or BOT) 270": [], "GEO 110 or XY 12345": []})

    def test_a_course_that_the_catalogue_lacks_is_known_by_its_shape(self):
        self.assert_sure({"BOT 110 or ZOO 120": "BOT 110 | ZOO 120"})

    def test_titles_name_courses_where_the_catalogue_has_no_codes(self):
        options = {"names": {"7-01": "Optik I", "7-02": "Optik II", "7-03": "Akustik"}, "own": "7-09"}
        expected = {"Optik I und II": "7-01 & 7-02", "Empfohlen: Akustik": ""}
        self.assert_sure(expected, usual="Keine", **options)
        self.assertTrue(read("Akustiek", usual="Keine", **options).doubts)


class PurposeTests(ProseTestCase):
    def test_the_same_term_is_allowed_only_where_the_words_say_so(self):
        self.assert_sure(
            {
                "BOT 110. Co-requisite: GEO 110 or GEO 270": "BOT 110 & (~GEO 110 | ~GEO 270)",
                "BOT 110; credit or concurrent enrolment in GEO 110": "BOT 110 & ~GEO 110",
                "BOT 110 (may be taken concurrently) and GEO 110": "~BOT 110 & GEO 110",
                "BOT 110 and GEO 110. GEO 110 may be taken concurrently.": "BOT 110 & ~GEO 110",
                "BOT 110* and GEO 110. * May be taken concurrently.": "~BOT 110 & GEO 110",
                "BOT 110 or GEO 110 - Must be taken at the same time as this course.": "~BOT 110 | ~GEO 110",
                "BOT 110, Coreq. GEO 110": "BOT 110 & ~GEO 110",
                "Corequisites: BOT 110. GEO 110.": "~BOT 110 & ~GEO 110",
                "Completed or concurrently enrolled in:\nBOT 110\nGEO 110": "~BOT 110 & ~GEO 110",
                "BOT 110 (concurrent enrollment not permitted)": "BOT 110",
                "BOT 110. May not be taken concurrently with GEO 110.": "BOT 110",
            }
        )
        self.assert_asked(
            {
                "BOT 110. May be taken concurrently with GEO 110.": ["", "~GEO 110"],
                "BOT 110 and GEO 110, the latter may be taken concurrently": ["BOT 110 & ~GEO 110"],
                "BOT 110 (concurrent enrollment with permission)": ["BOT 110", "~BOT 110"],
                "Concurrent enrollment in BOT 110 and a grade of C in GEO 110": ["~BOT 110 & GEO 110"],
            }
        )
        self.assertEqual(read("Must be taken with BOT 110L.").together, ("BOT 110L",))

    def test_a_later_course_is_no_prerequisite(self):
        self.assert_likeliest(
            {
                "Must be taken before GEO 110": "",
                "Must be taken prior to GEO 110 or GEO 150": "",
                "BOT 110 must be passed before taking GEO 110": "BOT 110",
                "BOT 400 must be taken as a sequence with either GEO 110 or GEO 150": "",
                "BOT 110 unless you have passed GEO 110": "BOT 110 | GEO 110",
            }
        )
        self.assert_sure({"BOT 110 must be passed prior to BOT 400": "BOT 110"})

    def test_an_exclusion_ends_where_a_demand_begins(self):
        found = read("Not open to students with BOT 110, BOT 150, GEO 110 is required", usual="")
        self.assertEqual((found.excludes, found.requires), (("BOT 110", "BOT 150"), ("GEO 110",)))

    def test_advice_and_remarks_demand_nothing(self):
        self.assert_sure(
            {
                "BOT 110; GEO 110 is recommended": "BOT 110",
                "BOT 110. Recommended corequisite: GEO 110": "BOT 110",
                "BOT 110. Formerly GEO 110.": "BOT 110",
                "BOT 110 or GEO 110. BOT 110 with a grade of B or better": "BOT 110 | GEO 110",
                "None": "",
            }
        )

    def test_advice_takes_no_demand_along(self):
        self.assert_sure(
            {
                "BOT 110 or, preferably, GEO 110": "BOT 110 | GEO 110",
                "BOT 110 (preferred) or GEO 110": "BOT 110 | GEO 110",
                "BOT 110 is essential and GEO 110 is desirable": "BOT 110",
            }
        )
        self.assert_asked(
            {
                "BOT 110 with a B or better recommended": ["BOT 110"],
                "BOT 110 and ideally BOT 150, and GEO 110": ["BOT 110 & GEO 110"],
            }
        )

    def test_closed_to_those_without_a_course_is_no_exclusion(self):
        for text in (
            "Students may not enroll unless they have passed BOT 110",
            "Not open to students who have not completed BOT 110",
            "No credit for BOT 400 until BOT 110 is completed",
            "Das Modul kann nicht belegt werden, bevor BOT 110 bestanden ist",
        ):
            self.assert_asked({text: ["BOT 110"]})
            self.assertEqual(read(text, usual="").excludes, ())

    def test_a_description_says_which_course_needs_the_other(self):
        expected = {
            "This course is a prerequisite of GEO 110.": ("", 0),
            "GEO 110 has this course as a prerequisite.": ("", 0),
            "Corequisite for GEO 110.": ("", 0),
            "GEO 110 is a prerequisite for this module.": ("GEO 110", 0),
            "GEO 110 is a corequisite for BOT 400.": ("~GEO 110", 0),
            "Prerequisite for majors: GEO 110": ("", 1),
            "Prior coursework: GEO 110 and GEO 270.": ("", 1),
            "May not be taken without GEO 110.": ("", 1),
            "Take GEO 110 first.": ("GEO 110", 1),
            "Take GEO 110 before this course.": ("GEO 110", 0),
            "Do not take GEO 110 first.": ("", 1),
        }
        for text, rule in expected.items():
            with self.subTest(text):
                found = read(description=f"Trees. {text}")
                self.assertEqual((shown(found.requires), len(found.doubts)), rule)

    def test_conditions_without_a_course_become_rules_or_are_shown(self):
        expected = {
            "Junior standing": [{"term": 5}],
            "36 credits including BOT 110": [{"credits": 36}, "BOT 110"],
            "BOT 110 or consent of the dean": [{"any": ["BOT 110", {"permission": "consent of the dean"}]}],
            "BOT 110 with a grade of C": ["BOT 110", {"check": "BOT 110 with a grade of C"}],
            "BOT 110 with a minimum grade of D- ; GEO 110 (D- or better)": ["BOT 110", "GEO 110"],
            "BOT 110 (D+ or better)": ["BOT 110", {"check": "BOT 110 (D+ or better)"}],
            "BOT 110. A deficient grade in GEO 110 may be removed by taking BOT 400.": ["BOT 110"],
            "Credit in or exemption from BOT 110": ["BOT 110"],
            "A driving licence": [{"check": "A driving licence"}],
        }
        for text, rules in expected.items():
            with self.subTest(text):
                self.assertEqual((list(read(text).requires), read(text).doubts), (rules, ()))

    def test_a_description_gives_only_what_it_demands(self):
        found = read(
            description="Formal gardens, as seen in GEO 340. Same as GEO 270. (Prereq: BOT 110) Lectures. "
            "Credit is not given for both BOT 400 and GEO 150.",
            usual="",
        )
        self.assertEqual(
            (found.requires, found.equivalent, found.excludes), (("BOT 110",), ("GEO 270",), ("GEO 150",))
        )

    def test_the_source_says_what_only_a_columns_heading_said(self):
        self.assertEqual(read("BOT 110", corequisites="GEO 110").source, "BOT 110. Corequisite: GEO 110")
        self.assertEqual(read(corequisites="Coreq: GEO 110").source, "Coreq: GEO 110")

    def test_a_limit_on_credits_excludes_no_course(self):
        found = read(exclusions="Credit is not given for more than 8 hours of BOT 400 and BOT 340", usual="")
        self.assertEqual((found.excludes, [*found.requires[0]]), ((), ["check"]))

    def test_a_bare_list_of_codes_gives_way_to_the_description(self):
        found = read("BOT 110, GEO 110", description="Trees. Prerequisite: BOT 110 or GEO 110.")
        self.assertEqual(shown(found.requires), "BOT 110 | GEO 110")

    def test_like_words_share_their_phrasing(self):
        texts = ("BOT 110 and 150 or 270", "GEO 110 and 150 or 270", "BOT 110 or 150 and 270")
        one, like, other = (read(text).doubts[0].phrasing for text in texts)
        self.assertEqual((one == like, one == other), (True, False))


class LimitTests(ProseTestCase):
    def test_long_and_deep_texts_are_asked_without_a_reading(self):
        for text in ("BOT 110, " * 200, "x" * 4000, "(" * 9 + "BOT 110" + ")" * 9):
            found = read(text)
            self.assertEqual((shown(found.requires), len(found.doubts)), ("", 1))

    def test_a_sign_that_only_looks_like_a_number_is_an_unknown_word(self):
        self.assert_asked({"① of BOT 110, BOT 150": []})

    def test_every_kind_of_word_in_the_tables_is_read_somewhere(self):
        files = [path for path in Path(prose.__file__).parent.iterdir() if path.is_file()]
        used = set(re.findall(r'"(\w+) ?"', "".join(path.read_text("utf-8") for path in files)))
        self.assertEqual(languages.words("requisites").keys() - used, set())


class CatalogueStyleTests(ProseTestCase):
    def test_slashes_part_the_members_of_a_counted_list(self):
        self.assert_sure(
            {
                "must have passed all of BOT 110 / GEO 150": "BOT 110 & GEO 150",
                "all of BOT 110 / GEO 150 AND must have passed GEO 270": "BOT 110 & GEO 150 & GEO 270",
                "1 of BOT 110 / GEO 150 AND must have passed GEO 270": "(BOT 110 | GEO 150) & GEO 270",
                "both BOT 110/GEO 110 and GEO 270": "(BOT 110 | GEO 110) & GEO 270",
            }
        )
        self.assert_likeliest(
            {"2 of BOT 110, GEO 150 / GEO 270 / GEO 340": "2(BOT 110 | GEO 150 | GEO 270 | GEO 340)"}
        )

    def test_a_bare_list_yields_to_the_description(self):
        found = read("BOT 110;GEO 150", description="Moss. Prerequisite: BOT 110 or GEO 150.")
        self.assertEqual(shown(found.requires), "BOT 110 | GEO 150")

    def test_a_subject_goes_on_after_a_count(self):
        self.assert_sure({"GEO 110 and one of 150, 270": "GEO 110 & (GEO 150 | GEO 270)"})

    def test_likelier_readings(self):
        self.assert_likeliest(
            {
                "either GEO 340, or GEO 110 and BOT 150": "GEO 340 | (GEO 110 & BOT 150)",
                "BOT 150, GEO 150 or equivalent": "BOT 150 | GEO 150",
                "BOT 150, GEO 270 or equivalent": "BOT 150 & GEO 270",
            }
        )

    def test_a_level_is_no_course_and_a_letter_may_stand_apart(self):
        self.assert_sure(
            {
                "GEO 110 and one GEO 300-level field course": "GEO 110",
                "1 of GEO 300LVL / GEO 110 / BOT 150": "GEO 110 | BOT 150",
                "MATH 12 A or MATH 12 C": "MATH 12A | MATH 12C",
            },
            names=NAMES | {"GEO 300": ""},
        )

    def test_a_campus_may_be_left_out_of_the_subject(self):
        names = {"GEO_N 110": "", "GEO_N 150": ""}
        self.assert_sure({"GEO 110 or GEO_N 150": "GEO_N 110 | GEO_N 150"}, names=names, own="GEO_N 400")

    def test_a_code_of_the_catalogue_is_never_split(self):
        names = dict.fromkeys(("BOT 110A/B", "BOT 150F/G", "GEO 110/111", "GEO 230A", "GEO 230B"), "")
        self.assert_sure(
            {
                "BOT 110A/B and BOT150 F/G": "BOT 110A/B & BOT 150F/G",
                "BOT 110A/B or 150F/G": "BOT 110A/B | BOT 150F/G",
                "GEO 110/111 and BOT 270A/B": "GEO 110/111 & BOT 270A/B",
            },
            names=names,
        )
        self.assertIn("GEO 230B", shown(read("GEO 230A/B", names=names).requires))

    def test_a_code_may_be_cited_without_its_term(self):
        names = {"BOT110H1F": "Moss", "BOT110H1S": "Moss", "GEO150H1F": "Ice", "GEO270Y1Y": "Rock"}
        options = {"names": names, "own": "BOT400H1S", "usual": ""}
        self.assert_sure(
            {
                "BOT110H1, GEO150H1": "(BOT110H1F | BOT110H1S) & GEO150H1F",
                "BOT110H1 or GEO270Y1": "BOT110H1F | BOT110H1S | GEO270Y1Y",
                "BOT110H1S": "BOT110H1S",
            },
            **options,
        )
        self.assertEqual(read(exclusions="BOT110H1", **options).excludes, ("BOT110H1F", "BOT110H1S"))

    def test_a_series_or_a_laboratory_is_no_term(self):
        self.assert_sure(
            {"BOT 110": "BOT 110"}, names={"BOT 110A": "Moss", "BOT 110B": "Fern"}, own="BOT 400A"
        )
        self.assert_sure({"BOT 110": "BOT 110"}, names={"BOT 110L": "Moss", "BOT 150": "Fern"})

    def test_a_second_subject_in_brackets(self):
        self.assert_sure({"Ask at the GEO office (555-0100)": ""})
        self.assert_sure({"BOT (ZOO) 110 and ZOO (or GEO) 150": "BOT 110 & GEO 150"})
        self.assert_asked(
            {"BOT (GEO) 110": [], "GEO (ZOO) 111 or BOT 150": [], "Majors with GEO (see a tutor) 111": []}
        )

    def test_the_own_subject_is_left_out_after_words_for_passing(self):
        self.assert_sure(
            {
                "credit or concurrent enrollment in 110": "~BOT 110",
                "C or better in 110 or 150": "BOT 110 | BOT 150",
            }
        )
        self.assert_asked({"concurrent enrollment in 111": []})
        self.assert_sure({"Enrolled in 725 Forestry": ""})

    def test_unknown_words_do_not_end_a_choice_unasked(self):
        others = ("an old course", "the former GEO 231", "one of the field trips", "3 credits of gardening")
        self.assert_likeliest(
            {
                f"One of BOT 110, {words}, , GEO 110, GEO 150": "BOT 110 | GEO 110 | GEO 150"
                for words in others
            }
            | {
                "One of BOT 110 or 150, junior standing, GEO 150": "(BOT 110 | BOT 150) & GEO 150",
                "Any BOT 110/GEO 110 and GEO 150": "(BOT 110 | GEO 110) & GEO 150",
            }
        )

    def test_consent_is_no_member_of_a_counted_list(self):
        self.assert_sure({"Two of BOT 110, BOT 150 or GEO 110, or consent": "2(BOT 110 | BOT 150 | GEO 110)"})

    def test_what_one_text_demands_and_another_recommends_is_asked(self):
        advice = "Prerequisites: BOT 110; GEO 110 and GEO 150 or GEO 270 recommended."
        self.assert_sure(
            {"": "BOT 110", "BOT 150 or GEO 110": "(BOT 150 | GEO 110) & BOT 110"}, description=advice
        )
        (doubt,) = read("BOT 110 and (GEO 150 or GEO 270)", description=advice).doubts
        self.assertEqual(list(map(shown, doubt.readings)), ["BOT 110 & (GEO 150 | GEO 270)", "BOT 110"])

    def test_codes_without_digits(self):
        names = dict.fromkeys(("DBS", "INF-ALG", "MA1"), "")
        self.assert_sure({"MA1 und (DBS oder INF-ALG)": "MA1 & (DBS | INF-ALG)"}, names=names, own="NETZ")

    def test_modules_that_are_numbered_from_one(self):
        names = {
            "1": "Optik",
            "2": "Zeichnen 1 (BA-Z1)",
            "3": "Recht für Planer*innen 2",
            "4": "Statik 1 - Balken",
        }
        self.assert_sure(
            {
                'Formale Teilnahmevoraussetzung: Bestandenes Testat "Zeichnen 1"': "2",
                '"Recht für Planer*innen 2" und "Statik 1"': "3 & 4",
                "Module 1 und 3": "1 & 3",
                "1, 4": "1 & 4",
                "Mindestens 3 LP": "",
            },
            names=names,
            own="9",
            usual="Optik",
        )
