from itertools import combinations

from django.test import SimpleTestCase
from hypothesis import given, settings
from hypothesis import strategies as st

from studyplanner.catalog.browsing.graph import selection
from studyplanner.catalog.browsing.graph.drawing import draw
from studyplanner.catalog.browsing.graph.layout import BOX_HEIGHT, BOX_WIDTH, lay_out
from studyplanner.catalog.browsing.outline import ProgrammeOutline
from tests.catalog.factories import make_regulations, programme_data

NODES = "abcdefghij"
PAIRS = list(combinations(NODES, 2))


def outline_with(*extra, **keys):
    return ProgrammeOutline(make_regulations(courses=[*programme_data()["courses"], *extra], **keys))


def pairs(chosen):
    return {(link.source, link.target): link.kind for link in chosen.links}


class LayoutTests(SimpleTestCase):
    @settings(derandomize=True, database=None, deadline=None, max_examples=40)
    @given(st.sets(st.sampled_from(PAIRS)), st.sets(st.sampled_from(PAIRS), max_size=2))
    def test_boxes_never_overlap_or_leave_the_picture_even_with_cycles(self, forward, backward):
        layout = lay_out(NODES, sorted(forward | {(b, a) for a, b in backward}))
        for (x, y), (other_x, other_y) in combinations(layout.corners.values(), 2):
            self.assertTrue(abs(x - other_x) >= BOX_WIDTH or abs(y - other_y) >= BOX_HEIGHT)
        for x, y in layout.corners.values():
            self.assertTrue(0 <= x <= layout.width - BOX_WIDTH and 0 <= y <= layout.height - BOX_HEIGHT)
        if not backward:
            self.assertTrue(all(layout.corners[a][0] < layout.corners[b][0] for a, b in forward))

    def test_edges_that_need_not_cross_do_not(self):
        top = {node: y for node, (_, y) in lay_out("abcd", [("a", "d"), ("b", "c")]).corners.items()}
        self.assertEqual((top["a"], top["b"]), (top["d"], top["c"]))


class SelectionTests(SimpleTestCase):
    def test_links_tell_necessary_optional_and_concurrent_apart(self):
        outline = outline_with(
            {"code": "X", "credits": 1, "requires": "(CS310 or CS320) and concurrent CS400"}
        )
        links = pairs(selection.around_course(outline, "X"))
        kinds = [links[pair] for pair in (("CS201", "CS310"), ("CS310", "X"), ("CS400", "X"))]
        self.assertEqual(kinds, ["required", "option", "concurrent"])

    def test_a_prerequisite_of_a_prerequisite_gets_no_line(self):
        outline = outline_with({"code": "X", "credits": 1, "requires": ["CS101", "CS201"]})
        self.assertEqual([a for a, b in pairs(selection.whole_programme(outline)) if b == "X"], ["CS201"])

    def test_a_huge_catalogue_shows_the_degrees_own_courses_and_counts_the_rest(self):
        others = [{"code": f"Z{n}", "credits": 1, "requires": ["CS101"]} for n in range(300)]
        areas = [{"name": "Free", "courses": ["*"]}, *programme_data()["requirements"]]
        outline = outline_with(*others, requirements=areas)
        whole = selection.whole_programme(outline)
        self.assertEqual(whole.codes[:4], ("CS101", "MA101", "CS201", "CS310"))
        self.assertEqual(
            (len(whole.codes), whole.left_out),
            (selection.PARTIAL_GRAPH_SIZE, 304 - selection.PARTIAL_GRAPH_SIZE),
        )
        for part in (
            selection.requirement_subgraph(outline, outline.by_name["Free"]),
            selection.around_course(outline, "CS101"),
        ):
            self.assertIn("CS201", part.codes)
            self.assertLessEqual(len(part.codes), selection.MAX_COURSES)

    def test_courses_that_need_each_other_or_themselves_are_drawn(self):
        needs = {"A": "concurrent B", "B": "concurrent A", "C": "C and A"}
        outline = outline_with(
            *({"code": code, "credits": 1, "requires": rule} for code, rule in needs.items())
        )
        boxes = {box.course.code: box.x for box in draw(outline, selection.around_course(outline, "C")).boxes}
        self.assertTrue(boxes["A"] == boxes["B"] < boxes["C"])
