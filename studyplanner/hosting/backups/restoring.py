import json
import zlib
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

from studyplanner.diagnostics import InputError
from studyplanner.files import refusal
from studyplanner.hosting.backups.manifest import MANIFEST, Manifest, TableManifest, models_after

BATCH_BYTES = 2**20
DAMAGE = (BadZipFile, EOFError, IntegrityError, KeyError, TypeError, ValidationError, ValueError, zlib.error)
"""The errors that a damaged backup file can cause."""


def restore_backup(path: Path) -> Manifest:
    """Replace all data by the backup's, or change nothing. Then migrate it to this release."""
    try:
        with ZipFile(path) as archive:
            manifest = _read_manifest(archive, path)
            # SQLite changes tables inside a transaction only while its constraint checks are off.
            with connection.constraint_checks_disabled(), transaction.atomic():
                _replace_tables(archive, manifest)
    except InputError:
        raise
    except OSError as error:
        raise _restore_error(path, f"cannot be read: {error.strerror}") from error
    except DAMAGE as error:
        raise _restore_error(path, "is damaged or is not a backup of Study Planner") from error
    call_command("migrate", interactive=False, verbosity=0)
    return manifest


def has_data() -> bool:
    """Whether a restore would overwrite anything that someone put in."""
    tables = connection.introspection.table_names()
    ours = [model for model in apps.get_models() if model.__module__.startswith("studyplanner.")]
    return any(model._base_manager.exists() for model in ours if model._meta.db_table in tables)


def _read_manifest(archive: ZipFile, path: Path) -> Manifest:
    data = json.loads(archive.read(MANIFEST))
    newer = _restore_error(path, "is from a newer release of Study Planner")
    if isinstance(data, dict) and data["format"] != Manifest.model_fields["format"].default:
        raise newer
    manifest = Manifest.model_validate(data)
    if not set(manifest.migrations) <= set(MigrationLoader(None).graph.nodes):
        raise newer
    return manifest


def _replace_tables(archive: ZipFile, manifest: Manifest) -> None:
    models = models_after(manifest.migrations)
    ours = {*connection.introspection.django_table_names(), *models, "django_migrations"}
    with connection.schema_editor() as editor:
        for name in ours.intersection(connection.introspection.table_names()):
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(name)})
    executor = MigrationExecutor(connection)
    # Target only the last migrations: targeting an earlier one would mean "go back to it".
    parents = {
        parent.key for key in manifest.migrations for parent in executor.loader.graph.node_map[key].parents
    }
    executor.migrate([key for key in manifest.migrations if key not in parents])
    with connection.cursor() as cursor:
        for statement in connection.ops.sql_flush(no_style(), list(models)):  # Migrations add rows too.
            cursor.execute(statement)
        if connection.vendor == "postgresql":  # A migration that adds a foreign key leaves it immediate.
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")
        for name, model in models.items():
            _load_table(archive, model, manifest.tables[name])
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)
    connection.check_constraints()


def _load_table(archive: ZipFile, model: type[Model], table: TableManifest) -> None:
    """Loads a table with plain inserts, because saving models would give each row today's date."""
    by_name = {field.attname: field for field in model._meta.local_concrete_fields}
    fields, quote = [by_name[name] for name in table.columns], connection.ops.quote_name
    columns = ", ".join(quote(str(field.column)) for field in fields)
    insert = (
        f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})"
    )
    with archive.open(f"{model._meta.db_table}.jsonl") as file, connection.cursor() as cursor:
        while lines := file.readlines(BATCH_BYTES):
            rows = [
                [
                    field.get_db_prep_save(field.to_python(value), connection)
                    for field, value in zip(fields, json.loads(line), strict=True)
                ]
                for line in lines
            ]
            cursor.executemany(insert, rows)
    if model._base_manager.count() != table.rows:
        raise ValueError(f"rows are missing in {model._meta.db_table}")


def _restore_error(path: Path, cause: str) -> InputError:
    return refusal(str(path), f"{cause}. Nothing was changed.")
