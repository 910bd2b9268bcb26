"""One small case for each thing that an advisor would strike out."""

from dataclasses import replace

from django.test import SimpleTestCase

from studyplanner.curriculum.explain import candidates, reasons, slot_title, tracks
from studyplanner.curriculum.formats import usage_from_data
from studyplanner.curriculum.search import propose
from tests.curriculum.search.requests import advice, request_of

FREE = {"name": "Free electives", "courses": ["*"], "free": True}


def typical(courses, student=None, usage=None, goal="typical", **keys):
    request = request_of(courses, student, goal=goal, **keys)
    return replace(request, usage=usage_from_data({"usage": usage or {}}, request.programme))


def terms_of(request):
    return {code: term for term, codes in enumerate(propose(request).schedule, 1) for code in codes}


def plain(count):
    return {f"X{chr(65 + number)}": {} for number in range(count)}


def electives(courses, student=None, wanted=1, **keys):
    """The electives planned beside two compulsory courses of computer science."""
    areas = [{"name": "Core", "courses": ["CS101", "CS201"], "all": True}, FREE]
    request = typical(
        {"CS101": {}, "CS201": {}, **courses},
        student,
        requirements=areas,
        total_credits=12 + 6 * wanted,
        **keys,
    )
    return set(terms_of(request)) - {"CS101", "CS201"}


class PaceTests(SimpleTestCase):
    def loads(self, student=None, **keys):
        plan = propose(typical(plain(12), student, standard_terms=4, **keys))
        return [term.credits for term in plan.terms], plan.fewest_terms

    def test_a_new_student_gets_the_standard_terms_at_an_even_load(self):
        self.assertEqual(self.loads(), ([18] * 4, 3))

    def test_a_student_who_is_ahead_is_not_stretched(self):
        self.assertEqual(self.loads({"passed": list(plain(6)), "term_number": 2}), ([18, 18], 2))

    def test_a_student_who_is_a_little_behind_finishes_on_time(self):
        self.assertEqual(self.loads({"passed": list(plain(4)), "term_number": 3}), ([24, 24], 2))

    def test_a_student_who_cannot_finish_on_time_is_not_put_at_the_cap(self):
        self.assertEqual(self.loads({"passed": list(plain(3)), "term_number": 4}), ([18] * 3, 2))

    def test_a_deadline_and_a_minimum_load_outrank_the_usual_pace(self):
        self.assertEqual(self.loads({"max_terms": 3})[0], [24] * 3)
        self.assertEqual(self.loads({"min_credits": 24})[0], [24] * 3)

    def test_an_uneven_official_plan_is_kept(self):
        official = {
            code: {"usual_term": term} for code, term in zip(plain(6), [1, 1, 1, 1, 2, 3], strict=True)
        }
        self.assertEqual(
            terms_of(typical(official)), {code: own["usual_term"] for code, own in official.items()}
        )

    def test_only_a_plan_that_is_also_the_shortest_says_so(self):
        self.assertEqual(propose(typical(plain(12), standard_terms=4)).proved, ("pace", "oddness", "drift"))
        self.assertIn("terms", propose(typical(plain(10), standard_terms=2)).proved)


