"""The page that asks before something is lost, where the browser has not asked."""

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils.http import url_has_allowed_host_and_scheme


def ask(request: HttpRequest) -> HttpResponse:
    """A button with the tag `asks` posts here, unless site.js has asked and sent it to its own address."""
    question, to, back = (request.GET.get(name, "") for name in ("question", "to", "back"))
    if not all(url_has_allowed_host_and_scheme(address, allowed_hosts=None) for address in (to, back)):
        raise BadRequest
    if request.method != "POST":  # As after a change of language, which loses the form.
        return HttpResponseRedirect(back)
    return question_page(request, question, to=to, back=back)


def question_page(request: HttpRequest, question: str, *, to: str, back: str, **changed: str) -> HttpResponse:
    """Yes posts the request's fields again, with those that are `changed`."""
    fields = dict(request.POST.lists()) | {name: [value] for name, value in changed.items()}
    context = {"question": question, "to": to, "back": back, "fields": list(fields.items())}
    return render(request, "question.html", context)
