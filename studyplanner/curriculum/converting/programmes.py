"""Makes each page's programme, applies earlier decisions, and repairs it until it loads."""

from collections.abc import Collection
from functools import reduce
from itertools import count
from operator import getitem

from studyplanner.curriculum.converting.answers import with_answer
from studyplanner.curriculum.converting.draft import DraftCatalogue, as_check_text, clipped
from studyplanner.curriculum.converting.pages import CourseLookup, Page, page_programme
from studyplanner.curriculum.converting.result import CATALOGUE_FILE, Data, ReviewItem
from studyplanner.curriculum.formats.course_table import USUAL_CREDIT_HOURS
from studyplanner.curriculum.formats.programme_data import programme_from_document
from studyplanner.curriculum.formats.traversal import listed_codes
from studyplanner.curriculum.programme import Catalogue
from studyplanner.diagnostics import InputError
from studyplanner.files import Field, Path, Report
from studyplanner.translation import gettext as _

_MAX_REPAIRS = 5


class ProgrammeWriter:
    def __init__(self, draft: DraftCatalogue, described: Collection[str]) -> None:
        self._decisions = draft.decisions
        self._catalogue = Catalogue(CATALOGUE_FILE, tuple(draft.courses.values()))
        self.lookup = CourseLookup(self._catalogue.courses, described)
        self.programmes: dict[str, Data] = {}
        self.review: list[ReviewItem] = []

    def write(self, page: Page) -> None:
        stem = page.slug[:80].strip("-")
        names = (f"{stem}-{number}.yaml" if number > 1 else f"{stem}.yaml" for number in count(1))
        file = next(name for name in names if name not in self.programmes and name != CATALOGUE_FILE)
        data, doubts = page_programme(page, file, self.lookup)
        data, faults = self._repaired(data, file)
        for item in [*doubts, *faults]:
            decided = self._decided(data, item) if item.question in self._decisions else None
            if decided and not self._faults(decided):
                data = decided
            else:
                self.review.append(item)
        self.programmes[file] = data

    def _decided(self, data: Data, item: ReviewItem) -> Data:
        answer = self._decisions[item.question]

        def area_with(area: Data) -> Data:
            if area["name"] == item.area:
                return with_answer(area, item, answer)
            return area | {"parts": list(map(area_with, area["parts"]))} if "parts" in area else area

        if item.course:
            own = {entry["code"]: entry for entry in data.get("courses", ())}
            own[item.course] = with_answer(own.get(item.course, {"code": item.course}), item, answer)
            return data | {"courses": list(own.values())}
        if item.area:
            return data | {"requirements": list(map(area_with, data["requirements"]))}
        return with_answer(data, item, answer)

    def _faults(self, data: Data) -> dict[Path, str]:
        report = Report("", str)
        try:
            programme_from_document(Field(data, report), lambda _: self._catalogue, addable=False, warn=False)
        except InputError:
            return {path: cause for path, cause, _kind in report.errors}
        return {}

    def _repaired(self, data: Data, file: str) -> tuple[Data, list[ReviewItem]]:
        """Makes the programme load: a faulty area becomes a check, and any other faulty key is left out."""
        least = {"format": 1, "code": file.removesuffix(".yaml"), "catalogue": CATALOGUE_FILE}
        least |= {"seasons": ["fall", "spring"], "max_credits": int(USUAL_CREDIT_HOURS)}
        least |= {key: data[key] for key in ("grade_points", "grades") if key in data}
        why = _("This could not be made a rule: %s.")
        doubts: list[ReviewItem] = []
        for _repair in range(_MAX_REPAIRS):
            if not (faults := self._faults(data)):
                return data, doubts
            places = {_area_path(path) or path[:1]: cause for path, cause in faults.items()}
            for path in sorted(places, key=len, reverse=True):
                if path[1:]:
                    area = reduce(getitem, path, data)  # type: ignore[arg-type]
                    listed = map(str, listed_codes([area]))
                    words = as_check_text(area.get("source") or " ".join(listed))
                    name = clipped(as_check_text(str(area.get("name"))), 280)
                    name += f" ({len(doubts) + 1})" if (*path, "name") in faults else ""
                    area.clear()
                    area.update(name=name, check=words)
                    doubts.append(ReviewItem(None, name, "check", words, why % places[path], file))
                elif path and path != ("requirements",):
                    words = as_check_text(str(data.pop(str(path[0]), "")))
                    doubts.append(ReviewItem(None, None, str(path[0]), words, why % places[path], file))
            data = least | data
        words = as_check_text(str(data.get("name", file)))
        doubt = ReviewItem(None, "Requirements", "check", words, why % next(iter(faults.values())), file)
        return least | {"requirements": [{"name": "Requirements", "check": words}]}, [doubt]


def _area_path(path: Path) -> Path:
    """Returns the start of the path, up to its innermost area."""
    ends = (at + 2 for at, step in enumerate(path[:-1]) if step in ("requirements", "parts"))
    return path[: max(ends, default=0)]
