"""The form's minors and further majors. They decide the rules by which the rest of the form is read."""

from collections.abc import Sequence

from django.http import QueryDict

from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import addable_to
from studyplanner.diagnostics import InputError
from studyplanner.plans.asking.rules import rules_today


class ProgrammesForm:
    def __init__(self, programme: Programme, held: Sequence[Programme], data: QueryDict | None) -> None:
        """`held` are the saved plan's added programmes, which may be older versions than today's."""
        self._programme = programme
        named = [each.code for each in held]
        if data:
            named = [*data.getlist("added"), data.get("add_programme") or ""]
        wanted = [c for c in dict.fromkeys(named) if c.isprintable() and c not in ("", programme.code)]
        known = {each.code: each for each in (*addable_to(programme).filter(code__in=wanted), *held)}
        self.added: list[Programme] = []
        self.errors: list[tuple[str, str]] = []
        """The name of each programme that could not be added, and why. An unknown one has no cause."""
        for code in wanted:
            try:
                rules_today(programme, [*self.added, known[code]])
            except KeyError:
                self.errors.append((code, ""))
            except InputError as error:
                self.errors.append((known[code].name, error.problems[0].cause))
            else:
                self.added.append(known[code])
        self.rules = rules_today(programme, self.added)

    @property
    def members(self) -> list[Programme]:
        return [self._programme, *self.added]

    def others(self) -> list[tuple[str, str]]:
        others = addable_to(self._programme).exclude(code__in=[each.code for each in self.added])
        return list(others.values_list("code", "name"))
