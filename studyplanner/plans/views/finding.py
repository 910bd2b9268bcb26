"""Finding a programme on the first page, and a course in the form."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from studyplanner.catalog.models import Programme
from studyplanner.plans.access import own_plans
from studyplanner.plans.asking.lookup import course_matches
from studyplanner.plans.forms.programmes import ProgrammesForm
from studyplanner.plans.forms.student import SEARCHES
from studyplanner.searching import matches_typed_words

PROGRAMMES_ON_A_PAGE = 24
FEW_PROGRAMMES = 9
"""With at most this many programmes, the first page shows no search field."""


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    programmes = Programme.objects.filter(current=True, stands_alone=True)
    search, names = request.GET.get("q", "").strip(), list(programmes.values_list("pk", "code", "name"))
    found = [pk for pk, *texts in names if matches_typed_words(search, *texts)]
    page = Paginator(found, PROGRAMMES_ON_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "programmes": programmes.filter(pk__in=page.object_list),
        "page": page,
        "search": search,
        "count": len(names),
        "searchable": len(names) > FEW_PROGRAMMES or search,
        "latest": own_plans(request).first(),
    }
    return render(request, "plans/home.html", context)


@require_safe
def find_courses(request: HttpRequest, programme_id: int) -> HttpResponse:
    programme = get_object_or_404(Programme, pk=programme_id)
    search = next((name for name in SEARCHES if name in request.GET), SEARCHES[0])
    members = ProgrammesForm(programme, (), request.GET).members
    found = course_matches(members, search, request.GET.get(search))
    return render(request, "plans/form/_matches.html", {"found": found})
