from typing import Literal

from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from pydantic import BaseModel

MANIFEST = "manifest.json"


class TableManifest(BaseModel):
    columns: list[str]
    rows: int


class Manifest(BaseModel):
    format: Literal[1] = 1
    created: str
    migrations: list[tuple[str, str]]
    tables: dict[str, TableManifest]

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())


def models_after(migrations: list[tuple[str, str]]) -> dict[str, type[Model]]:
    """Returns the models as they are after these migrations, keyed by table name."""
    apps = MigrationLoader(None).project_state(migrations).apps
    return {model._meta.db_table: model for model in apps.get_models(include_auto_created=True)}
