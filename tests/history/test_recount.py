"""Every figure that the insight pages print, counted again from the log's rows."""

import math
import re
from collections import Counter
from functools import cache
from itertools import product
from statistics import fmean, median, median_low
from unittest import mock

import networkx as nx
import pandas as pd
from lxml import html

import mining
from mining.calibration import calibrate
from mining.chance import PassChance, Place
from mining.forecasts import groups
from mining.outlook import TermsLeftTable
from studyplanner.catalog.store import regulations
from studyplanner.history import services
from studyplanner.history.mining_runs.findings import mining_catalogue
from tests.catalog.factories import make_programme
from tests.history import recount
from tests.history.recount import CAP, CREDITS, DUE, NEEDS, NOW, OFFICIAL, RETIRED, TERMS, label
from tests.history.samples import AdminTest, log_file

COURSES = [*OFFICIAL, *RETIRED]
NEVER = 99
EVERYONE = recount.students()
WHOLE = [each for each in EVERYONE if each.whole]
CURVES = "Have not left", "Have finished"
FIRST_TRIES = ("pass",), ("fail", "withdrawn")


def tens(students):
    """0 where it is hidden."""
    count = students if isinstance(students, int) else len(students)
    return 0 if count < 10 else (count + 5) // 10 * 10


def percent(share):
    return f"{round(share, 2):.0%}"


def rate(flags):
    """A share as the pages give it, or only the sign of its bound."""
    if min(sum(flags), len(flags) - sum(flags)) >= 10:
        return percent(fmean(flags))
    return "≥" if fmean(flags) >= 0.5 else "≤"


def text(element):
    return " ".join(element.text_content().split())


def numbers(words):
    return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", words.replace(",", ""))]


def under(page, heading):
    """The smallest block around this heading that holds more than the heading's line."""
    return page.xpath("//*[self::h2 or self::h3][.=$h]/ancestor::*[contains(@class, 'stack')][1]", h=heading)[
        0
    ]


def stats(block):
    return {
        text(pair[0]): text(pair[1]).replace(",", "") for pair in block.xpath(".//dl[@class='stats']/div")
    }


def bars(block):
    return {text(bar[0]): text(bar[1]) for bar in block.xpath(".//ul[contains(@class, 'history-bars')]/li")}


def columns(block):
    labels = [text(each) for each in block.xpath(".//svg//text")][:-1]
    return dict(zip(labels[1::2], labels[::2], strict=True))


def table(block):
    return {text(row[0]): [text(cell) for cell in row[1:]] for row in block.xpath(".//tbody/tr")}


