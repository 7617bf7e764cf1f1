"""What keeps a track from being finalised, and what the head judge should know although it does not."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum

from competition.language import say
from competition.models import Track
from judging.appeals.cases import appeals_of
from judging.desk.models import Arrival
from judging.oversight.comparison import UNSCORABLE
from judging.oversight.models import Proposal
from judging.oversight.reviews import unreviewed_refusals, warnings_of
from judging.oversight.values import cell_label
from judging.oversight.watch import tablets_of
from judging.sheets.status import unsigned_run_records
from judging.standings._methods import mixed_methods
from judging.standings.results import MEASURING, UNCONFIRMED, TeamResult, TrackResults, label_of
from scoring.text import COMMA, SENTENCES, Text


class Why(Enum):
    """In the order in which they are best dealt with."""

    UNSCORABLE = Text("The track cannot be scored", "赛道无法计分")
    REFERENCE = Text("The reference is not fit to score against", "标准值未通过检查")
    MISSING_RUN = Text("Missing runs", "尚未完成的上场")
    INCOMPLETE = Text("Incomplete teams", "资料不全的队伍")
    JOB = Text("Unfinished jobs", "未完成的测量任务")
    METHODS = Text("Teams measured by different methods", "各队的测量方法不一致")
    CONFLICT = Text("Conflicts", "录入冲突")
    WARNING = Text("Unreviewed warnings", "未复核的警告")
    APPEAL = Text("Open appeals", "未了结的申诉")
    UNSIGNED = Text("Unsigned run records", "未签字的比赛记录单")


@dataclass(frozen=True)
class Blocker:
    why: Why
    detail: Text
    team: str = ""
    run_id: int | None = None

    @property
    def sentence(self) -> Text:
        return (
            Text("{team}: {detail}", "{team}：{detail}").format(team=self.team, detail=self.detail)
            if self.team
            else self.detail
        )


def blockers_of(track: Track, results: TrackResults | None) -> list[Blocker]:
    """Empty if the track may be finalised. `results` is None for a track that cannot be scored."""
    if results is None:
        return [Blocker(Why.UNSCORABLE, UNSCORABLE)]
    found = [*_of_the_track(results), *(each for result in results.teams for each in _of_a_team(results, result))]
    for warning in warnings_of(track, results):
        if warning.review is None:
            found.append(_about(warning.result, Why.WARNING, warning.finding.message))
    for appeal in appeals_of(track):
        if appeal.is_open:
            undecided = Text("Appeal {n} has not been decided.", "第 {n} 号申诉尚未裁决。")
            upheld = Text("Appeal {n} was upheld, but has not been carried out.", "第 {n} 号申诉成立，但裁决尚未执行。")
            detail = (upheld if appeal.awaits_remedy else undecided).format(n=appeal.number)
            found.append(Blocker(Why.APPEAL, detail, say(label_of(appeal.run)), appeal.run.pk))
    unsigned = Text("The run record, as it reads now, is not signed.", "比赛记录单的当前版本尚未签字。")
    found += [_about(result, Why.UNSIGNED, unsigned) for result in unsigned_run_records(track, results)]
    return sorted(found, key=lambda blocker: list(Why).index(blocker.why))


def cautions_of(track: Track) -> list[Text]:
    """What may still be on its way to the results, and would be refused once they are final."""
    at_the_desk = track.arrivals.filter(state__in=(Arrival.State.LISTED, Arrival.State.SEALED), trial=False)
    counts = {
        Text("Entries still waiting on tablets: {n}.", "平板上仍有 {n} 条录入等待发送。"): sum(
            tablet.waiting for tablet, _ in tablets_of(track)
        ),
        Text(
            "Sticks at the desk that are not handed in: {n}.", "提交台有 {n} 批文件已收到但尚未提交。"
        ): at_the_desk.count(),
        Text("Refused entries and hand-ins that nobody has reviewed: {n}.", "有 {n} 条被拒的录入或提交尚未复核。"): len(
            unreviewed_refusals(track)
        ),
        Text(
            "Changes that were previewed, but neither applied nor dropped: {n}.",
            "有 {n} 项更改已预览，但既未执行也未放弃。",
        ): (track.proposals.filter(state=Proposal.State.OPEN).count()),
    }
    return [sentence.format(n=count) for sentence, count in counts.items() if count]


def _about(result: TeamResult | None, why: Why, detail: Text) -> Blocker:
    return Blocker(why, detail, say(result.label), result.run_id) if result else Blocker(why, detail)


def _of_the_track(results: TrackResults) -> Iterator[Blocker]:
    yield from (Blocker(Why.REFERENCE, problem.message) for problem in results.setup.problems)
    if check := results.reference_check:
        if check.outcome is None:
            yield Blocker(Why.JOB, Text("The reference is being checked.", "正在检查标准值。"))
        elif check.outcome.problem:
            yield Blocker(Why.REFERENCE, check.outcome.problem.message)
    yield from (Blocker(Why.METHODS, each) for each in mixed_methods(results))
    if not results.teams:
        yield Blocker(Why.MISSING_RUN, Text("The track has no teams.", "本赛道还没有队伍。"))


def _of_a_team(results: TrackResults, team: TeamResult) -> Iterator[Blocker]:
    to_come = {each.run_id for each in team.to_come}
    for result in team.runs:
        # What a disqualified team's runs lack changes nothing.
        problems = result.row.run.problems if team.row.run.problems else ()
        told = [each.message for each in problems if each not in (MEASURING, UNCONFIRMED) and not each.about_reference]
        yield from _of_a_run(results, result, told, is_missing=result.run_id in to_come)
    # A line may have no value although every run is whole.
    if (
        team.rounds
        and team.row.run.problems
        and all(each.row.run.problems in ((), (UNCONFIRMED,)) for each in team.rounds)
    ):
        yield _about(team, Why.INCOMPLETE, SENTENCES.join(each.message for each in team.row.run.problems))


def _of_a_run(
    results: TrackResults, result: TeamResult, problems: list[Text], *, is_missing: bool
) -> Iterator[Blocker]:
    if is_missing:
        detail = Text(
            "No judge has confirmed the run. If the team stayed away, correct its status.",
            "裁判员尚未确认本次上场。若该队未到场，请更正其状态。",
        )
        yield _about(result, Why.MISSING_RUN, detail)
    elif problems:
        yield _about(result, Why.INCOMPLETE, SENTENCES.join(problems))
    if any(task.outcome is None for task in (*result.measurements, *result.checks.values())):
        yield _about(result, Why.JOB, MEASURING.message)
    if disputed := result.run_state["disputed"]:
        labels = COMMA.join(cell_label(results.setup.rulebook, name) for name in disputed)
        yield _about(
            result,
            Why.CONFLICT,
            Text("The tablets disagree on {labels}.", "各平板对“{labels}”的录入不一致。").format(labels=labels),
        )
