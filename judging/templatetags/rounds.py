"""`{{ run|named }}` is a run's team, and its round if the rules have several."""

from django import template

from competition.language import say
from competition.models import Run
from judging.standings.results import label_of

register = template.Library()


@register.filter
def named(run: Run) -> str:
    return say(label_of(run))
