import random
from decimal import Decimal

import networkx as nx
from django.test import SimpleTestCase

from studyplanner.curriculum.metrics import Metrics, curricular_metrics
from tests.curriculum.samples import programme_of


def by_listing_every_path(graph, code):
    sources = [node for node in graph if not graph.in_degree(node)]
    sinks = [node for node in graph if not graph.out_degree(node)]
    paths = [path for source in sources for path in nx.all_simple_paths(graph, source, sinks) if code in path]
    blocking, delay = len(nx.descendants(graph, code)), max(map(len, paths), default=1)
    return Metrics(blocking, delay, sum(len(path) for path in paths if code in path[1:-1]), blocking + delay)


class MetricsTests(SimpleTestCase):
    def test_random_curricula_equal_the_definition(self):
        for seed in range(20):
            rng, courses, graph = random.Random(seed), {}, nx.DiGraph()
            for code in "ABCDEFGHIJ":
                before, beside, together = (
                    [other for other in courses if rng.random() < 0.12] for _ in range(3)
                )
                courses[code] = {
                    "requires": before + [{"concurrent": c} for c in beside],
                    "together": together,
                }
                graph.add_node(code)
                graph.add_edges_from((other, code) for other in before + beside + together)
            shuffled = dict(rng.sample(list(courses.items()), len(courses)))
            expected = {code: by_listing_every_path(graph, code) for code in courses}
            self.assertEqual(curricular_metrics(programme_of(shuffled)), expected)

    def test_quarters_count_two_thirds(self):
        programme = programme_of({"A": {}, "B": {"requires": "A"}}, seasons=["fall", "winter", "spring"])
        self.assertEqual(curricular_metrics(programme)["B"].complexity, Decimal("1.3"))

    def test_an_alternative_blocks_nothing(self):
        metrics = curricular_metrics(
            programme_of({"A": {}, "B": {}, "C": {}, "X": {"requires": "A and B or A and C"}})
        )
        self.assertEqual([metrics[code].blocking for code in "ABC"], [1, 0, 0])

    def test_mutual_corequisites_are_one_chain_of_two(self):
        metrics = curricular_metrics(programme_of({"A": {"together": "B"}, "B": {"together": "A"}}))
        self.assertEqual([metric.delay for metric in metrics.values()], [2, 2])

    def test_paths_beyond_listing_are_counted(self):
        ladder = {
            f"{s}{n}": {"requires": [f"L{n - 1}", f"R{n - 1}"] if n else []} for n in range(60) for s in "LR"
        }
        self.assertEqual(curricular_metrics(programme_of(ladder))["L30"].centrality, 60 * 2**59)
