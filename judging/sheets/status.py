"""Which sheets still lack signatures, and which signatures a change would lapse."""

from __future__ import annotations

from dataclasses import dataclass

from competition.models import Track
from judging.ledger.facts import is_counted
from judging.sheets._subjects import as_subject, subjects
from judging.sheets.content.source import Source
from judging.sheets.facts import facts_of
from judging.sheets.kinds import SIGNED_PAPERS, Paper, Signer
from judging.sheets.signatures import Place, Signatures
from judging.standings.results import TeamResult, TrackResults
from scoring.run import Status
from scoring.text import COMMA, Text

_LAPSES = Text("{team}, {paper}: {signers} must sign again.", "{team}的{paper}：{signers}须重新签字。")
_LAPSES_FOR_GOOD = Text(
    "{team}, {paper}: the run no longer counts, so these signatures lapse: {signers}.",
    "{team}的{paper}：该次上场不再计分，{signers}的签字随之失效。",
)


@dataclass(frozen=True)
class Lapse:
    """A sheet whose facts or figures have changed since `signers` signed it. `label` is `team` with any round."""

    team: str
    run_id: int
    paper: Paper
    signers: Text
    label: Text | None = None


def places_now(source: Source, signatures: Signatures, paper: Paper, result: TeamResult) -> list[Place]:
    """The facts are worked out only for a sheet that somebody has signed."""
    result = as_subject(source.results, paper, result)
    facts = facts_of(source.results, paper, result.run_id) if signatures.any_on(paper, result.run_id) else None
    return signatures.places(paper, result.run_id, None, facts=facts)


def unsigned_run_records(track: Track, results: TrackResults) -> list[TeamResult]:
    """The runs whose record, as it reads now, lacks the referee's signature or the team's signature or refusal.

    A run that is not confirmed has no record yet, and a team that did not start has nothing to sign.
    """
    source, signatures = Source(track, results), Signatures(track, results.state["seq"])
    return [
        result
        for result in results.runs
        if is_counted(result.team, result.run_state) and result.entered.status is not Status.DNS
        if any(
            place.signature is None and place.signer is not Signer.NOTARY
            for place in places_now(source, signatures, Paper.RUN_RECORD, result)
        )
    ]


def lapsed_signatures(track: Track, results: TrackResults) -> list[Lapse]:
    """Those that have not been given again. A team that is now a dns has nothing to sign."""
    source, signatures = Source(track, results), Signatures(track, results.state["seq"])
    return [
        Lapse(result.team["name"], result.run_id, paper, COMMA.join(signers), result.label)
        for paper in SIGNED_PAPERS
        for result in subjects(results, paper)
        if result.entered.status is not Status.DNS
        if (signers := [each.signer.label for each in places_now(source, signatures, paper, result) if each.lapsed])
    ]


def lapsing_signatures(track: Track, before: TrackResults, after: TrackResults) -> list[Text]:
    """A sentence for each signed sheet of `before` whose facts or figures would differ in `after`."""
    now = Source(track, before)
    signatures = Signatures(track, before.state["seq"])
    sentences = []
    for paper in SIGNED_PAPERS:
        for result in subjects(before, paper):
            given = [place.signature for place in places_now(now, signatures, paper, result) if place.signature]
            if given and (changed := facts_of(after, paper, result.run_id)) != facts_of(before, paper, result.run_id):
                signers = COMMA.join(each.signer.label for each in given)
                sentence = _LAPSES if changed else _LAPSES_FOR_GOOD
                sentences.append(sentence.format(team=result.label, paper=paper.label, signers=signers))
    return sentences
