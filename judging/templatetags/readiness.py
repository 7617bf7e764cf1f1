"""Lets the organiser's pages, which know nothing of results, show whether a track is ready."""

from django import template

from competition.models import Track
from judging.reference.readiness import Readiness, readiness
from judging.standings.results import track_results

register = template.Library()


@register.simple_tag
def readiness_of(track: Track) -> Readiness:
    return readiness(track, track_results(track))
