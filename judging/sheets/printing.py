"""Settles what a PDF will hold. The spec is complete, so a worker draws it without looking at the track again."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.urls import reverse

from competition.errors import Refused
from competition.models import Track
from judging import broker
from judging.jobs.models import Job
from judging.jobs.queue import Work, ensure_jobs, retry
from judging.sheets import _attested
from judging.sheets._certificates.design import Design, design_of
from judging.sheets._certificates.faces import Certificates, Recipient, day_of, filled_in, specimen, written_day
from judging.sheets._subjects import subject, subjects
from judging.sheets._trust import finished_prints, results_to_print, seal_for
from judging.sheets._winners import people_of
from judging.sheets.content._register import register
from judging.sheets.content.awards import result_list
from judging.sheets.content.blank_form import blank_form
from judging.sheets.content.draft import plain_json
from judging.sheets.content.source import Source
from judging.sheets.kinds import SIGNED_PAPERS, Paper, Signer
from judging.sheets.models import Revision
from judging.sheets.revisions import _has_sheet, _of_the_track, draft_of, issue, why_unsignable
from judging.sheets.signatures import Place, Signatures
from judging.standings.results import TeamResult
from scoring.text import Text

JOB_KIND = _attested.JOB_KIND
_LAYOUT = 4
"""Raise this when the papers' templates or styles change: unsealed PDFs are then made again."""


@dataclass(frozen=True)
class Order:
    """`address` is where the QR code's page is reached.

    Certificates go to the winners of awards or, on a track without grades, to the ranks up to `ranks`. `each` is
    "team", "member" or "adviser". `zipped` adds a zip with a PDF for each. A `specimen` is of no team.
    """

    paper: Paper
    language: str
    address: str
    run_id: int | None = None
    ranks: int = 3
    each: str = "team"
    zipped: bool = False
    specimen: bool = False


def order_print(*, track: Track, order: Order) -> Job:
    """The job that makes the PDF. Asking again for the same pages gives the same job, and retries a failed one."""
    spec = print_spec(track, order)
    for earlier in finished_prints(track) if spec["seal"] else ():
        if earlier.spec["seal"] and _what_is_sealed(earlier.spec) == _what_is_sealed(spec):
            return earlier
    work = Work(JOB_KIND, spec, broker.QUICK if len(spec["copies"]) == 1 else broker.HEAVY)
    job = ensure_jobs(track, [work])[work.key]
    retry(job)
    return job


def sealed_prints(track: Track) -> list[Job]:
    """The jobs that hold a sealed PDF."""
    return [job for job in track.jobs.filter(kind=JOB_KIND, state=Job.State.DONE) if job.spec["seal"]]


def print_spec(track: Track, order: Order) -> dict[str, Any]:
    source = Source(track, results_to_print(track))
    state = source.results.state
    copies = _copies(source, order)
    seal = None
    if state["final"] and order.paper is not Paper.BLANK_FORM and not order.specimen:
        seal = seal_for(track, source.results, order.paper, copies)
    return {
        "layout": _LAYOUT,
        "paper": order.paper.value,
        "language": order.language,
        "subject": copies[0]["team"] if order.run_id else state["title"],
        "letterhead": letterhead(track),
        "final": state["final"],
        "seal": seal,
        "copies": copies,
    } | ({"zipped": True} if order.zipped and order.paper is Paper.CERTIFICATE else {})


def file_title(spec: Mapping[str, Any]) -> str:
    return f"{spec['subject']} {Paper(spec['paper']).label.pick('en' if spec['language'] == 'en' else 'zh')}"


def letterhead(track: Track) -> dict[str, Any]:
    event = track.event
    return {
        "event": event.name,
        "venue": event.venue,
        "date": event.starts_on.isoformat() if event.starts_on else "",
        "zone": event.time_zone,
        "demo": event.is_demo,
    } | ({"rehearsal": True} if event.is_rehearsal else {})


def copy_of(revision: Revision, places: Sequence[Place], address: str) -> dict[str, Any]:
    """One sheet as it is shown or printed: its content, and what stands around that."""
    return {
        "content": revision.content_hash,
        "revision": revision.number,
        "issued_at": revision.issued_at.isoformat(),
        "code": revision.code,
        "check_url": address.rstrip("/") + reverse("sheet-check", args=[revision.code]),
        "places": [place.dump() for place in places],
    }


def _what_is_sealed(spec: Mapping[str, Any]) -> list[Any]:
    """All of an order but its layout: a paper that was sealed is handed out again as it is, whatever the release."""
    seal = [spec["seal"][key] for key in ("fingerprint", "head")]
    copies = [
        [copy.get(key) for key in ("content", "check_url", "face", "people", "notice")] for copy in spec["copies"]
    ]
    return [seal, spec["language"], spec["letterhead"], copies, spec.get("zipped")]


