from django.http import Http404, HttpRequest, HttpResponse

from studyplanner.demo.samples import SAMPLES
from studyplanner.downloads import file_response


def sample(request: HttpRequest, name: str) -> HttpResponse:
    if (found := SAMPLES.get(name)) is None:
        raise Http404
    return file_response(found.read(), found.content_type, found.file_name)
