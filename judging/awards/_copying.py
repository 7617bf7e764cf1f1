"""A copy of an event, and its rehearsal, have its design of certificates."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from django.dispatch import receiver

from competition.models import Event, Person, Track
from competition.organiser._copying import copied
from judging.awards.service import _set_design
from judging.sheets._certificates.design import design_of


@receiver(copied)
def _copy_design(source: Event, event: Event, tracks: Mapping[Track, Track], by: Person, **_: object) -> None:
    """Less the date and the notice's period, which were that event's."""
    if tracks:
        _set_design(event=event, design=replace(design_of(source), date="", notice=""), by=by)
