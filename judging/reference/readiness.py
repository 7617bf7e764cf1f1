"""What a track still needs before its first run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from django.db.models import Q
from django.urls import reverse

from competition.models import ROLE_LABELS, RoleName, SignInKey, Team, Track
from competition.organiser import check_in
from competition.organiser.officials import panel_size
from judging.reference.service import any_run_counts
from judging.standings.results import TrackResults
from scoring.fields import ReferenceValue, field_path
from scoring.findings import Finding
from scoring.text import COMMA, SENTENCES, Text

_MOST_NAMED = 5


class State(StrEnum):
    """The values are the pages' tones. Only what is `NEEDED` keeps a track from being scored."""

    DONE = "good"
    ADVISED = "warn"
    NEEDED = "bad"
    CHECKING = "info"

    @property
    def label(self) -> Text:
        return _STATE_LABELS[self]


_STATE_LABELS = {
    State.DONE: Text("Done", "已完成"),
    State.ADVISED: Text("Advised", "建议处理"),
    State.NEEDED: Text("Needed", "必须处理"),
    State.CHECKING: Text("Checking", "检查中"),
}


@dataclass(frozen=True)
class Item:
    label: Text
    state: State
    detail: Text | None
    url: str


@dataclass(frozen=True)
class Readiness:
    items: Sequence[Item]
    final: bool = False
    under_way: bool = False

    @property
    def open_items(self) -> list[Item]:
        return [item for item in self.items if item.state != State.DONE]

    @property
    def state(self) -> State:
        states = {item.state for item in self.items}
        return next((state for state in (State.NEEDED, State.CHECKING, State.ADVISED) if state in states), State.DONE)

    @property
    def summary(self) -> Text:
        if self.final:
            return Text("Final", "已定榜")
        if self.under_way and self.state != State.NEEDED:
            return Text("Under way", "比赛中")
        words = {
            State.NEEDED: Text("Not ready", "未就绪"),
            State.CHECKING: State.CHECKING.label,
            State.ADVISED: Text("Can start", "可以开赛"),
            State.DONE: Text("Ready", "已就绪"),
        }
        return words[self.state]


def readiness(track: Track, results: TrackResults) -> Readiness:
    if results.state["final"]:
        return Readiness([], final=True)
    items = [*_teams(track), *_reference(track, results), *_officials(track)]
    return Readiness(items, under_way=any_run_counts(results.state))


def reference_findings(results: TrackResults) -> tuple[list[Text], list[Text]]:
    """The problems and the warnings of the reference, each under its part's label."""
    setup = results.setup
    labels = {field_path(part): part.label for part in setup.rulebook.reference}

    def labelled(field: str | None, message: Text) -> Text:
        return Text(": ", "：").join((labels[field], message)) if field in labels else message

    def said(findings: Sequence[Finding]) -> list[Text]:
        return [labelled(finding.field, finding.message) for finding in findings]

    missing = [labels[each.field] for each in setup.problems if each.code == "missing" and each.field in labels]
    problems = [Text("Still missing: {parts}.", "尚缺：{parts}。").format(parts=COMMA.join(missing))] if missing else []
    problems += [each.message for each in setup.problems if each.code != "missing"]
    warnings = [
        labelled(field_path(part), doubt)
        for part in setup.rulebook.reference
        if isinstance(part, ReferenceValue) and part in setup
        for doubt in part.kind.doubts(setup[part])
    ]
    if results.reference_check and (outcome := results.reference_check.outcome):
        problems += said([outcome.problem] if outcome.problem else [])
        warnings += said(outcome.warnings)
    return problems, warnings


def _reference(track: Track, results: TrackResults) -> Iterator[Item]:
    if not track.rules.reference:
        return
    problems, warnings = reference_findings(results)
    checking = results.reference_check is not None and results.reference_check.outcome is None
    state = State.NEEDED if problems else State.CHECKING if checking else State.ADVISED if warnings else State.DONE
    detail = SENTENCES.join(problems or warnings)
    yield Item(Text("Reference", "标准值"), state, detail if detail.en else None, reverse("reference", args=[track.pk]))


