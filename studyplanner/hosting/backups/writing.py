import base64
import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.models import BinaryField, Model
from django.utils import timezone

from studyplanner.files import refusal
from studyplanner.hosting.backups.manifest import MANIFEST, Manifest, TableManifest, models_after


def write_backup(path: Path) -> Manifest:
    """Back up the running site. The file appears whole or not at all, and only its owner can read it."""
    try:
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder, "draft")
            draft.touch(mode=0o600)
            with ZipFile(draft, "w", ZIP_DEFLATED) as archive, _consistent_read():
                manifest = _write_archive(archive)
            draft.replace(path)
    except OSError as error:
        raise refusal(str(path), f"cannot be written: {error.strerror}") from error
    return manifest


def _write_archive(archive: ZipFile) -> Manifest:
    loader = MigrationLoader(connection)
    migrations = sorted(loader.applied_migrations)
    if not migrations:
        raise refusal("", "The database is empty, so there is nothing to back up.")
    if any(migration not in loader.graph.nodes for migration in migrations):
        raise refusal("", "The database is from a newer release. Back it up with that one.")
    manifest = Manifest(
        created=timezone.now().isoformat(timespec="seconds"),
        migrations=migrations,
        tables={name: _write_table(archive, model) for name, model in models_after(migrations).items()},
    )
    archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
    return manifest


def _write_table(archive: ZipFile, model: type[Model]) -> TableManifest:
    fields = model._meta.local_concrete_fields
    table = TableManifest(columns=[field.attname for field in fields], rows=0)
    # A binary value can be a whole exam log, so such rows are fetched one at a time.
    at_once = 1 if any(isinstance(field, BinaryField) for field in fields) else 100
    with archive.open(f"{model._meta.db_table}.jsonl", "w", force_zip64=True) as file:
        for row in model._base_manager.order_by("pk").values_list(*table.columns).iterator(at_once):
            file.write(json.dumps(row, default=_as_text).encode() + b"\n")
            table.rows += 1
    return table


def _as_text(value: object) -> str:
    """Encodes a value for the field's `to_python`. Django's JSON encoder would cut times to milliseconds."""
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


@contextmanager
def _consistent_read() -> Iterator[None]:
    """Opens a transaction that sees the database as it was at its start, and blocks no writer."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("BEGIN DEFERRED")  # `atomic` would take the write lock.
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
        else:
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                yield
