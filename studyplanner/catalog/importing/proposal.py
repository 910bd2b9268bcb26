"""What a finished conversion would put into drafts. The preview shows this, and confirming saves it."""

import json
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import sha256

from django.db import transaction
from django.db.models import F, Q
from django.utils.translation import gettext as _

from studyplanner.catalog import access, store
from studyplanner.catalog.documents import on_catalogue, regulations_from
from studyplanner.catalog.drafting import conversions, drafts
from studyplanner.catalog.drafting.conversions import OWN_PART, ConversionPart, StoredDoubt, part_of
from studyplanner.catalog.drafting.editors import CatalogueEditor, DraftEditor, as_regulations, editor_for
from studyplanner.catalog.drafting.edits import code_and_version
from studyplanner.catalog.importing.conversion_job import is_outdated, own_catalogue
from studyplanner.catalog.importing.merging import ConversionMerge
from studyplanner.catalog.importing.overlap import covers_most_courses, listed_course_codes, mostly_shared
from studyplanner.catalog.importing.published import destination
from studyplanner.catalog.models import Catalogue, Draft, Programme, Upload
from studyplanner.catalog.reviewing.doubts import doubt_from, holders_of, open_doubts_in
from studyplanner.curriculum import programme as curriculum
from studyplanner.curriculum.converting.joining import is_stand_in
from studyplanner.curriculum.describe import describe_rule
from studyplanner.curriculum.formats import catalogue_from_data, catalogue_to_data, programme_to_data
from studyplanner.curriculum.formats.area_data import area_to_data
from studyplanner.curriculum.formats.catalogue_data import CourseAdapter
from studyplanner.curriculum.formats.course_table import slug
from studyplanner.curriculum.formats.key_data import keys_to_data
from studyplanner.curriculum.formats.traversal import texts_in
from studyplanner.curriculum.formats.values import Data, normalise_code
from studyplanner.curriculum.limits import MAX_CODE_LENGTH
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.files import refusal

_MIN_SHARE = 0.75
"""By default, files with this share of a catalogue's courses count as the whole catalogue."""


@dataclass(frozen=True)
class ProposedRules:
    """One catalogue or programme, as the import would put it into a draft."""

    rules: Regulations
    part: ConversionPart
    kept: int = 0
    earlier: DraftEditor | None = None
    """The editor of what the site already has of these rules, in this version or another."""

    @property
    def open(self) -> int:
        return len(open_doubts_in(self.rules, self.part.doubts, self.part.answers))

    @property
    def is_update(self) -> bool:
        return bool(self.earlier and code_and_version(self.earlier.rules) == code_and_version(self.rules))


