"""Shows the page that asks for confirmation before a loss, where JavaScript has not asked."""

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils.http import url_has_allowed_host_and_scheme


def ask(request: HttpRequest) -> HttpResponse:
    """Shows the question of a button with the tag `asks`. With site.js, the button never posts here."""
    question, to, back = (request.GET.get(name, "") for name in ("question", "to", "back"))
    if not all(url_has_allowed_host_and_scheme(address, allowed_hosts=None) for address in (to, back)):
        raise BadRequest
    if request.method != "POST":  # A change of language reloads the page without its form.
        return HttpResponseRedirect(back)
    return question_page(request, question, to=to, back=back)


def question_page(request: HttpRequest, question: str, *, to: str, back: str, **changed: str) -> HttpResponse:
    """Asks the question. Answering yes posts the request's fields to `to`, with the `changed` values."""
    fields = dict(request.POST.lists()) | {name: [value] for name, value in changed.items()}
    context = {"question": question, "to": to, "back": back, "fields": list(fields.items())}
    return render(request, "question.html", context)
