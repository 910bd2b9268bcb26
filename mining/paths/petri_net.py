"""The plan as a Petri net, with a transition for each course and for each end of term.

The end of a term opens the next term's courses, and that term can end once they are all passed.
"""

from xml.etree import ElementTree

from pm4py.objects.petri_net.exporter.variants import pnml
from pm4py.objects.petri_net.obj import Marking, PetriNet
from pm4py.objects.petri_net.utils.petri_utils import add_arc_from_to

from mining.paths.official_plan import OfficialPlan

START = "Start of studies"


def end_of(term: int) -> str:
    return f"End of term {term}"


class PlanNet:
    """The plan's Petri net, cut off after `terms` so that nobody is held to terms they have not reached."""

    def __init__(self, plan: OfficialPlan, terms: int) -> None:
        self.net = PetriNet("plan")
        self.labels = ["".join(filter(str.isprintable, code)) for code in plan.codes]
        stages = [self._place(f"stage-{number}") for number in range(terms + 2)]
        ends = [
            self._transition(f"end-{term}", end_of(term) if term else START, stages[term], stages[term + 1])
            for term in range(terms + 1)
        ]
        self.initial, self.final = Marking({stages[0]: 1}), Marking({stages[-1]: 1})
        self.course_of: dict[object, int] = {}
        """Maps the transition and the two places of each course to the course's number in the plan."""
        for course, due in enumerate(plan.due):
            opened, passed = self._place(f"open-{course}"), self._place(f"passed-{course}")
            passing = self._transition(f"course-{course}", self.labels[course], opened, passed)
            self.course_of |= dict.fromkeys((opened, passing, passed), course)
            if due <= terms:
                add_arc_from_to(ends[due - 1], opened, self.net)
                add_arc_from_to(passed, ends[due], self.net)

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