class RecountTests(AdminTest):
    @classmethod
    def setUpTestData(cls):
        super().setUpTestData()
        cls.programme = make_programme(**recount.programme_keys())
        services.add_log(cls.programme, log_file(recount.log_lines(EVERYONE)), "log.csv", simulated=True)
        with (
            mock.patch("mining.pipeline.calibrate", wraps=calibrate) as checked,
            mock.patch.object(groups.outlook, "TermsLeftTable", wraps=TermsLeftTable) as tried,
        ):
            services.mine_history(cls.programme)
        cls.chance_model, cls.outlooks = (
            checked.call_args.args[0],
            [call.args[0] for call in tried.call_args_list],
        )

    def page(self, name, **query):
        return html.fromstring(self.client.get(self.url(name), query).content)

    def assert_largest(self, shown, counted, size):
        """The page lists the largest, and any of those that tie."""
        self.assertEqual(shown, {key: counted[key] for key in shown})
        largest = sorted((figures[0] for figures in counted.values() if figures[0]), reverse=True)[:size]
        self.assertEqual([figures[0] for figures in shown.values()], largest)

    def cohorts(self):
        """By the names that the page gives them, which must cover every year."""
        found = {}
        for name in bars(under(self.page("conformance"), "Fit by entry cohort")):
            first, last = name.split(" – ")
            found[name] = [each for each in WHOLE if first <= label(each.terms[0]) <= last]
        self.assertEqual(sum(map(len, found.values())), len(WHOLE))
        return found

    def test_where_students_struggle(self):
        meanings = {
            "Fail": failed,
            "Withdraw": lambda each, code: "withdrawn" in each.outcomes(code),
            "Repeat": lambda each, code: len(each.outcomes(code)) > 1,
            "Leave": lambda each, code: (
                each.fate == "left"
                and any(row[:2] == (each.terms[-1], code) and row.outcome != "pass" for row in each.rows)
            ),
        }
        page = self.page("insight")
        for heading, applies in meanings.items():
            counted = {
                code: [tens([each for each in takers(code) if applies(each, code)]), tens(takers(code))]
                for code in COURSES
            }
            with self.subTest(heading):
                shown = {code: numbers(figures) for code, figures in bars(under(page, heading)).items()}
                self.assert_largest(shown, counted, 10)

    def test_time_to_degree(self):
        block, fates = under(self.page("insight"), "Time to degree"), Counter(each.fate for each in EVERYONE)
        terms = [len(each.terms) for each in WHOLE if each.fate == "finished"]
        counted = median_low(terms), *(tens(fates[fate]) for fate in ("finished", "enrolled", "left"))
        self.assertEqual(list(map(int, stats(block).values())), list(counted))
        within = []
        for name, shown in columns(block).items():
            low, high = 0 if "≤" in name else numbers(name)[0], NEVER if "≥" in name else numbers(name)[-1]
            within.append(sum(low <= each <= high for each in terms))
            self.assertEqual(int(shown), tens(within[-1]), name)
        self.assertEqual(sum(within), len(terms))

    def test_where_the_enrolled_stand(self):
        enrolled, groups = (
            [each for each in WHOLE if each.fate == "enrolled" and each.completed],
            [[], [], []],
        )
        for each in enrolled:
            lacking = sum(term <= each.completed for term in DUE.values()) - len(each.passed.keys() & DUE)
            behind = max(math.floor(lacking / (len(DUE) / TERMS) + 0.5), each.completed + 1 - TERMS)
            groups[min(2, max(0, behind))].append(each)
        block = under(self.page("insight"), "Where the enrolled students stand")
        self.assertEqual(list(stats(block).values()), [str(tens(group) or "under 10") for group in groups])
        self.assertIn(f"About {tens(enrolled)} students, as of {label(NOW)}.", text(block))
        counted = {}
        for code, due in DUE.items():
            held = [
                each for each in groups[1] + groups[2] if code not in each.passed and due <= each.completed
            ]
            tried = tens([each for each in held if each.tried.get(code, NEVER) <= each.completed])
            counted[code] = [tens(held), tried] if tried else [tens(held)]
        self.assert_largest({code: numbers(shown) for code, shown in bars(block).items()}, counted, 10)

    def test_the_curves_of_cohorts(self):
        page = self.page("insight")
        staying, finishing = (table(page.xpath("//table[caption=$c]", c=c)[0]) for c in CURVES)
        drawn = Counter()
        for name, members in self.cohorts().items():
            size, terms = tens(members), range(1, min(16, NOW + 1 - max(m.terms[0] for m in members)) + 1)
            ends = [(each.fate, each.terms[-1] - each.terms[0] + 1) for each in members]
            left = [sum(fate == "left" and stayed < term for fate, stayed in ends) for term in terms]
            done = [sum(fate == "finished" and stayed <= term for fate, stayed in ends) for term in terms]
            self.assertEqual((staying[name][0], finishing[name][0]), (str(size), str(size)))
            for gone, finished, stays, finishes in zip(
                left, done, staying[name][1:], finishing[name][1:], strict=True
            ):
                if tens(gone):
                    self.assertEqual(stays, f"{1 - tens(gone) / size:.0%}")
                else:
                    self.assertTrue(stays[0] == "≥" and 100 - 100 * gone / len(members) >= numbers(stays)[0])
                if tens(finished):
                    self.assertEqual(finishes, f"{min(tens(finished), size - tens(left[-1])) / size:.0%}")
                else:
                    self.assertTrue(
                        finishes[0] == "≤" and 100 * finished / len(members) <= numbers(finishes)[0]
                    )
            for title, counts in zip(CURVES, (left, done), strict=True):
                drawn[title] += max(0, sum(count >= 10 for count in counts) - 1)
        for title in CURVES:
            self.assertEqual(len(under(page, title).xpath(".//line[@class='line']")), drawn[title])

    def test_the_map_of_all_students(self):
        cards = map_cards(self.page("paths", courses=0, steps=0))
        self.assertEqual(cards.keys(), set(COURSES))
        for code, (term, _students, mark, hard) in cards.items():
            passes = first_passes(code, EVERYONE)
            self.assertEqual((term, hard), (usual_term(code), round(fmean(passes), 2) < 0.7), code)
            self.assertTrue(mark.startswith(rate(passes)), (code, mark))

    def test_the_map_under_each_filter(self):
        cohorts, offered = {"": EVERYONE} | dict(enumerate(self.cohorts().values())), []
        for cohort, fate in product(cohorts, ("", "finished", "left", "enrolled")):
            page = self.page("paths", cohort=cohort, fate=fate, courses=0, steps=0)
            if map_cards(page):
                offered.append((page, {each for each in cohorts[cohort] if fate in ("", each.fate)}))
        self.assertGreater(len(offered), 2 * len(cohorts))

        @cache
        def counted(did, *courses):
            """By filter. Figures that differ by a few students under two filters both show the smaller."""
            doers = {each for each in EVERYONE if did(each, *courses)}
            sets = [members & doers for _, members in offered]
            alike = nx.Graph(
                (a, b)
                for a, b in product(range(len(sets)), repeat=2)
                if a == b or len(sets[a] ^ sets[b]) < 10 <= min(len(sets[a]), len(sets[b]))
            )
            return [
                tens(min(len(sets[b]) for b in nx.node_connected_component(alike, a)))
                for a in range(len(sets))
            ]

        for at, (page, members) in enumerate(offered):
            cards, common = map_cards(page), {code for code in COURSES if counted(took, code)[at]}
            about = numbers(text(page.xpath("//*[@id='map']/p[starts-with(., 'About')]")[0]))
            self.assertEqual((about[:3], cards.keys()), ([tens(members), len(common), len(common)], common))
            for code, (_term, students, mark, hard) in cards.items():
                self.assertEqual(students, counted(took, code)[at])
                passed, others = (counted(began_with, code, outcomes)[at] for outcomes in FIRST_TRIES)
                if at and passed:
                    self.assertEqual(sum(numbers(mark)), counted(failed, code)[at])
                    self.assertEqual(hard, passed / (passed + others) < 0.7)
            for source, target, shown in (map(text, row) for row in page.xpath("//tbody/tr")):
                self.assertEqual(numbers(shown), [counted(stepped, source, target)[at]])

    def test_the_fit_to_the_plan(self):
        page, judged = self.page("conformance"), [each for each in WHOLE if each.completed]
        exact = [each for each in judged if fit(each) == 1]
        self.assertEqual(
            list(stats(under(page, "How closely students keep to the plan")).values()),
            [percent(fmean(map(fit, judged))), str(tens(judged)), str(tens(exact) or "under 10")],
        )
        self.assertEqual(
            bars(under(page, "Fit by entry cohort")),
            {
                name: percent(fmean(fit(m) for m in members if m.completed))
                for name, members in self.cohorts().items()
            },
        )

    def test_the_departures_from_the_plan(self):
        counted, fates = {}, {}
        for code, due in DUE.items():
            reached = [each for each in WHOLE if horizon(each) >= due]
            late = [each for each in reached if each.passed.get(code, NEVER) > due]
            kept = [each for each in reached if each.passed.get(code) == due]
            for what, group in {
                "Tried, but not passed by": [each for each in late if each.tried.get(code, NEVER) <= due],
                "Not tried by": [each for each in late if each.tried.get(code, NEVER) > due],
                "Passed before": [each for each in reached if each.passed.get(code, NEVER) < due],
            }.items():
                counted[code, f"{what} term {due}"] = [tens(group), tens(reached)]
                fates[code, f"{what} term {due}"] = [
                    [each for each in side if each.fate != "enrolled" and each.terms[0] + TERMS <= NOW + 1]
                    for side in (group, kept)
                ]
        shown = {}
        for item in self.page("conformance").xpath("//li[@class='history-departure']"):
            what, sizes = text(item[0][1]).split(" · ")
            key = text(item[0][0]), what
            shown[key] = numbers(sizes)
            for side, share, terms in zip(
                fates[key], bars(item).values(), numbers(text(item[2])), strict=True
            ):
                self.assertTrue(share.startswith(rate([each.fate == "finished" for each in side])), key)
                self.assertEqual(
                    terms, median_low(each.completed for each in side if each.fate == "finished")
                )
        self.assert_largest(shown, counted, 10)

    def test_term_by_term(self):
        page = self.page("conformance")
        on_time = {
            code: [each.stage(each.firsts[code]) == term for each in takers(code, WHOLE)]
            for code, term in OFFICIAL.items()
        }
        block = under(page, "Term by term")
        overall = fmean(flag for flags in on_time.values() for flag in flags)
        self.assertEqual(list(stats(block).values()), [percent(overall)])
        counted = {}
        for term in range(1, TERMS + 1):
            due = [code for code in DUE if DUE[code] <= term]
            judged = [each for each in WHOLE if each.completed >= term]
            counted[str(term)] = percent(fmean(m.passed.get(c, NEVER) <= term for m in judged for c in due))
        self.assertEqual(columns(block), counted)
        moved = {
            code: [term, usual_term(code)] for code, term in OFFICIAL.items() if usual_term(code) != term
        }
        shown = {
            code: numbers(terms) for code, terms in bars(under(page, "Courses that students move")).items()
        }
        self.assertEqual((shown, len(shown)), ({code: moved[code] for code in shown}, min(8, len(moved))))

    def test_the_check_of_pass_chances(self):
        def later(term):
            return [each for each in WHOLE if each.terms[0] >= term]

        since = min(range(0, NOW, 2), key=lambda term: abs(len(later(term)) - len(WHOLE) / 4))
        seen, model = [each for each in WHOLE if each.terms[0] < since], PassChance(self.chance_model)
        base = {code: (sum(own := first_passes(code, seen)) + 0.5) / (len(own) + 1) for code in COURSES}
        cases, judged = [], set()
        for number, each in enumerate(later(since)):
            for row in (row for row in each.firsts.values() if row.outcome != "in progress"):
                passed = {
                    other.course for other in each.rows if other.term < row.term and other.outcome == "pass"
                }
                beside = {other.course for other in each.rows if other.term == row.term}
                record = {
                    r.course: r.outcome == "pass" for r in sorted(each.firsts.values()) if r.term < row.term
                }
                place = Place(passed, beside, CREDITS * len(beside), CREDITS * len(passed))
                chances = model.of(row.course, place, record), model.of(row.course, place), base[row.course]
                cases.append((row.outcome == "pass", *chances))
                judged.add(number)
        block = under(self.page("insight"), "How far pass chances can be trusted")
        self.assertEqual(numbers(text(block[1])), [tens(judged)])
        for column, shown in enumerate(numbers(text(block[-1])), 1):
            self.assertAlmostEqual(
                shown, fmean((case[column] - case[0]) ** 2 for case in cases), delta=0.0006
            )
        points = numbers(block.xpath(".//svg/@aria-label")[0])
        for predicted, observed in zip(points[::2], points[1::2], strict=True):
            band = [case for case in cases if int(10 * case[1]) == int(10 * predicted)]
            self.assertEqual([predicted, observed], [round(fmean(c[at] for c in band), 2) for at in (1, 0)])

    def test_the_check_of_the_forecast_of_seats(self):
        rows = [(n, r.course, r.term, r.outcome) for n, each in enumerate(EVERYONE) for r in each.rows]
        seats, log = (
            Counter(row[1:3] for row in rows),
            pd.DataFrame(rows, columns=["student", "course", "term", "is"]),
        )
        log = log.assign(passed=(log["is"] == "pass").astype("boolean"), withdrawn=log["is"] == "withdrawn")
        cases = []
        for term in range(NOW - 3, NOW + 1):
            for each in mining.forecast(
                log[log["term"] < term], mining_catalogue(regulations(self.programme))
            )["seats"]:
                real, plain, (low, high) = (
                    seats[each["course"], term],
                    seats[each["course"], term - 2],
                    each["interval"],
                )
                if real + plain + each["expected"] >= 1:
                    cases.append((abs(each["expected"] - real), abs(plain - real), low <= real <= high))
        self.assert_backtest("Seats next term", cases)

    def test_the_check_of_the_forecast_of_the_time_to_degree(self):
        last, cases = NOW - int(1.5 * math.ceil(recount.TOTAL / CAP)), []
        for term, outlook in zip(range(last - 3, last + 1), map(TermsLeftTable, self.outlooks), strict=True):
            for each in (each for each in WHOLE if each.fate == "finished" and term in each.terms[:-1]):
                stage = each.terms.index(term) + 1
                left, real = each.credits_left(stage), len(each.terms) - stage
                found = outlook.terms_left(
                    left, CREDITS * sum(at <= stage for at in each.passed.values()), stage
                )
                low, high = found.interval
                cases.append(
                    (abs(found.terms - real), abs(math.ceil(left / CAP) - real), low <= real <= high)
                )
        self.assert_backtest("Time to degree, as students see it", cases)

    def assert_backtest(self, heading, cases):
        error, plain, inside = map(fmean, zip(*cases, strict=True))
        shown = numbers(text(under(self.page("insight"), heading)[1]))
        self.assertEqual(shown, [round(error, 2), round(plain, 2), round(100 * inside)])

    def test_the_metrics_of_the_prerequisites(self):
        graph = nx.DiGraph((earlier, code) for code, needs in NEEDS.items() for earlier in needs)
        graph.add_nodes_from(COURSES)
        ends = [code for code in graph if not graph.out_degree(code)]
        chains = [
            c for code in graph if not graph.in_degree(code) for c in nx.all_simple_paths(graph, code, ends)
        ]
        counted = {}
        for code in COURSES:
            blocking, delay = len(nx.descendants(graph, code)), max(len(c) for c in chains if code in c)
            counted[code] = [
                blocking + delay,
                blocking,
                delay,
                sum(len(c) for c in chains if code in c[1:-1]),
            ]
        block = under(self.page("insight"), "Curricular Analytics")
        self.assertEqual({code: list(map(int, row)) for code, row in table(block).items()}, counted)
        totals = sum(figures[0] for figures in counted.values()), max(map(len, chains))
        self.assertEqual(tuple(map(int, stats(block).values())), totals)
        shown = {code: numbers(figure) for code, figure in bars(block).items()}
        self.assert_largest(shown, {code: counted[code][:1] for code in graph if graph.degree(code)}, 10)


