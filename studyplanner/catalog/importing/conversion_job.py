"""The job that converts an upload: it finds the catalogue that the files belong to."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from hashlib import sha256
from itertools import count, takewhile

from django.conf import settings
from django.db.models import F
from django.utils.translation import gettext as _

from studyplanner.catalog.access import administered_catalogues, administered_programmes, administers
from studyplanner.catalog.drafting.conversions import Data, in_every_language, part_of
from studyplanner.catalog.drafting.desks import CatalogueDesk
from studyplanner.catalog.forms.upload import PUBLISHED
from studyplanner.catalog.importing.joining import PublishedFiles, Stored, is_stand_in
from studyplanner.catalog.importing.overlap import listed_in, mostly_shared
from studyplanner.catalog.importing.published import destination, unpacked
from studyplanner.catalog.models import Catalogue, Course, Upload
from studyplanner.curriculum.converting.result import Question
from studyplanner.curriculum.formats.course_table import file_title, slug
from studyplanner.curriculum.formats.values import folded
from studyplanner.searching import searchable

_SAMPLE = 300
_FIRST_LOOK = 0.2


def converted(upload: Upload, progress: Callable[[float, str], None]) -> Data:
    sent, options = unpacked(upload, PUBLISHED), upload.options or {}
    files = PublishedFiles(
        # A browser saves a page's scripts and frames in a folder `NAME_files`.
        {name: content for name, content in sent.items() if "_files/" not in name} or sent,
        options.get("columns", {}),
        lambda done: progress(_FIRST_LOOK * done, _("Reading the files…")),
    )
    into = options["into"] if "into" in options else _likely(upload, files)
    stored = _stored_courses(upload, into, files.only_requirements)
    found = _with_every_language(files, stored, progress)
    name = _name([name for name in upload.sent() if name not in files.left_out], dict(files.tables))
    return found | {"into": into, "name": name, "stored": _fingerprint(stored)}


def _with_every_language(
    files: PublishedFiles, stored: Stored, progress: Callable[[float, str], None]
) -> Data:
    """The converter words its reasons as it goes, so it runs once for each language.

    Only reasons and warnings are taken from a language other than the site's.
    """
    message, rounds, share = _("Reading the rules…"), count(), (1 - _FIRST_LOOK) / len(settings.LANGUAGES)

    def run() -> Data:
        start = _FIRST_LOOK + share * next(rounds)
        return files.joined_to(stored, lambda done: progress(start + share * done, message))

    results = in_every_language(run)
    found = results[settings.LANGUAGE_CODE]
    for language, each in results.items():
        reasons = {_question(item): item["why"] for item in each["review"]}
        for item in found["review"]:
            item.setdefault("reasons", {})[language] = reasons.get(_question(item), item["why"])
    return found | {"warnings": {language: each["warnings"] for language, each in results.items()}}


def _question(item: Data) -> Question:
    return Question(*(item[field] for field in Question._fields))


def own_catalogue(upload: Upload, only_requirements: bool) -> Catalogue | None:
    """The one that a programme stays on, as it is published, when only its page is updated."""
    return upload.programme.catalogue if upload.programme and only_requirements else None


def is_outdated(upload: Upload) -> bool:
    """Whether its catalogue has other courses than the job saw. The result holds bare copies of those."""
    found = upload.converted
    assert found
    return bool(
        found["stored"] != _fingerprint(_stored_courses(upload, found["into"], found["only_requirements"]))
    )


def _fingerprint(stored: Stored) -> str:
    codes = sorted((course.code, course.offered == ()) for course in stored.courses)
    return sha256(ascii((codes, sorted(stored.undescribed))).encode()).hexdigest()


def _name(sent: Sequence[str], tables: Collection[str]) -> str:
    """For a new catalogue: the words that all files begin with, or else the table's name."""
    places = zip(*(slug(file_title(name)).split("-") for name in sent), strict=False)
    shared = [words[0] for words in takewhile(lambda words: len(set(words)) == 1, places)]
    return "-".join(shared) or file_title(next((name for name in sent if name in tables), sent[0]))


def _stored_courses(upload: Upload, into: str, only_requirements: bool) -> Stored:
    own = own_catalogue(upload, only_requirements)
    desk = CatalogueDesk(own, None) if own else destination(upload.user, into)
    if desk is None:
        return Stored()
    stand_ins = {folded(course.code) for course in desk.rules.courses if is_stand_in(course)}
    return Stored(desk.rules.courses, stand_ins | part_of(desk.review, desk.part).undescribed)


def _likely(upload: Upload, files: PublishedFiles) -> str:
    """The catalogue that has most of these courses. Codes alone would not tell two universities apart."""
    names, may_be_foreign = files.names, files.only_requirements
    if upload.programme and upload.programme.catalogue:
        return "" if may_be_foreign else upload.programme.catalogue.desk_id
    sample = dict(list(names.items())[:: len(names) // _SAMPLE + 1])
    spellings = {each: name for code, name in sample.items() for each in (code, code.replace(" ", ""))}
    rows = Course.objects.filter(catalogue__isnull=False, code__in=spellings)
    alike = Counter(
        pk
        for pk, code, name in rows.values_list("catalogue", "code", "name")
        if searchable(name) == searchable(spellings[code])
    )
    for catalogue in Catalogue.objects.filter(pk__in=[pk for pk, _alike in alike.most_common(1)]):
        if 2 * alike[catalogue.pk] > len(sample) and (may_be_foreign or administers(upload.user, catalogue)):
            return catalogue.desk_id
    return _of_a_namesake(upload, files) if may_be_foreign else _outgrown(upload, names)


def _of_a_namesake(upload: Upload, files: PublishedFiles) -> str:
    """That of the user's degree with a page's name and courses. A list of courses may abbreviate titles."""
    degrees = administered_programmes(upload.user).filter(current=True, catalogue__isnull=False)
    for degree in degrees.annotate(areas=F("snapshot__data__requirements")):
        is_namesake = degree.code.startswith(tuple(files.slugs))
        if is_namesake and mostly_shared(listed_in(degree.areas or ()), set(map(folded, files.names))):
            assert degree.catalogue
            return degree.catalogue.desk_id
    return ""


def _outgrown(upload: Upload, names: Mapping[str, str]) -> str:
    """A smaller catalogue, such as one made from pages, of whose courses the files have most."""
    known = {(folded(code), searchable(name)) for code, name in names.items()}
    for catalogue in administered_catalogues(upload.user).filter(course_count__lt=len(names)):
        courses = catalogue.courses.values_list("code", "name")
        if 2 * sum((folded(code), searchable(name)) in known for code, name in courses) > len(courses):
            return catalogue.desk_id
    return ""
