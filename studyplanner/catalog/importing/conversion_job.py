"""The job that converts an upload of published files, and finds the catalogue that they belong to."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from hashlib import sha256
from itertools import count, takewhile
from operator import itemgetter

from django.conf import settings
from django.db.models import F
from django.utils.translation import gettext as _

from studyplanner.catalog.access import administered_catalogues, administered_programmes, administers
from studyplanner.catalog.drafting.conversions import in_every_language, part_of
from studyplanner.catalog.drafting.editors import CatalogueEditor
from studyplanner.catalog.forms.upload import PUBLISHED_LIMITS
from studyplanner.catalog.importing.overlap import listed_course_codes, mostly_shared
from studyplanner.catalog.importing.published import destination, uploaded_files
from studyplanner.catalog.models import Catalogue, Course, Upload
from studyplanner.curriculum.converting.joining import PublishedFiles, StoredCourses, is_stand_in
from studyplanner.curriculum.converting.result import ReviewQuestion
from studyplanner.curriculum.formats.course_table import file_title, slug
from studyplanner.curriculum.formats.values import Data, normalise_code
from studyplanner.searching import searchable

_SAMPLE_SIZE = 300
_FIRST_PASS_SHARE = 0.2
_question = itemgetter(*ReviewQuestion._fields)


def convert_uploaded_files(upload: Upload, progress: Callable[[float, str], None]) -> Data:
    sent, options = uploaded_files(upload, PUBLISHED_LIMITS), upload.options or {}
    files = PublishedFiles(
        # A browser saves a page's scripts and frames in a folder `NAME_files`.
        {name: content for name, content in sent.items() if "_files/" not in name} or sent,
        options.get("columns", {}),
        lambda done: progress(_FIRST_PASS_SHARE * done, _("Reading the files…")),
    )
    into = options["into"] if "into" in options else _likely_catalogue(upload, files)
    stored = _stored_courses(upload, into, files.only_requirements)
    found = _with_every_language(files, stored, progress)
    name = _new_catalogue_name(
        [name for name in upload.sent() if name not in files.left_out], dict(files.tables)
    )
    return found | {"into": into, "name": name, "stored": _fingerprint(stored)}


def _with_every_language(
    files: PublishedFiles, stored: StoredCourses, progress: Callable[[float, str], None]
) -> Data:
    """Converts the files once per language, since the converter translates its reasons as it goes.

    Only reasons and warnings are taken from a language other than the site's.
    """
    message, rounds = _("Reading the rules…"), count()
    share = (1 - _FIRST_PASS_SHARE) / len(settings.LANGUAGES)

    def run() -> Data:
        start = _FIRST_PASS_SHARE + share * next(rounds)
        return files.joined_to(stored, lambda done: progress(start + share * done, message))

    results = in_every_language(run)
    found = results[settings.LANGUAGE_CODE]
    for language, each in results.items():
        reasons = {_question(item): item["why"] for item in each["review"]}
        for item in found["review"]:
            item.setdefault("reasons", {})[language] = reasons.get(_question(item), item["why"])
    return found | {"warnings": {language: each["warnings"] for language, each in results.items()}}


def own_catalogue(upload: Upload, only_requirements: bool) -> Catalogue | None:
    """Returns the published catalogue that a programme stays on when only its requirements are uploaded."""
    return upload.programme.catalogue if upload.programme and only_requirements else None


def is_outdated(upload: Upload) -> bool:
    """Tells whether the catalogue's courses have changed since the job, whose result has copies of them."""
    assert upload.converted
    stored = _stored_courses(upload, upload.converted["into"], upload.converted["only_requirements"])
    return bool(upload.converted["stored"] != _fingerprint(stored))


def _fingerprint(stored: StoredCourses) -> str:
    codes = sorted((course.code, course.offered == ()) for course in stored.courses)
    return sha256(ascii((codes, sorted(stored.undescribed))).encode()).hexdigest()


def _new_catalogue_name(sent: Sequence[str], tables: Collection[str]) -> str:
    """Names a new catalogue after the words that all file names begin with, or else after the table."""
    places = zip(*(slug(file_title(name)).split("-") for name in sent), strict=False)
    shared = [words[0] for words in takewhile(lambda words: len(set(words)) == 1, places)]
    return "-".join(shared) or file_title(next((name for name in sent if name in tables), sent[0]))


def _stored_courses(upload: Upload, into: str, only_requirements: bool) -> StoredCourses:
    own = own_catalogue(upload, only_requirements)
    editor = CatalogueEditor(own, None) if own else destination(upload.user, into)
    if editor is None:
        return StoredCourses()
    stand_ins = {normalise_code(course.code) for course in editor.rules.courses if is_stand_in(course)}
    return StoredCourses(editor.rules.courses, stand_ins | part_of(editor.review, editor.part).undescribed)


def _likely_catalogue(upload: Upload, files: PublishedFiles) -> str:
    """Finds the catalogue that has most of these courses. Names count too, as universities share codes."""
    names, may_be_foreign = files.names, files.only_requirements
    if upload.programme and upload.programme.catalogue:
        return "" if may_be_foreign else upload.programme.catalogue.manage_path
    sample = dict(list(names.items())[:: len(names) // _SAMPLE_SIZE + 1])
    spellings = {each: name for code, name in sample.items() for each in (code, code.replace(" ", ""))}
    rows = Course.objects.filter(catalogue__isnull=False, code__in=spellings)
    alike = Counter(
        pk
        for pk, code, name in rows.values_list("catalogue", "code", "name")
        if searchable(name) == searchable(spellings[code])
    )
    for catalogue in Catalogue.objects.filter(pk__in=[pk for pk, _alike in alike.most_common(1)]):
        if 2 * alike[catalogue.pk] > len(sample) and (may_be_foreign or administers(upload.user, catalogue)):
            return catalogue.manage_path
    return _catalogue_of_same_degree(upload, files) if may_be_foreign else _smaller_catalogue(upload, names)


def _catalogue_of_same_degree(upload: Upload, files: PublishedFiles) -> str:
    """Finds the catalogue of the user's degree with a page's name and codes, as titles may be abbreviated."""
    degrees = administered_programmes(upload.user).filter(current=True, catalogue__isnull=False)
    for degree in degrees.annotate(areas=F("snapshot__data__requirements")):
        is_namesake = degree.code.startswith(tuple(files.slugs))
        if is_namesake and mostly_shared(
            listed_course_codes(degree.areas or ()), set(map(normalise_code, files.names))
        ):
            assert degree.catalogue
            return degree.catalogue.manage_path
    return ""


def _smaller_catalogue(upload: Upload, names: Mapping[str, str]) -> str:
    """Finds a smaller catalogue, such as one made from pages, most of whose courses are in the files."""
    known = {(normalise_code(code), searchable(name)) for code, name in names.items()}
    for catalogue in administered_catalogues(upload.user).filter(course_count__lt=len(names)):
        courses = catalogue.courses.values_list("code", "name")
        if 2 * sum((normalise_code(code), searchable(name)) in known for code, name in courses) > len(
            courses
        ):
            return catalogue.manage_path
    return ""
