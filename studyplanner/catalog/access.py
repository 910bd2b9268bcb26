"""Who may change which programme and which catalogue."""

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from studyplanner.accounts.models import User
from studyplanner.catalog.models import Catalogue, Draft, Programme, Row


def administered_programmes(user: User | AnonymousUser) -> QuerySet[Programme]:
    return _administered_rows(user, Programme.objects.all(), Q(admins=user.pk))


def administered_catalogues(user: User | AnonymousUser) -> QuerySet[Catalogue]:
    return _administered_rows(user, Catalogue.objects.all(), Q(admins=user.pk))


def administered_drafts(user: User | AnonymousUser) -> QuerySet[Draft]:
    programmes, catalogues = administered_programmes(user), administered_catalogues(user)
    own = Q(programme__in=programmes) | Q(predecessor__in=programmes) | Q(catalogue__in=catalogues)
    return _administered_rows(user, Draft.objects.all(), own | Q(owner=user.pk))


def _administered_rows(user: User | AnonymousUser, rows: QuerySet[Row], own: Q) -> QuerySet[Row]:
    """Gives a site admin all rows, a programme admin their `own`, and anyone else none."""
    if not (isinstance(user, User) and user.is_admin):
        return rows.none()
    return rows if user.is_superuser else rows.filter(own)


def administers(user: User | AnonymousUser, owner: Programme | Catalogue) -> bool:
    own = administered_programmes(user) if isinstance(owner, Programme) else administered_catalogues(user)
    return user.is_superuser or own.filter(pk=owner.pk).exists()


def administered_programme(request: HttpRequest, programme_id: int) -> Programme:
    programme = get_object_or_404(Programme, pk=programme_id)
    if not administers(request.user, programme):
        raise PermissionDenied(_("You are not an admin of this programme."))
    return programme


def check_may_import(user: User, code: str) -> None:
    """Lets any admin add a programme, but only its own admins import under a code that is in use."""
    if not user.is_admin:
        raise PermissionDenied(_("Only admins can import programmes."))
    if Programme.objects.filter(code=code).exclude(pk__in=administered_programmes(user)).exists():
        raise PermissionDenied(
            _("The code “%(code)s” belongs to a programme that you are not an admin of.") % {"code": code}
        )


def check_may_import_catalogue(user: User, name: str) -> None:
    """Lets any admin add a catalogue, but only its own admins change one. Any programme may use it."""
    if not user.is_admin:
        raise PermissionDenied(_("Only admins can import catalogues."))
    if Catalogue.objects.filter(name=name).exclude(pk__in=administered_catalogues(user)).exists():
        text = _("The name “%(name)s” belongs to a catalogue that you are not an admin of. Choose another.")
        raise PermissionDenied(text % {"name": name})
