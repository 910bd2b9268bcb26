from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from studyplanner.accounts.models import User
from studyplanner.catalog.importing.bundles import read_files, store_bundle
from studyplanner.curriculum.formats import MAX_BYTES, archive
from studyplanner.curriculum.formats.bundle import BundleOptions, files_of, prefix_place_with_path
from studyplanner.files import refusal
from studyplanner.management.base import read_file
from studyplanner.management.database import DatabaseCommand


class Command(DatabaseCommand):
    help = "Publish a catalogue and its programmes from a folder, a ZIP or one file: all of them or none."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("source", type=Path, metavar="FOLDER", help="or a ZIP, or one file")
        parser.add_argument(
            "--name", default="", help="the catalogue's name on the site (default: the folder's)"
        )
        parser.add_argument(
            "--admin", metavar="EMAIL", help="load as this admin, who then manages what is new"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        source: Path = options["source"].resolve()
        user = _find_admin(options["admin"]) if options["admin"] else None
        files = (
            _read_folder(source)
            if source.is_dir()
            else files_of(read_file(str(source), MAX_BYTES), source.name)
        )
        reading = BundleOptions(catalogue_name=options["name"], is_catalogue=bool(options["name"]))
        bundle = read_files(files, source.name, user, reading)
        loaded = store_bundle(bundle, source.name, user)
        for path, warnings in bundle.warnings.items():
            for warning in warnings:
                self.stderr.write(f"Warning: {prefix_place_with_path(path, warning)}")
        for text in (text for each in loaded.programmes.values() for text in each.warnings):
            self.stderr.write(f"Warning: {text}")
        for path in bundle.skipped:
            self.say(f"Left out {path}, which is no programme.")
        if saved := loaded.catalogue:
            state = "added" if saved.created else "updated" if saved.changed else "unchanged"
            self.say(f"Catalogue {saved.catalogue}: {saved.catalogue.course_count:,} courses, {state}.")
        added = sum(each.created for each in loaded.programmes.values())
        same = sum(not each.changed for each in loaded.programmes.values())
        self.say(
            f"Programmes: {added} added, {len(loaded.programmes) - added - same} updated, {same} unchanged."
        )


def _find_admin(email: str) -> User:
    found = User.objects.giving(email)
    if len(found) != 1:
        raise refusal("", f"There is not exactly one account with the address {email}.")
    return found[0]


def _read_folder(folder: Path) -> dict[str, bytes]:
    found = {archive.tidy_path(path.relative_to(folder).as_posix()): path for path in folder.rglob("*")}
    wanted = {
        name: path for name, path in sorted(found.items()) if archive.is_wanted(name) and path.is_file()
    }
    archive.check_totals({name: path.stat().st_size for name, path in wanted.items()}, str(folder))
    return {name: read_file(str(path), MAX_BYTES) for name, path in wanted.items()}
