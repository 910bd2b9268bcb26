"""Exports stored rules as files that can be uploaded again, or read from one folder by the `plan` command."""

from collections.abc import Iterable

from django.utils.text import slugify

from studyplanner.curriculum.formats import archive, catalogue_to_data, programme_to_data
from studyplanner.curriculum.programme import Catalogue, Programme
from studyplanner.files import write_yaml


def file_stem(rules: Programme) -> str:
    return slugify(f"{rules.code} {rules.version}") or "programme"


def programme_file(rules: Programme) -> bytes:
    data = programme_to_data(rules)
    return write_yaml(data | {"catalogue": f"{rules.catalogue.name}.yaml"} if rules.catalogue else data)


def catalogue_file(courses: Catalogue) -> bytes:
    return write_yaml(catalogue_to_data(courses))


def bundle_zip(courses: Catalogue, programmes: Iterable[Programme]) -> bytes:
    files = {f"{courses.name}.yaml": catalogue_file(courses)}
    for rules in programmes:
        stem = file_stem(rules)
        name = f"{stem}_{len(files)}.yaml" if f"{stem}.yaml" in files else f"{stem}.yaml"
        files[name] = programme_file(rules)
    return archive.pack(files)