def _current_copy(source: Source, revision: Revision, places: Sequence[Place], address: str) -> dict[str, Any]:
    """With the story of its result. A sheet that cannot be signed has no place to sign, and says why."""
    paper = Paper(revision.paper)
    result = subject(source.results, paper, revision.run_id)
    why = why_unsignable(source, paper, result) if result and paper in SIGNED_PAPERS else None
    if why and not any(place.signature for place in places):
        places = []
    around = {"story": source._story.around(paper, revision.run_id), "unsignable": why and why.dump()}
    return copy_of(revision, places, address) | around


def _copies(source: Source, order: Order) -> list[dict[str, Any]]:
    paper = order.paper
    if paper is Paper.BLANK_FORM:
        places = [Place(signer).dump() for signer in (Signer.TEAM, Signer.REFEREE)]
        return [{"content": blank_form(source).store(), "places": places, "team": None}]
    if paper is Paper.REGISTER:
        places = [Place(signer).dump() for signer in (Signer.REFEREE, Signer.NOTARY)]
        return [{"content": register(source).store(), "places": places, "team": None}]
    if paper is Paper.CERTIFICATE:
        return (
            [_specimen(source, Recipient(order.each), order.address)]
            if order.specimen
            else _certificates(source, order)
        )
    if paper is Paper.AWARD_NOTICE:
        return [_notice(source, order)]
    if paper is Paper.RESULT_LIST:
        drafts = [result_list(source)]
    else:
        drafts = [draft_of(source, paper, result) for result in _chosen(source, order)]
    signatures = Signatures(source.track, source.results.state["seq"])
    signers = list(Signer) if paper in SIGNED_PAPERS else [Signer.REFEREE, Signer.NOTARY]
    copies = []
    for draft in drafts:
        revision = issue(source.track, draft)
        given = signatures.places(paper, revision.run_id, draft.hash, signers)
        copy = _current_copy(source, revision, given, order.address)
        copies.append(copy | {"team": draft.content.get("team", {}).get("name")})
    return [copies[0] | _people(source)] if paper is Paper.RESULT_LIST else copies


def _people(source: Source) -> dict[str, Any]:
    """Members and advisers by the team's name, on a track that has awards."""
    people = people_of(source.results) if source.results.setup.awards else {}
    return {"people": {each.team["name"]: people[each.team_id] for each in source.results.teams}} if people else {}


def _notice(source: Source, order: Order) -> dict[str, Any]:
    draft = _of_the_track(source, order.paper)
    if not (draft.content["divisions"] or draft.content.get("special")):
        raise _none_to_print(order.paper)
    design, values = design_of(source.track.event), filled_in(source.track)
    words = {name: design.words(name, values) for name in ("notice", "issuer")}
    # A notice comes out before the certificates, whatever day they are given.
    notice = plain_json(words | {"date": written_day(day_of(source, Design()))})
    return copy_of(issue(source.track, draft), [], order.address) | _people(source) | {"team": None, "notice": notice}


def _certificates(source: Source, order: Order) -> list[dict[str, Any]]:
    if not source.results.state["final"]:
        message = Text("Certificates can be printed once the track is final.", "本赛道定榜后才能打印获奖证书。")
        raise Refused(message, code="not_final")
    certificates, copies = Certificates(source, order.ranks), []
    winners = [each for each in _chosen(source, order) if certificates.winner(each).awards]
    if not winners:
        raise _none_to_print(order.paper)
    passed_over = []
    for result in winners:
        copy = copy_of(issue(source.track, draft_of(source, order.paper, result)), [], order.address)
        faces = certificates.faces(result, Recipient(order.each), copy["code"])
        copies += [copy | {"team": result.team["name"], "face": face} for face in faces]
        passed_over += [] if faces else [result.team["name"]]
    if not copies:
        message = Text(
            "No winning team has such a name on record. Enter them on the teams’ page.",
            "获奖队伍均未登记相应人员的姓名。请先在队伍页面填写。",
        )
        raise Refused(message, code="nothing_to_print")
    return [copies[0] | {"passed_over": passed_over}, *copies[1:]]


def _specimen(source: Source, recipient: Recipient, address: str) -> dict[str, Any]:
    content = source.draft(Paper.CERTIFICATE, {}).store()
    return {"content": content, "places": [], "team": None, "check_url": address, "face": specimen(source, recipient)}


def _none_to_print(paper: Paper) -> Refused:
    message = Text("{paper}: there is none to print yet.", "暂无可打印的{paper}。")
    return Refused(message.format(paper=paper.label), code="nothing_to_print")


def _chosen(source: Source, order: Order) -> list[TeamResult]:
    chosen = [
        result
        for result in subjects(source.results, order.paper)
        if order.run_id in (None, *(each.run_id for each in result.runs))
    ]
    if order.paper in SIGNED_PAPERS:
        chosen = [result for result in chosen if _has_sheet(source, order.paper, result)]
    if not chosen:
        raise _none_to_print(order.paper)
    return chosen
