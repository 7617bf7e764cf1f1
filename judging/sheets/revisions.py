"""Finds what a sheet says now, and keeps each content that anybody has seen as a numbered revision."""

from __future__ import annotations

from competition.models import Track
from competition.roster import locked
from judging.sheets._attested import attested
from judging.sheets._subjects import as_subject, subject
from judging.sheets.content.awards import _notice, certificate, result_list
from judging.sheets.content.draft import Draft
from judging.sheets.content.run_record import run_record, why_no_run_record
from judging.sheets.content.score_sheet import score_sheet, why_not_scored
from judging.sheets.content.source import Source
from judging.sheets.facts import facts_of
from judging.sheets.kinds import Paper
from judging.sheets.models import Revision
from judging.standings.results import TeamResult
from scoring.text import Text

_OF_A_RUN = {Paper.RUN_RECORD: run_record, Paper.SCORE_SHEET: score_sheet, Paper.CERTIFICATE: certificate}


def draft_of(source: Source, paper: Paper, result: TeamResult) -> Draft:
    return _OF_A_RUN[paper](source, as_subject(source.results, paper, result))


def _of_the_track(source: Source, paper: Paper) -> Draft:
    return _notice(source) if paper is Paper.AWARD_NOTICE else result_list(source)


def current_hash(source: Source, paper: Paper, run_id: int | None) -> str | None:
    """None for a run that no longer counts. The result list and the notice belong to no run."""
    if run_id is None:
        return _of_the_track(source, paper).hash
    result = subject(source.results, paper, run_id)
    return draft_of(source, paper, result).hash if result else None


def is_current(source: Source, revision: Revision) -> bool:
    """Whether its facts and figures still hold. It may be worded otherwise than the newest revision."""
    facts = facts_of(source.results, Paper(revision.paper), revision.run_id)
    return facts is not None and facts == attested(source.track, revision.content_hash)


def why_unsignable(source: Source, paper: Paper, result: TeamResult) -> Text | None:
    result = as_subject(source.results, paper, result)
    return why_no_run_record(source.rulebook, result) if paper is Paper.RUN_RECORD else why_not_scored(result)


def _has_sheet(source: Source, paper: Paper, result: TeamResult) -> bool:
    """A team that has yet to run has neither paper. A score sheet that cannot be signed says why."""
    result = as_subject(source.results, paper, result)
    if paper is Paper.RUN_RECORD:
        return not why_no_run_record(source.rulebook, result)
    return len(result.to_come) < len(result.runs)


def issue(track: Track, draft: Draft) -> Revision:
    """The revision with this content. It is made, with the next number, if nobody has seen the content before."""
    known = Revision.objects.filter(content_hash=draft.hash)
    if revision := known.first():
        return revision
    draft.store()
    sheet = {"track": track, "paper": draft.content["paper"], "run_id": draft.content.get("team", {}).get("run")}
    with locked(track):
        number = max(Revision.objects.filter(**sheet).values_list("number", flat=True), default=0) + 1
        return known.first() or Revision.objects.create(**sheet, number=number, content_hash=draft.hash)
