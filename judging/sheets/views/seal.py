"""The organiser's page for the key that seals an event's sheets."""

from __future__ import annotations

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from competition.access import Can, actor, requires
from competition.language import say
from competition.models import Event
from judging.sheets.forms import CertificateForm
from judging.sheets.keys import make_key, supply_key, why_unusable
from scoring.findings import Problem
from scoring.text import Text

_KEY_SET = Text("Final sheets are sealed with this key from now on.", "此后定榜单据将使用该密钥签章。")


@requires(Can.ORGANISE)
@require_http_methods(["GET", "HEAD", "POST"])
def event_seal(request: HttpRequest, event: Event) -> HttpResponseBase:
    form = CertificateForm(request.POST, request.FILES) if request.method == "POST" else CertificateForm()
    if form.is_bound and _set_key(request, event, form):
        messages.success(request, say(_KEY_SET))
        return redirect("event-seal", event.pk)
    keys = list(event.seal_keys.all())
    context = {
        "event": event,
        "keys": keys,
        "fault": why_unusable(keys[0]) if keys else None,
        "form": form,
    }
    return render(request, "sheets/seal.html", context, status=400 if form.is_bound else 200)


@requires(Can.ORGANISE)
@require_safe
def seal_certificate(request: HttpRequest, event: Event, fingerprint: str) -> HttpResponse:
    """The public half, for a PDF reader's list of trusted certificates."""
    key = get_object_or_404(event.seal_keys.filter(fingerprint=fingerprint)[:1])
    headers = {"Content-Disposition": 'attachment; filename="seal.crt"'}
    return HttpResponse(key.certificate_pem, content_type="application/x-pem-file", headers=headers)


def _set_key(request: HttpRequest, event: Event, form: CertificateForm) -> bool:
    if "make" in request.POST:
        make_key(event=event, by=actor(request))
        return True
    if form.is_valid():
        sent = form.cleaned_data
        try:
            supply_key(event=event, archive=sent["archive"].read(), password=sent["password"], by=actor(request))
        except Problem as problem:
            form.add_error(None, say(problem.message))
    return not form.errors
