from __future__ import annotations

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from competition.access import Can, actor, allows, requires
from competition.forms import Form, page, posted, reason_field, words
from competition.language import say
from competition.models import Track
from competition.organiser.teams import teams_of
from judging.stages.candidates import field_of, qualifiers_of
from judging.stages.service import choose_finalists
from scoring.text import Text
from tracks.registry import get_rulebook

_USUAL_PLACES = 3


class ProposalForm(forms.Form):
    """Sent in the address. Where an event has a qualifier's rulebook twice, it asks which track is meant."""

    places = forms.IntegerField(label=words("Places in the final", "晋级名额"), min_value=1, max_value=300)

    def __init__(self, final: Track, asked: dict[str, Any]) -> None:
        self._tracks = {track.pk: track for track in qualifiers_of(final)}
        found = {
            name: [each for each in self._tracks.values() if each.rulebook == name] for name in final.rules.qualifiers
        }
        self.lacking = [get_rulebook(name).title for name, tracks in found.items() if not tracks]
        first = {name: tracks[0].pk for name, tracks in found.items() if tracks}
        super().__init__({"places": _USUAL_PLACES, **first, **asked})
        for name in first:
            self.fields[name] = forms.TypedChoiceField(
                label=say(get_rulebook(name).title),
                coerce=int,
                choices=[(track.pk, track.title) for track in found[name]],
                widget=forms.Select if len(found[name]) > 1 else forms.HiddenInput,
            )

    def qualifiers(self) -> list[Track]:
        return [self._tracks[pk] for name, pk in self.cleaned_data.items() if name != "places"]


class ChoiceForm(Form):
    reason = reason_field(words("Needed if you depart from the proposal.", "与建议名单不一致时必填。"))


@requires(Can.ORGANISE)
def stage(request: HttpRequest, track: Track) -> HttpResponse:
    if not track.rules.qualifiers:
        raise Http404
    if not allows(request.user, Can.ORGANISE, track.event):
        raise PermissionDenied
    asked, form = ProposalForm(track, request.GET.dict()), ChoiceForm(posted(request))
    context: dict[str, Any] = {"track": track, "asked": asked, "form": form}
    if not asked.is_valid() or asked.lacking:
        return page(request, "stages/stage.html", context)
    qualifiers, places, ticked = asked.qualifiers(), asked.cleaned_data["places"], request.POST.getlist("team")
    if form.is_valid():
        with form.showing_problems():
            reason, uid = form.cleaned_data["reason"] or "", form.cleaned_data["uid"]
            choose_finalists(
                final=track,
                qualifiers=qualifiers,
                keys=ticked,
                places=places,
                reason=reason,
                uid=uid,
                by=actor(request),
            )
            messages.success(request, say(Text("The finalists have been entered.", "晋级队伍已列入名单。")))
            return redirect("track-teams", track.pk)
    field = field_of(qualifiers)
    proposal = field.proposal(places)
    proposed = [each.key for each in proposal]
    context |= {
        "qualifiers": qualifiers,
        "field": field,
        "rows": [(field.rank(each), each) for each in field.candidates],
        "proposed": proposed,
        "ticked": ticked if form.is_bound else proposed,
        "entered": field._entered(teams_of(track)),
        "is_tied": any(sum(other.division == each.division for other in proposal) > places for each in proposal),
    }
    return page(request, "stages/stage.html", context)
