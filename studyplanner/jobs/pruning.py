"""Finds the rows that housekeeping can delete without deleting anything else."""

from typing import TypeVar

from django.db.models import Exists, ForeignObjectRel, Model, OuterRef, QuerySet

Row = TypeVar("Row", bound=Model)


def unreferenced(rows: QuerySet[Row]) -> QuerySet[Row]:
    """Keeps the rows that no row of any app points to, so a foreign key is enough to protect a row."""
    meta = rows.model._meta
    own_links = [field.remote_field.through for field in meta.many_to_many]
    for relation in meta.get_fields(include_hidden=True):
        if isinstance(relation, ForeignObjectRel) and relation.field.model not in own_links:
            holders = relation.field.model._base_manager.filter(**{relation.field.name: OuterRef("pk")})
            rows = rows.exclude(Exists(holders))
    return rows
