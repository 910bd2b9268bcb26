"""The plan as a Petri net, on which pm4py replays students' passes.

Each course and each end of term is a transition. The end of a term opens the next term's courses, and that
term can end once they are all passed.
"""

from collections.abc import Callable
from xml.etree import ElementTree

import numpy as np
from pm4py.algo.conformance.tokenreplay.variants import token_replay
from pm4py.objects.log.obj import Event, EventLog, Trace
from pm4py.objects.petri_net.exporter.variants import pnml
from pm4py.objects.petri_net.obj import Marking, PetriNet
from pm4py.objects.petri_net.utils.petri_utils import add_arc_from_to

from mining.arrays import Floats, Ints
from mining.careers import NEVER
from mining.paths.official_plan import OfficialPlan

_BATCH = 200
_PARAMETERS = {
    token_replay.Parameters.SHOW_PROGRESS_BAR: False,
    token_replay.Parameters.WALK_THROUGH_HIDDEN_TRANS: False,
    token_replay.Parameters.TRY_TO_REACH_FINAL_MARKING_THROUGH_HIDDEN: False,
}


def replay(plan: OfficialPlan, passed: Ints, horizon: Ints, progress: Callable[[float], None]) -> Floats:
    """Returns how well each row of `passed` fits the plan's first `horizon` terms, from 0 to 1."""
    fitness = np.full(len(passed), np.nan)
    for terms in np.unique(horizon).tolist():
        net, own = PlanNet(plan, terms), np.flatnonzero(horizon == terms)
        for batch in np.array_split(own, 1 + len(own) // _BATCH):
            log = EventLog([net.trace(passed[student]) for student in batch])
            results = token_replay.apply(log, net.net, net.initial, net.final, _PARAMETERS)
            fitness[batch] = [result["trace_fitness"] for result in results]
            progress(float(np.isfinite(fitness).mean()))
    return fitness


class PlanNet:
    """The plan's Petri net, cut off after `terms` so that nobody is held to terms they have not reached."""

    def __init__(self, plan: OfficialPlan, terms: int) -> None:
        self.net = PetriNet("plan")
        self._ends = ["Start of studies", *(f"End of term {term}" for term in range(1, terms + 1))]
        self._labels = ["".join(filter(str.isprintable, code)) for code in plan.codes]
        stages = [self._place(f"stage-{number}") for number in range(terms + 2)]
        ends = [
            self._transition(f"end-{term}", label, stages[term], stages[term + 1])
            for term, label in enumerate(self._ends)
        ]
        self.initial, self.final = Marking({stages[0]: 1}), Marking({stages[-1]: 1})
        for course, due in enumerate(plan.due):
            opened, passed = self._place(f"open-{course}"), self._place(f"passed-{course}")
            self._transition(f"course-{course}", self._labels[course], opened, passed)
            if due <= terms:
                add_arc_from_to(ends[due - 1], opened, self.net)
                add_arc_from_to(passed, ends[due], self.net)

    def trace(self, passed: Ints) -> Trace:
        """Returns a student's events, from the term in which each course was passed."""
        passes = [(term, 0, label) for term, label in zip(passed, self._labels, strict=True) if term < NEVER]
        ends = [(term, 1, label) for term, label in enumerate(self._ends)]
        return Trace([Event({"concept:name": label}) for *_, label in sorted(passes + ends)])

    def to_pnml(self) -> str:
        """Returns PNML that is the same every time. pm4py's own order and names of arcs vary between runs."""
        root = ElementTree.fromstring(pnml.export_petri_as_string(self.net, self.initial, self.final))
        for page in root.iter("page"):
            for arc in page.iter("arc"):
                arc.set("id", f"{arc.get('source')}-to-{arc.get('target')}")
            page[:] = sorted(page, key=lambda part: (part.tag == "arc", part.tag, part.attrib["id"]))
        ElementTree.indent(root)
        return ElementTree.tostring(root, "UTF-8", xml_declaration=True).decode()  # type: ignore[no-any-return]

    def _place(self, name: str) -> PetriNet.Place:
        place = PetriNet.Place(name)
        self.net.places.add(place)
        return place

    def _transition(
        self, name: str, label: str, source: PetriNet.Place, target: PetriNet.Place
    ) -> PetriNet.Transition:
        transition = PetriNet.Transition(name, label)
        self.net.transitions.add(transition)
        add_arc_from_to(source, transition, self.net)
        add_arc_from_to(transition, target, self.net)
        return transition