class OrderTests(SimpleTestCase):
    def order(self, courses, student=None, **keys):
        terms = terms_of(typical(courses, student, max_credits=6, **keys))
        return sorted(terms, key=terms.get)

    def test_levels_are_read_from_the_numbering_under_every_goal(self):
        for goal in ("typical", "recommended", "balanced"):
            courses = {"CS 401": {}, "MA 102": {}, "CS 301": {}, "CS 220": {}}
            self.assertEqual(self.order(courses, goal=goal), ["MA 102", "CS 220", "CS 301", "CS 401"])

    def test_the_best_source_wins(self):
        courses = {"CS101": {"level": 3}, "CS201": {"level": 1}, "CS301": {"level": 2}}
        self.assertEqual(self.order(courses), ["CS201", "CS301", "CS101"])
        usage = {"CS101": {"term": 2}, "CS201": {"term": 3}, "CS301": {"term": 1}}
        self.assertEqual(self.order(courses, usage=usage), ["CS301", "CS101", "CS201"])
        official = {code: own | {"usual_term": term} for term, (code, own) in enumerate(courses.items(), 1)}
        self.assertEqual(self.order(official, usage=usage), ["CS101", "CS201", "CS301"])

    def test_a_thesis_comes_last_and_foundations_first(self):
        names = ["Bachelor-Arbeit", "Platform Security", "Studienarbeit", "Cyber Security Foundations"]
        for goal in ("typical", "recommended"):
            order = self.order({name: {} for name in names}, goal=goal)
            self.assertEqual(order, [names[3], names[1], names[2], names[0]])

    def test_a_first_year_number_outranks_the_word_capstone(self):
        courses = {"EN 110": {"name": "Writing Capstone"}, "EN 210": {}, "EN 310": {}, "EN 410": {}}
        self.assertEqual(self.order(courses), list(courses))

    def test_the_parts_of_a_series_keep_their_order(self):
        order = self.order({"Optics III": {}, "Optics I": {}, "Optics II": {}})
        self.assertEqual(order, ["Optics I", "Optics II", "Optics III"])

    def test_a_course_comes_soon_after_what_it_builds_on(self):
        terms = terms_of(typical({**plain(10), "B": {"requires": "A"}, "A": {}}, standard_terms=6))
        self.assertIn(terms["B"] - terms["A"], (1, 2))

    def test_long_chains_start_first_and_placeholders_fill_what_is_left(self):
        for chained in (
            ["Math 111L", "Math 112L", "Math 212", "Math 353"],
            ["Wood", "Iron", "Glass", "Clay"],
        ):
            for placeholder in ("Free Elective", "Humanities", "Depth"):
                chain = {
                    f"c{at}": {"name": name, "requires": f"c{at - 1}"} for at, name in enumerate(chained)
                }
                chain["c0"].pop("requires")
                places = {code: {"name": placeholder} for code in plain(12)}
                terms = terms_of(typical(places | chain, standard_terms=8))
                with self.subTest(chained=chained, placeholder=placeholder):
                    self.assertEqual(terms["c0"], 1)
                    self.assertLessEqual(terms["c1"], 3)
                    self.assertLessEqual(terms["c3"], 6 if placeholder == "Free Elective" else 8)
                    self.assertGreaterEqual(len({terms[code] for code in places}), 7)

    def test_numbered_placeholders_keep_their_order_and_electives_follow_general_education(self):
        names = ["Elective 2", "GE 1", "Elective 1", "GE 2"]
        order = self.order({name: {} for name in names})
        self.assertEqual((order[0], order[-1]), ("GE 1", "Elective 2"))

    def test_names_without_a_number_among_numbered_courses_are_no_chain(self):
        order = self.order({name: {} for name in ["UD Depth 1", "UD Depth 2", "CS 110", "CS 210", "CS 220"]})
        self.assertEqual(order, ["CS 110", "CS 210", "CS 220", "UD Depth 1", "UD Depth 2"])

    def test_a_failed_course_comes_again_at_the_next_chance(self):
        courses = {**plain(5), "LATE": {"usual_term": 3}, "SUMMER": {"offered": ["summer"], "usual_term": 4}}
        request = typical(courses, {"failed": ["LATE", "SUMMER"]}, standard_terms=4)
        self.assertEqual([terms_of(request)[code] for code in ("LATE", "SUMMER")], [1, 2])
        before = (("XA", "XB"), ("XC", "XD"), ("XE",), ())
        self.assertIn("LATE", propose(request, near=before).schedule[0])

    def test_room_is_left_to_retake_what_is_often_failed_and_blocks_others(self):
        courses = {"A": {}, "B": {}, "A2": {"requires": "A"}, "B2": {"requires": "B"}}
        for hard, easy in ("AB", "BA"):
            request = typical(courses, max_credits=6)
            rates = {hard: {"pass_rate": {"rate": 0.4}}, easy: {"pass_rate": {"rate": 0.95}}}
            terms = terms_of(replace(request, usage=usage_from_data({"courses": rates}, request.programme)))
            self.assertLess(terms[hard], terms[easy])

    def test_advice_outweighs_a_guess(self):
        order = self.order({"CS101": {}, "CS201": {}}, defaults=[advice("CS101", "passed:CS201", 1, 5)])
        self.assertEqual(order, ["CS201", "CS101"])