class Proposal:
    """Everything that importing a converted upload would do. Raises `InputError` or `PermissionDenied`."""

    def __init__(self, upload: Upload, settings: Data, name: str = "", retire: bool | None = None) -> None:
        """The admin may choose a degree's settings, a catalogue's name, and to retire missing courses."""
        assert upload.converted
        self.upload, self.settings, self.found = upload, settings, upload.converted
        self.items = [StoredDoubt(**each) for each in self.found["review"]]
        self.entries = {entry["code"]: entry for entry in self.found["catalogue"]["courses"]}
        self.into = destination(upload.user, self.found["into"])
        self.waiting = self.into.bundled_editors if self.into else ()
        """The editors of the programmes that are in the catalogue's draft already."""
        self.catalogue: ProposedRules | None = None
        self.shared: curriculum.Catalogue | None = None
        """The catalogue that the proposed programmes use."""
        self.lacking: list[str] = []
        self.retires = False
        pages = self.found["programmes"]
        if self.found["into"] and not self.into:
            raise refusal("", _("That catalogue is deleted or has been published meanwhile. Choose again."))
        if is_outdated(upload):
            raise refusal(
                "", _("The catalogue's courses have changed since these files were read. Preview them again.")
            )
        if upload.programme and len(pages) > 1:
            raise refusal("", _("An update of a programme needs exactly one page of requirements."))
        if upload.programme and own_catalogue(upload, self.found["only_requirements"]):
            self.shared = editor_for(upload.programme).rules.catalogue
        elif self.into and self.into.owner and self._leaves_alone(self.into, self.into.owner):
            self.shared = store.catalogue_at(self.into.owner.snapshot_id)
        elif self.into or not (self.found["only_requirements"] and len(pages) == 1):
            self.catalogue = self._update(self.into, retire) if self.into else self._new_catalogue(name)
            self.shared = curriculum.Catalogue(self.catalogue.rules.name, self.catalogue.rules.courses)
        self.programmes = [self._programme(file, json.loads(text)) for file, text in pages]

    @property
    def everything(self) -> list[ProposedRules]:
        return [*filter(None, [self.catalogue]), *self.programmes]

    @cached_property
    def stamp(self) -> str:
        earlier = [each.earlier and each.earlier.stamp for each in self.everything]
        targets = [code_and_version(each.rules) for each in self.programmes if each.is_update]
        return sha256(ascii((self.upload.job_id, earlier, targets)).encode()).hexdigest()

    @cached_property
    def awaiting(self) -> list[str]:
        """The names of the user's degrees that were converted without these courses, and are not uploaded."""
        if not self.catalogue or self.found["only_requirements"]:
            return []
        described, owner = set(self.found["described"]), self.into and self.into.owner
        gained = described & part_of(self.into.review, OWN_PART).undescribed if self.into else set()
        degrees = access.administered_programmes(self.upload.user).filter(
            Q(catalogue=None) | Q(catalogue=owner), current=True, review__isnull=False
        )
        published = degrees.annotate(areas=F("snapshot__data__requirements"))
        known = {each.code: (str(each), each.areas, bool(each.catalogue_id)) for each in published}
        for editor in (*self._unpublished, *self.waiting):
            areas = [area_to_data(area) for area in editor.rules.requirements]
            known[editor.rules.code] = (str(editor), areas, bool(editor.rules.catalogue))
        here = {each.rules.code for each in self.programmes}
        return [
            name
            for code, (name, areas, is_on_it) in known.items()
            if code not in here
            and (listed := listed_course_codes(areas or ()))
            and (listed & gained if is_on_it else covers_most_courses(described, listed))
        ]

    @cached_property
    def _unpublished(self) -> list[DraftEditor]:
        """The user's converted degrees that are only drafts, and on no other catalogue."""
        own = Draft.objects.filter(
            owner=self.upload.user, is_new_catalogue=False, edits__review__isnull=False
        )
        names = (None, self.shared and self.shared.name)
        editors = map(editor_for, own.distinct())
        return [each for each in editors if (each.rules.catalogue and each.rules.catalogue.name) in names]

    @cached_property
    def _converted(self) -> curriculum.Catalogue:
        return catalogue_from_data(self.found["catalogue"], "")[0]

    def sample(self, size: int) -> list[tuple[curriculum.Course, str]]:
        """Picks courses from all over the files, with their prerequisites, to reveal a misread column."""
        rules, described = self.everything[0].rules, set(self.found["described"])
        courses = [course for course in rules.courses if normalise_code(course.code) in described]
        courses = [course for course in courses if course.requires] or courses
        chosen = courses[:: len(courses) // size + 1]
        return [
            (course, describe_rule(rules, course.requires) if course.requires else "") for course in chosen
        ]

    def _leaves_alone(self, editor: CatalogueEditor, catalogue: Catalogue) -> bool:
        """Tells whether the upload leaves the catalogue unchanged, as pages of requirements usually do.

        Pages go into the catalogue's draft only if they describe courses that the user may edit, or if
        that draft has new courses, since the pages were read with those.
        """
        may_change = self.found["spoken_for"] and access.administers(self.upload.user, catalogue)
        has_new = editor.rules.by_code.keys() - store.catalogue_at(catalogue.snapshot_id).by_code.keys()
        return self.found["only_requirements"] and not (may_change or has_new or self.upload.catalogue)

    def _undescribed(self, codes: Iterable[str]) -> frozenset[str]:
        return frozenset(map(normalise_code, codes)).difference(self.found["described"])

    def _new_catalogue(self, typed_name: str) -> ProposedRules:
        name = slug(typed_name or self.found["name"])
        drafts.check_name_is_free(name)
        courses = replace(self._converted, name=name)
        part = self._part(catalogue_to_data(courses), self.entries.keys())
        part = replace(part, undescribed=self._undescribed(self.entries))
        return ProposedRules(as_regulations(courses), part)

    def _update(self, editor: CatalogueEditor, retire: bool | None) -> ProposedRules:
        if editor.owner:
            access.check_may_import_catalogue(self.upload.user, editor.name)
        old, now = part_of(editor.review, editor.part), editor.to_data(editor.rules)
        spoken_for = set(self.found["spoken_for"])
        converted = {entry["code"]: entry for entry in old.data.get("courses", ())}
        untouched = {code for code in editor.rules.by_code if normalise_code(code) not in spoken_for}
        # A course counts as missing only if earlier files described it, and not if an admin added it.
        offered = [
            course.code
            for course in editor.rules.courses
            if course.offered != ()
            and (course.code in converted or not converted)
            and normalise_code(course.code) not in old.undescribed
        ]
        mentioned = spoken_for.union(self.found["listed"])
        self.lacking = [code for code in offered if normalise_code(code) not in mentioned]
        has_most = len(self.lacking) <= (1 - _MIN_SHARE) * len(offered)
        is_whole = has_most and not self.found["only_requirements"]
        self.retires = is_whole if retire is None else retire
        if self.retires:
            lacking = set(self.lacking)
            unknown = [e for e in now["courses"] if e["code"] in lacking and e["code"] not in converted]
            last = old.data | {"courses": [*converted.values(), *unknown]}
            old, now = (
                replace(old, data=_with_courses_retired(last, lacking)),
                _with_courses_retired(now, lacking),
            )
        entries = [keys_to_data(course) for course in self._converted.courses if course.code not in untouched]
        codes = {entry["code"] for entry in entries}
        undescribed = self._undescribed([*old.undescribed, *codes])
        new = replace(self._part({"courses": entries}, codes), undescribed=undescribed)
        data, part, kept = ConversionMerge(old, new, now).run(untouched)
        return ProposedRules(as_regulations(catalogue_from_data(data, editor.name)[0]), part, kept, editor)

    def _programme(self, file: str, data: Data) -> ProposedRules:
        data = self._with_its_courses(data) | self.settings
        earlier = self._earlier(data)
        if earlier and earlier.rules.version and "version" not in self.settings:
            data["version"] = earlier.rules.version
        access.check_may_import(self.upload.user, data["code"])
        rules = regulations_from(data, self.shared)
        own = {entry["code"] for entry in data["courses"] if "credits" in entry}
        new = self._part(programme_to_data(rules), own, file)
        if earlier is None:
            return ProposedRules(rules, new)
        # Rules without a catalogue are not moved onto one, or the keys that they lack would look like edits.
        now = earlier.rules
        mine = programme_to_data(on_catalogue(now, self.shared) if self.shared and now.catalogue else now)
        # A course that the page no longer has stays, since records and edits may name it.
        untouched = {entry["code"] for entry in mine["courses"]} - rules.by_code.keys()
        fixed = {key: data[key] for key in ("code", "catalogue", *self.settings)}
        merged, part, kept = ConversionMerge(part_of(earlier.review, earlier.part), new, mine).run(untouched)
        return ProposedRules(regulations_from(merged | fixed, self.shared), part, kept, earlier)

    def _with_its_courses(self, data: Data) -> Data:
        """Adds the converted courses that no catalogue will hold to the programme's own courses."""
        own = {entry["code"]: entry for entry in data.get("courses", ())}
        known = self.shared.by_code if self.shared else {}
        codes = list(self.entries if len(self.found["programmes"]) == 1 else texts_in(data))
        added, adapter = set(), CourseAdapter(data.get("seasons", ()), None, lambda _cause: None)
        for code in codes:
            if (entry := self.entries.get(code)) is None or code in added:
                continue
            added.add(code)
            course = self._converted.by_code[code]
            if code not in known or (is_stand_in(known[code]) and not is_stand_in(course)):
                own[code] = {"offered": None} | keys_to_data(adapter.course(course)) | own.get(code, {})
                codes += texts_in(entry)
        return data | {"courses": list(own.values()), "catalogue": self.shared and self.shared.name}

    def _earlier(self, data: Data) -> DraftEditor | None:
        """Finds what the site has of this degree, and picks a free code: `physics-bs` may be taken."""
        if self.upload.programme:
            data["code"] = self.upload.programme.code
            data.setdefault("version", self.upload.programme.version)
            other = self.upload.programme.versions().filter(version=data["version"]).first()
            return self._editor_of(other or self.upload.programme)
        name, stem = self.shared and self.shared.name, data["code"][: MAX_CODE_LENGTH - 5]
        endings = ("", *([f"-{name}"] if name else ()), *(f"-{number}" for number in range(2, 1000)))
        bundled = {editor.rules.code: editor for editor in self.waiting if self.catalogue}
        for ending in endings:
            data["code"] = f"{stem}{ending}"[:MAX_CODE_LENGTH]
            if data["code"] in bundled:
                return bundled[data["code"]]
            if (stored := store.version_or_current(data["code"], data.get("version") or None)) is None:
                return next((each for each in self._unpublished if self._is_its_page(each.rules, data)), None)
            if self._may_update(stored, data):
                return self._editor_of(stored)
            if "code" in self.settings:
                break
        raise refusal("", _("Another programme has this code."), "code")

    def _may_update(self, stored: Programme, data: Data) -> bool:
        """Tells whether the page is this degree's: by its catalogue, or else its courses or a typed code."""
        if not access.administers(self.upload.user, stored):
            return False
        if stored.catalogue:
            return bool(self.shared and self.shared.name == stored.catalogue.name)
        return self._is_its_page(store.regulations(stored), data)

    def _is_its_page(self, rules: Regulations, data: Data) -> bool:
        known = listed_course_codes(map(area_to_data, rules.requirements))
        is_alike = "code" in self.settings or mostly_shared(known, listed_course_codes(data["requirements"]))
        return is_alike and rules.code == data["code"]

    def _editor_of(self, stored: Programme) -> DraftEditor:
        """Returns the programme's editor, ignoring its own draft if the import goes to the catalogue's."""
        if not self.catalogue:
            return editor_for(stored)
        own = (
            editor
            for editor in self.waiting
            if code_and_version(editor.rules) == (stored.code, stored.version)
        )
        return next(own, DraftEditor(stored, None))

    def _part(self, data: Data, codes: Collection[str], file: str | None = None) -> ConversionPart:
        """Pairs the data with the doubts about these courses and about the programme from `file`."""
        holders, doubts = holders_of(data), {}
        for item in self.items:
            is_own = item.course in codes if item.course and not item.programme else item.programme == file
            if is_own and (file or item.course) and (holder := holders.get(item.subject)) is not None:
                doubt = doubt_from(item, holder)
                doubts[doubt.id] = doubt
        return ConversionPart(data, tuple(doubts.values()))

    @transaction.atomic
    def save(self, seen: str) -> list[DraftEditor]:
        """Saves the drafts and returns their editors. `seen` is the stamp of the confirmed preview."""
        if seen != self.stamp or not Upload.objects.filter(pk=self.upload.pk).delete()[0]:
            raise store.StaleRevisionError
        user, summary = self.upload.user, _("Converted %(file)s") % {"file": self.upload.name}
        if self.catalogue:
            replaced = {code_and_version(each.earlier.rules) for each in self.programmes if each.earlier}
            staying = [each.rules for each in self.waiting if code_and_version(each.rules) not in replaced]
            uploaded = [each.rules for each in self.programmes]
            bundled = list({code_and_version(rules): rules for rules in (*staying, *uploaded)}.values())
            parts = conversions.parts_of(self.into.review) if self.into and self.waiting else {}
            parts |= {OWN_PART: self.catalogue.part}
            parts |= {each.rules.code: each.part for each in self.programmes}
            rules, review = self.catalogue.rules, conversions.store_conversion(parts)
            for each in self.programmes:
                # A degree that was only a draft moves into its catalogue's draft.
                if each.is_update and each.earlier and each.earlier in self._unpublished:
                    drafts.discard(each.earlier, each.earlier.state)
            if self.into:
                return [drafts.save(self.into, rules, user, summary, bundled, review)]
            return [drafts.start_catalogue(rules, user, summary, bundled, review)]
        editors = []
        for each in self.programmes:
            review = conversions.store_conversion({OWN_PART: each.part})
            if each.earlier and each.is_update:
                editors.append(drafts.save(each.earlier, each.rules, user, summary, review=review))
            else:
                predecessor = each.earlier.programme if each.earlier else None
                editors.append(drafts.start(each.rules, user, summary, predecessor, review))
        return editors


def _with_courses_retired(data: Data, codes: Collection[str]) -> Data:
    courses = [entry | {"offered": []} if entry["code"] in codes else entry for entry in data["courses"]]
    return data | {"courses": courses}
