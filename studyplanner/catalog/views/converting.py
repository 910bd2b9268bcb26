"""The preview page for published files, which waits for their conversion and then shows the result."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from studyplanner.catalog.drafting.editors import editor_for
from studyplanner.catalog.forms.converting import COLUMNS, SETTINGS, ConversionForm
from studyplanner.catalog.importing.conversion_job import is_outdated, own_catalogue
from studyplanner.catalog.importing.proposal import Proposal
from studyplanner.catalog.importing.published import request_conversion, target_catalogues
from studyplanner.catalog.models import Upload
from studyplanner.catalog.store import StaleRevisionError
from studyplanner.catalog.views.common import announce_drafts
from studyplanner.curriculum.converting.joining import may_be_table
from studyplanner.diagnostics import InputError

SAMPLE_SIZE = 5
_TYPED_FIELDS = ("catalogue_name", *SETTINGS)


def conversion(request: HttpRequest, upload: Upload) -> HttpResponse:
    found, catalogues = upload.converted or {}, target_catalogues(upload.user)
    used: dict[str, Any] = {"into": "", "columns": {}} | (upload.options or {})
    used["into"] = found.get("into", used["into"])
    saved = {f"column_{key}": text for key, text in used["columns"].items()}
    saved["into"] = used["into"] if used["into"] in catalogues else ""
    posted = request.method == "POST"
    form = ConversionForm(request.POST.dict() if posted else request.GET.dict() | saved, catalogues)
    if posted and form.is_valid() and (not found or form.options() != used or is_outdated(upload)):
        request_conversion(upload, _conversion_options(upload, form))
        return _redirect_with_values(request, form)
    owner = upload.programme or upload.catalogue
    context = {
        "editor": owner and editor_for(owner),
        "upload": upload,
        "form": form,
        "job": upload.job,
        "found": found,
        "warnings": found.get("warnings", {}).get(get_language(), []),
        "has_tables": any(map(may_be_table, upload.files.values_list("name", flat=True) or [upload.name])),
        "may_move": not own_catalogue(upload, found.get("only_requirements", True)),
    }
    if found and form.is_valid():
        try:
            data = form.cleaned_data
            proposal = Proposal(upload, form.settings(), data["catalogue_name"], data["retire"])
            if "confirmed" in request.POST:
                editors = proposal.save(request.POST.get("seen", ""))
                return announce_drafts(request, editors, "catalog:readings")
            context |= _proposal_context(proposal, form)
        except StaleRevisionError:
            messages.warning(request, _("Something has changed since you saw the preview. Check it again."))
            return _redirect_with_values(request, form)
        except InputError as error:
            context["problems"] = error.errors
        except PermissionDenied as error:
            context["problems"] = [error]
    context["columns"] = [
        (name, [(COLUMNS.get(key, key), heading) for key, heading in headings])
        for name, headings in found.get("columns", ())
    ]
    return render(request, "catalog/conversion.html", context)


def _conversion_options(upload: Upload, form: ConversionForm) -> dict[str, Any]:
    """Returns the job's options, without an empty `into` if no job has looked for a catalogue yet."""
    options = form.options()
    if not (options["into"] or upload.converted or "into" in (upload.options or {})):
        del options["into"]
    return options


def _redirect_with_values(request: HttpRequest, form: ConversionForm) -> HttpResponse:
    """Redirects to the same page, with the typed values in the URL so that they outlast the job."""
    query = urlencode({name: form.data[name] for name in _TYPED_FIELDS if form.data.get(name)})
    return redirect(f"{request.path}?{query}".rstrip("?"))


def _proposal_context(proposal: Proposal, form: ConversionForm) -> dict[str, Any]:
    if proposal.catalogue:
        form.fields["catalogue_name"].widget.attrs["placeholder"] = proposal.catalogue.rules.name
    for name in SETTINGS if len(proposal.programmes) == 1 else ():
        form.fields[name].widget.attrs["placeholder"] = getattr(proposal.programmes[0].rules, name)
    if proposal.lacking:
        form.data = {**form.data, "retire": "yes" if proposal.retires else "no"}
    return {
        "proposal": proposal,
        "sample": proposal.sample(SAMPLE_SIZE),
        "course_count": len(proposal.found["described"]) + len(proposal.found["listed"]),
        "open": sum(each.open for each in proposal.everything),
        "kept": sum(each.kept for each in proposal.everything),
    }
