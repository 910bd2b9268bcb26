from django.http import Http404, HttpRequest, HttpResponse

from studyplanner.demo.samples import SAMPLES


def sample(request: HttpRequest, name: str) -> HttpResponse:
    if (found := SAMPLES.get(name)) is None:
        raise Http404
    headers = {"Content-Disposition": f'attachment; filename="{found.file_name}"'}
    return HttpResponse(found.read(), found.content_type, headers=headers)