class ElectiveTests(SimpleTestCase):
    def test_nothing_advanced_or_special_from_another_subject(self):
        odd = {"MED401": {}, "ARC150": {"name": "Honours Thesis"}, "LAW120": {"name": "Work Placement"}}
        for goal in ("typical", "recommended"):
            self.assertEqual(
                electives({**odd, "PHI101": {}, "CS310": {}}, wanted=2, goal=goal), {"PHI101", "CS310"}
            )

    def test_unless_it_is_asked_for_or_unavoidable(self):
        self.assertEqual(electives({"MED401": {}, "PHI101": {}}, {"wanted": ["MED401"]}), {"MED401"})
        self.assertEqual(electives({"MED401": {}}), {"MED401"})

    def test_what_the_catalogue_or_the_log_states_outranks_a_word_in_a_name(self):
        for name in ("Clinical Psychology", "The Placement of Art", "Honours and Titles", "Senior Citizens"):
            for goal in ("typical", "recommended"):
                with self.subTest(name, goal=goal):
                    rare = {"PHI101": {"popularity": 4}}
                    popular = {"PSY101": {"name": name, "popularity": 120}, "ART101": {"popularity": 900}}
                    self.assertEqual(electives(popular | rare, wanted=2, goal=goal), set(popular))
                    usage = {"PSY101": {"take_up": 0.12}, "PHI101": {"take_up": 0.02}}
                    courses = {"PSY101": {"name": name}, "PHI101": {}}
                    self.assertEqual(electives(courses, usage=usage, goal=goal), {"PSY101"})
                    courses = {"PSY101": {"name": name, "level": 1}, "PHI201": {}}
                    self.assertEqual(electives(courses, goal=goal), {"PSY101"})

    def test_the_more_popular_of_only_two_options_wins(self):
        for popular, rare in ("AB", "BA"):
            courses = {"CORE": {}, "A": {}, "B": {}}
            courses |= {popular: {"name": "Clinical Psychology", "popularity": 400}, rare: {"popularity": 4}}
            areas = [
                {"name": "Core", "courses": ["CORE"], "all": True},
                {"name": "Option", "courses": ["A", "B"], "min_courses": 1},
            ]
            self.assertEqual(set(terms_of(typical(courses, requirements=areas))), {"CORE", popular})

    def test_a_placement_that_few_take_is_still_left_out(self):
        courses = {"LAW120": {"name": "Work Placement", "popularity": 5}, "PHI101": {"popularity": 4}}
        others = {f"MED40{n}": {"popularity": 100} for n in range(3)}
        self.assertEqual(electives(courses | others), {"PHI101"})

    def test_stated_subjects_replace_those_told_from_the_areas(self):
        self.assertEqual(electives({"CS310": {}, "MED401": {}}, subjects=["MED*"]), {"MED401"})

    def test_interests_come_first_then_the_log_then_popularity(self):
        courses = {
            "CS310": {"popularity": 500},
            "CS320": {"popularity": 5},
            "CS330": {"description": "Attacks and SECURE design", "popularity": 5},
            "CS340": {"name": "Insecurity", "popularity": 5},
            "PHI101": {},
        }
        usage = {"CS320": {"take_up": 0.4}, "CS310": {"take_up": 0.1}}
        for goal in ("typical", "recommended"):
            self.assertEqual(electives(courses, goal=goal), {"CS310"})
            self.assertEqual(electives(courses, usage=usage, goal=goal), {"CS320"})
            self.assertEqual(electives(courses, {"interests": ["secur"]}, usage=usage, goal=goal), {"CS330"})
        both = electives(
            {**courses, "CS350": {"name": "Security"}}, {"interests": ["secur", "PHI*"]}, wanted=2
        )
        self.assertIn("PHI101", both)

    def test_an_interest_in_another_subject_leaves_room_for_other_electives(self):
        courses = {f"{subject}1{n}0": {} for subject in ("MUS", "PHI") for n in range(6)}
        chosen = electives(courses, {"interests": ["MUS*"]}, wanted=6)
        self.assertEqual(sum(code.startswith("MUS") for code in chosen), 4)

    def test_students_with_a_like_record_say_what_comes_next(self):
        courses = {"CS310": {}, "CS320": {}, "CS330": {}}
        usage = {"CS320": {"take_up": 0.2, "after": {"CS310": 0.7}}, "CS330": {"take_up": 0.4}}
        self.assertEqual(electives(courses, {"passed": ["CS310"]}, wanted=2, usage=usage), {"CS320"})

    def test_a_course_that_stopped_running_is_left_out(self):
        courses = {"CS310": {"popularity": 900}, "PHI101": {}}
        self.assertEqual(electives(courses, usage={"CS310": {"years_idle": 2}}), {"PHI101"})

    def test_a_course_is_never_worse_off_for_its_advice(self):
        for advised in ("CS310", "CS320"):
            unmet = [advice(advised, "load", -1, 500, target=0)]
            self.assertEqual(electives({"CS310": {}, "CS320": {}}, defaults=unmet), {advised})

    def test_one_thing_is_not_taken_twice_under_two_codes(self):
        twins = {code: {"name": "Acting", "popularity": 90} for code in ("ART101", "DRA101")}
        self.assertIn("PHI101", electives({**twins, "PHI101": {"popularity": 20}}, wanted=2))

    def test_a_large_catalogue_gets_likely_electives_too(self):
        courses = {
            f"{subject}{level}{n:02}": {}
            for subject in ("MED", "LAW")
            for level in "34"
            for n in range(0, 90, 2)
        }
        for goal in ("typical", "recommended"):
            self.assertEqual(
                electives({**courses, "ZOO101": {}, "CS390": {}}, wanted=2, goal=goal), {"ZOO101", "CS390"}
            )