def _teams(track: Track) -> Iterator[Item]:
    standings = [each for each in check_in.standings(track) if not each.team.withdrawn]
    teams = [each.team for each in standings]
    url = reverse("track-stage" if track.rules.qualifiers and not teams else "track-teams", args=[track.pk])
    count = Text("{n} entered.", "已报名 {n} 支。").format(n=len(teams))
    yield Item(Text("Teams", "队伍"), State.DONE if teams else State.NEEDED, count, url)
    if not teams:
        return

    def lacking(label: Text, without: Sequence[Team], words: Text, route: str) -> Item:
        names = COMMA.join([*(team.name for team in without[:_MOST_NAMED]), *["…"] * (len(without) > _MOST_NAMED)])
        who = Text("all teams", "所有队伍") if len(without) == len(teams) > 1 else names
        state, detail = (State.ADVISED, words.format(who=who)) if without else (State.DONE, None)
        return Item(label, state, detail, reverse(route, args=[track.pk]))

    if track.rules.divisions or any(team.division for team in teams):
        words = Text("In no division, and so ranked apart: {who}.", "未填组别，将被单独排名：{who}。")
        yield lacking(Text("Divisions", "组别"), [team for team in teams if not team.division], words, "track-teams")
    undrawn = [team for team in teams if team.draw_number is None]
    yield lacking(Text("Draw", "抽签"), undrawn, Text("No number: {who}.", "尚无签号：{who}。"), "track-draw")
    timed = set(track.heats.filter(starts_at__isnull=False, runs__replaced=False).values_list("runs__team", flat=True))
    untimed = [team for team in teams if team.pk not in timed]
    yield lacking(Text("Heats", "场次"), untimed, Text("No start time: {who}.", "尚无上场时间：{who}。"), "track-heats")
    waiting = [each.team for each in standings if not each.is_admitted]
    yield lacking(
        Text("Check-in", "检录"), waiting, Text("Not admitted yet: {who}.", "尚未通过：{who}。"), "track-teams"
    )


def _officials(track: Track) -> Iterator[Item]:
    url = reverse("event-officials", args=[track.event_id])
    roles = list(track.event.roles.filter(Q(track=None) | Q(track=track), team=None).select_related("person"))
    wanted = [RoleName.HEAD_JUDGE, RoleName.JUDGE, *[RoleName.DESK] * bool(track.rules.files), RoleName.NOTARY]
    lacking = [name for name in wanted if all(role.name != name for role in roles)]
    # The head judge may do the work of all the others.
    state = State.NEEDED if RoleName.HEAD_JUDGE in lacking else State.ADVISED if lacking else State.DONE
    detail = Text("Not appointed: {roles}.", "尚未任命：{roles}。").format(
        roles=COMMA.join(map(ROLE_LABELS.get, lacking))
    )
    yield Item(Text("Officials", "工作人员"), state, detail if lacking else None, url)
    if size := panel_size(track):
        empty = [seat for seat in range(1, size + 1) if all(role.seat != seat for role in roles)]
        detail = Text("Empty seats: {seats}.", "空缺席位：{seats}。").format(seats=COMMA.join(empty))
        yield Item(Text("Panel", "评分组"), State.ADVISED if empty else State.DONE, detail if empty else None, url)
    if roles:
        valid = SignInKey.objects.filter(person__roles__event=track.event, code_hash__isnull=False, revoked_at=None)
        carded = set(valid.values_list("person", flat=True))
        names = [role.person.name for role in roles if role.person_id not in carded]
        detail = Text("No card: {names}.", "尚无登录卡：{names}。").format(names=COMMA.join(names))
        yield Item(Text("Cards", "登录卡"), State.ADVISED if names else State.DONE, detail if names else None, url)
