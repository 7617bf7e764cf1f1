from django import template

from competition.access import Visitor
from competition.organiser import events

register = template.Library()


@register.filter
def may_create_events(visitor: Visitor) -> bool:
    return events.may_create_events(visitor) and not events.holds_demo()
