"""Which sheets wait for a person's pen, and in what order."""

from __future__ import annotations

from competition.models import Person, Run
from judging.sheets._subjects import subjects
from judging.sheets.content.source import Source
from judging.sheets.kinds import Paper, Signer
from judging.sheets.revisions import why_unsignable
from judging.sheets.signatures import Signatures
from judging.sheets.signing import signs_in_own_name
from judging.sheets.status import places_now
from judging.standings.results import TeamResult
from scoring.run import Status


def signable(source: Source, paper: Paper) -> list[TeamResult]:
    """In the order of registration, which no result changes. A team that did not start has nothing to sign."""
    results = sorted(subjects(source.results, paper), key=_turn)
    return [
        each for each in results if each.entered.status is not Status.DNS and not why_unsignable(source, paper, each)
    ]


def waiting(source: Source, signatures: Signatures, paper: Paper, person: Person) -> list[TeamResult]:
    """The sheets that lack the team's answer, or the referee's where that is `person`. The notary signs all at once."""
    run = Run.objects.filter(team__track=source.track).select_related("team__track__event").first()
    referee = run is not None and (person.is_owner or signs_in_own_name(person, run, Signer.REFEREE))
    wanted = (Signer.TEAM, Signer.REFEREE) if referee else (Signer.TEAM,)
    return [
        result
        for result in signable(source, paper)
        if any(each.signer in wanted and not each.signature for each in places_now(source, signatures, paper, result))
    ]


def next_after(queue: list[TeamResult], run: Run) -> TeamResult | None:
    """Round to the start again, so that a team that was skipped comes up once more."""
    others = [each for each in queue if each.run_id != run.pk]
    return next((each for each in others if _turn(each) > (run.team_id, run.round)), others[0] if others else None)


def _turn(result: TeamResult) -> tuple[int, int]:
    return result.team_id, result.round or 1