class WholeDegreeTests(SimpleTestCase):
    """A degree of eight terms with three courses each, on a catalogue whose numbers tell no level."""

    HUMANITIES = {f"21.{n}": {"popularity": n} for n in range(10, 30)}
    SCIENCE = {f"8.0{n}": {} for n in range(1, 5)}
    FREE = {f"4.{n}": {"popularity": 90} for n in range(10, 20)}

    def terms(self, major, others=(), student=None, **keys):
        areas = [
            {"name": "Major", "courses": list(major), "all": True},
            {"name": "Science", "courses": list(self.SCIENCE), "all": True, "shared": True},
            {"name": "Humanities", "courses": list(self.HUMANITIES), "min_courses": 8, "shared": True},
            FREE,
        ]
        courses = major | self.SCIENCE | self.HUMANITIES | self.FREE | dict(others)
        keys |= {"requirements": areas, "total_credits": 144, "standard_terms": 8}
        return terms_of(typical(courses, student, **keys))

    def test_a_design_project_or_a_graduation_portfolio_comes_last(self):
        for name in ("Reactor Design Project", "Graduation Portfolio"):
            major = {f"7.{n}": {"requires": "7.12"} for n in range(13, 19)}
            self.assertEqual(self.terms(major | {"7.11": {"name": name}, "7.12": {}})["7.11"], 8)

    def test_an_elective_that_the_core_needs_does_not_hold_it_up(self):
        major = {f"7.{n}": {"requires": "7.11"} for n in range(13, 19)}
        major |= {"7.11": {}, "7.12": {"requires": "7.90"}}
        self.assertLessEqual(self.terms(major, {"7.90": {}})["7.12"], 3)

    def test_a_course_of_an_optional_term_is_left_a_second_chance(self):
        major = {f"7.{n}": {"requires": "7.11"} for n in range(12, 18)}
        major |= {"7.11": {}, "7.18": {"requires": "7.17", "offered": ["january"]}}
        calendar = {"seasons": ["winter", "january", "summer"], "optional_seasons": {"january": 6}}
        terms = self.terms(major, student={"extra_seasons": ["january"]}, **calendar)
        self.assertEqual((terms["7.18"], max(terms.values())), (8, 12))

    def test_a_wide_area_is_spread_over_the_degree_and_so_is_the_major(self):
        major = {f"7.{n}": {} for n in range(11, 19)}
        terms = self.terms(major)
        self.assertEqual(sorted(terms[code] for code in terms.keys() & self.HUMANITIES), [*range(1, 9)])
        self.assertGreaterEqual(len({terms[code] for code in major}), 6)

    def test_the_parts_of_one_subject_stay_together(self):
        major = {f"7.{n}": {} for n in range(12, 17)}
        major["7.11"] = {"name": "Unified Biology: Cells", "offered": ["winter"]}
        major["7.19"] = {"name": "Unified Biology: Organs", "offered": ["summer"]}
        major |= {"7.10": {"name": "Kinetics I"}, "7.18": {"name": "Kinetics II", "requires": "7.10"}}
        terms = self.terms(major)
        self.assertEqual((abs(terms["7.19"] - terms["7.11"]), terms["7.18"] - terms["7.10"]), (1, 1))

    def test_one_subject_is_taken_once_though_a_prerequisite_offers_both(self):
        courses = {
            "CS101": {},
            "CS120": {"name": "Discrete Mathematics and Proof for Computing", "requires": "CS101"},
            "CS121": {"name": "Mathematics for Computing", "requires": "CS101", "popularity": 250},
            "CS130": {"name": "Probability", "popularity": 30},
            "CS201": {"requires": {"any": ["CS121", {"all": ["CS120", "CS130"]}]}},
        }
        areas = [{"name": "Core", "courses": ["CS101", "CS120", "CS201"], "all": True}, FREE]
        planned = terms_of(typical(courses, requirements=areas, total_credits=24))
        self.assertEqual(set(planned), {"CS101", "CS120", "CS130", "CS201"})


