"""The design of an event's certificates, and the PDFs of awards, which the organiser may print too."""

from __future__ import annotations

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from competition.access import Can, actor, requires
from competition.forms import page, posted
from competition.glyphs import glyph_report, missing_glyphs
from competition.language import current_language, say
from competition.models import Event, Track
from judging.awards._forms import DesignForm
from judging.awards.service import _set_design
from judging.sheets._certificates.design import PLACEHOLDERS, USUAL, design_of
from judging.sheets._certificates.faces import Recipient
from judging.sheets.content.source import Source
from judging.sheets.kinds import PRINT_LANGUAGES
from judging.sheets.markup import paper_html
from judging.sheets.printing import _specimen, letterhead
from judging.sheets.views import prints
from judging.sheets.views.sheet import _inline
from judging.standings.results import track_results
from scoring.text import Text


@requires(Can.ORGANISE)
@require_http_methods(["GET", "HEAD", "POST"])
def design(request: HttpRequest, event: Event) -> HttpResponseBase:
    saved = design_of(event)
    form = DesignForm(posted(request), request.FILES, saved)
    if form.is_valid():
        with form.showing_problems():
            _set_design(event=event, design=form.design(), by=actor(request))
            messages.success(request, say(Text("The design is saved.", "证书样式已保存。")))
            return redirect(request.get_full_path())
    each = next((each for each in Recipient if each == request.GET.get("each")), Recipient.TEAM)
    context = {
        "event": event,
        "form": form,
        "each": each,
        "recipients": list(Recipient),
        "placeholders": " ".join(f"{{{say(name)}}}" for name in PLACEHOLDERS),
        "languages": PRINT_LANGUAGES,
        "glyph_report": glyph_report(missing_glyphs(getattr(saved, name) for name in USUAL)),
    }
    if track := event.tracks.first():
        copy = _specimen(Source(track, track_results(track)), each, request.build_absolute_uri("/"))
        context |= {
            "first_track": track,
            "html": paper_html(copy, {"language": current_language(), "letterhead": letterhead(track)}, _inline),
        }
    return page(request, "awards/design.html", context)


@requires(Can.REVIEW)
@require_POST
def ask_for_print(request: HttpRequest, track: Track) -> HttpResponseBase:
    return redirect("award-print", track.pk, prints._ordered(request, track).key)


@requires(Can.REVIEW)
@require_safe
def print_progress(request: HttpRequest, track: Track, key: str) -> HttpResponseBase:
    return prints._progress(request, track, key, "award-print-file")


@requires(Can.REVIEW)
@require_safe
def print_file(request: HttpRequest, track: Track, key: str) -> HttpResponseBase:
    return prints._file(request, track, key)