def took(student, code):
    return code in student.firsts


def began_with(student, code, outcomes):
    return took(student, code) and student.firsts[code].outcome in outcomes


def failed(student, code):
    return "fail" in student.outcomes(code)


def stepped(student, *codes):
    stages = [student.stage(student.firsts[code]) for code in codes if took(student, code)]
    return len(stages) == 2 and stages[1] == stages[0] + 1


def takers(code, among=EVERYONE):
    return [each for each in among if took(each, code)]


def first_passes(code, among):
    outcomes = [each.firsts[code].outcome for each in takers(code, among)]
    return [outcome == "pass" for outcome in outcomes if outcome != "in progress"]


def usual_term(code):
    return int(median(each.stage(each.firsts[code]) for each in takers(code, WHOLE)))


def horizon(student):
    return TERMS if student.fate == "finished" else min(TERMS, student.completed)


def fit(student):
    """Token replay in closed form: a course out of place has one token missing and one left over."""
    due = {code for code, term in DUE.items() if term <= horizon(student)}
    passed = {code for code in DUE if student.passed.get(code, NEVER) <= student.completed}
    astray = [code for code in due | passed if code not in due & passed or student.passed[code] != DUE[code]]
    return 1 - len(astray) / (horizon(student) + 2 + len(due) + len(passed))


def map_cards(page):
    """By course: its term, its students, its mark, and whether it is shown as hard."""
    terms = {
        heading.get("x"): numbers(text(heading))[0]
        for heading in page.xpath("//text[contains(@class, 'heading')]")
    }
    cards = {}
    for card in page.xpath("//g[@data-course]"):
        students, mark = map(text, card.xpath(".//span[@class='notes']/span"))
        term = terms[re.search(r"\d+", card.get("transform"))[0]]
        cards[card.get("data-course")] = term, numbers(students)[0], mark, "hard" in card.get("class")
    return cards