class OpenChoiceTests(SimpleTestCase):
    COURSES = {
        "CS101": {},
        "CS310": {"name": "Graphics"},
        "CS320": {"name": "Security"},
        "CS330": {"requires": "CS320"},
    }
    AREAS = [
        {"name": "Core", "courses": ["CS101"], "all": True},
        {"name": "Elective", "courses": ["CS3*"], "min_credits": 6},
    ]
    TRACKS = [
        {
            "name": "Track",
            "choose": 1,
            "parts": [
                {"name": name, "courses": [code], "all": True}
                for name, code in (("Images", "CS310"), ("Safety", "CS320"))
            ],
        }
    ]

    def plan(self, student=None, areas=AREAS, **keys):
        request = typical(self.COURSES, student, requirements=areas, **keys)
        return request, propose(request)

    def test_a_choice_that_nothing_decides_is_a_slot_with_audited_candidates(self):
        request, plan = self.plan(usage={"CS310": {"take_up": 0.4}, "CS320": {"take_up": 0.38}})
        [term] = plan.terms
        self.assertEqual((term.courses, term.open), (("CS101", "CS310"), ("CS310",)))
        self.assertEqual(slot_title(request.programme, plan, "CS310"), "Elective, 6 credits")
        found = [(one.course, one.reason) for one in candidates(request, plan, "CS310", 1)]
        self.assertEqual(
            found, [("CS310", "Taken by 40% of your programme"), ("CS320", "Taken by 38% of your programme")]
        )
        self.assertEqual(
            [one.course for one in candidates(request, plan, "CS310", 1, search="sec")], ["CS320"]
        )

    def test_popularity_across_the_university_decides_no_choice(self):
        courses = {"BIO101": {}, "MEC205": {"popularity": 400}, "PHY244": {"popularity": 20}, "CHE213": {}}
        options = list(courses)[1:]
        as_list = {"name": "Heat", "courses": options, "min_courses": 1}
        parts = [{"name": code, "courses": [code], "all": True} for code in options]
        as_parts = {"name": "Science", "parts": [{"name": "Heat", "choose": 1, "parts": parts}]}
        for area in (as_list, as_parts):
            with self.subTest(area["name"]):
                core = {"name": "Core", "courses": ["BIO101"], "all": True}
                request = typical(courses, requirements=[core, area])
                plan = propose(request)
                self.assertEqual(plan.terms[0].open, ("MEC205",))
                self.assertEqual(slot_title(request.programme, plan, "MEC205"), "Heat, 6 credits")
                self.assertEqual([one.course for one in candidates(request, plan, "MEC205", 1)], options)

    def test_a_small_course_that_only_makes_up_the_total_is_a_slot(self):
        courses = {"CS101": {}, "CS201": {}, "LAW101": {"credits": 3}, "ART101": {}}
        areas = [{"name": "Core", "courses": ["CS*"], "all": True}, FREE]
        [term] = propose(typical(courses, requirements=areas, total_credits=15)).terms
        self.assertEqual(term.open, ("LAW101",))

    def test_courses_beyond_what_a_list_needs_are_slots_though_the_plan_has_all_of_it(self):
        courses = {code: {} for code in ("CS101", "CS110", "CS120", "CS130", "ART301")}
        areas = [
            {"name": "Core", "courses": ["CS101"], "all": True},
            {"name": "List", "courses": ["CS110", "CS120", "CS130"], "min_courses": 1},
            FREE,
        ]
        request = typical(courses, requirements=areas, total_credits=24)
        plan = propose(request)
        titles = [slot_title(request.programme, plan, code) for term in plan.terms for code in term.open]
        self.assertCountEqual(titles, ["List, 6 credits", *["Free electives, 6 credits"] * 2])

    def test_a_rival_of_another_term_or_size_opens_a_choice_unless_a_rule_needs_the_course(self):
        core = {"CS101": {"offered": ["winter"]}, "CS102": {"offered": ["summer"]}}
        areas = [
            {"name": "Core", "courses": list(core), "all": True},
            {"name": "List", "courses": ["CS110", "CS120"], "min_courses": 1},
        ]
        for rival in ({"offered": ["summer"]}, {"offered": ["winter"], "credits": 9}):
            for requires, slots in (({}, ["CS110"]), ({"requires": "CS110"}, [])):
                courses = core | {"CS110": {"offered": ["winter"], "popularity": 30}}
                courses |= {"CS120": {"popularity": 20, **rival}, "CS102": core["CS102"] | requires}
                request = typical(courses, requirements=areas, max_credits=12)
                with self.subTest(rival=rival, requires=requires):
                    plan = propose(request)
                    self.assertEqual([code for term in plan.terms for code in term.open], slots)

    def test_a_wish_or_an_interest_decides(self):
        for student in ({"wanted": ["CS310"]}, {"interests": ["graph"]}):
            self.assertEqual(self.plan(student)[1].terms[0].open, ())

    def test_a_specialisation_is_asked_for_unless_something_decides_it(self):
        request, plan = self.plan(areas=self.TRACKS)
        self.assertEqual((plan.open_choices, plan.terms[0].open), (("Track",), plan.terms[0].courses))
        side_by_side = [(one.title, one.plan.schedule) for one in tracks(request, plan, "Track")]
        self.assertEqual(side_by_side, [("Images", (("CS310",),)), ("Safety", (("CS320",),))])
        for student in ({"interests": ["safety"]}, {"specialisation": ["Safety"]}, {"wanted": ["CS320"]}):
            plan = self.plan(student, self.TRACKS)[1]
            self.assertEqual((plan.open_choices, plan.schedule), ((), (("CS320",),)))

    def test_every_reason_says_which_source_placed_the_course(self):
        courses = {
            "A101": {"usual_term": 1},
            "B101": {},
            "C201": {"level": 1},
            "D201": {},
            "Thesis": {},
            "Z": {},
        }
        request = typical(courses, usage={"B101": {"term": 1}})
        found = {reason.course: reason for reason in reasons(request, propose(request))}
        sources = [found[code].source for code in courses]
        self.assertEqual(sources, ["official", "log", "level", "numbering", "name", "none"])
        self.assertEqual(found["B101"].placed, "Earlier students usually took it in term 1")
