"""Tells what a record did, in words, from the record and the state before it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from django.utils import timezone

from competition.language import say
from competition.models import Run
from judging.appeals.cases import Verdict, line_label
from judging.files.bundles import Part
from judging.ledger._awards import AWARD_GIVEN, AWARD_WITHDRAWN, AWARDS_SET
from judging.ledger._moves import MOVES, RERUN_RESTORED, RERUN_WITHDRAWN, RUN_MOVED, concerns, holder_of, takes_cell
from judging.ledger._rules import RULES_SET
from judging.ledger.actions import ACTIONS, FILE_RULED, METHODS_ADOPTED, READING_CHANGED, TEAM_DISQUALIFIED, apply
from judging.ledger.facts import read_as_of, rulebook_in
from judging.ledger.models import Record, genesis_hash
from judging.ledger.state import STARTED_AT, RunState, TrackState, empty_track
from judging.oversight import _rules as rule_changes
from judging.oversight.values import NOTHING, as_written, cell_label, cell_values, measure_words, show, show_cell
from judging.sheets.kinds import Paper, Signer
from judging.standings.results import label_of, run_label
from scoring.fields import ReferenceValue
from scoring.findings import Finding
from scoring.rulebook import Rulebook
from scoring.text import COMMA, SEMICOLON, Text

_OF_THE_TRACK = ("rulings.set", "reference.set", METHODS_ADOPTED, "track.finalised", "track.reopened", RULES_SET)
_OF_THE_TEAM = (TEAM_DISQUALIFIED, "team.withdrawn")
_MADE_FOR = Text("first recorded for {team}", "原记在“{team}”名下")
_MOVED_TO = Text("now counts for {team}", "现计入“{team}”")
_AS_MEASURED = Text("as measured", "按测量值")


@dataclass(frozen=True)
class Change:
    """`old` is None where the record only states something."""

    label: Text
    new: Text
    old: Text | None = None


@dataclass(frozen=True)
class Account:
    """`moved` says for which team the record was made, or now counts, if that is not the team whose history this is."""

    record: Record
    label: Text
    team: str
    changes: list[Change]
    problems: list[Finding]
    moved: Text | None = None

    @property
    def files(self) -> list[Part]:
        return files_in(self.record)


def history_of(run: Run) -> list[Account]:
    """Newest first: the run's own records, those moved to it, and those of the track that bear on its score."""
    state, accounts = empty_track(genesis_hash(run.track)), []
    moves = list(run.track.records.filter(action__in=MOVES))
    runs = Run.objects.filter(team__track=run.track).select_related("team__track")
    names = {each.pk: label_of(each) for each in runs} if moves else {}
    for record in Record.objects.filter(track=run.track).iterator():
        holder = holder_of(record, moves)
        of_the_team = record.action in _OF_THE_TEAM and record.payload["team"] == run.team_id
        if holder == run.pk or concerns(record, run.pk) or record.action in _OF_THE_TRACK or of_the_team:
            account = account_of(rulebook_in(state), state, record)
            if holder != record.run_id:
                told, other = (_MADE_FOR, record.run_id) if holder == run.pk else (_MOVED_TO, holder)
                account = replace(account, moved=told.format(team=names[other or 0]))
            accounts.append(account)
        apply(state, record)
    return accounts[::-1]


def account_of(rulebook: Rulebook, before: TrackState, record: Record) -> Account:
    tell = _TELLERS.get(record.action)
    team = say(_team_on(before, record.run_id))
    if record.action in _OF_THE_TEAM and team:
        team = before["teams"][str(record.payload["team"])]["name"]
    problems = [Finding.load(each) for each in record.payload.get("problems", ())]
    changes = list(tell(rulebook, before, record)) if tell else []
    return Account(record, ACTIONS[record.action].label, team, changes, problems)


def files_in(record: Record) -> list[Part]:
    """Not the reference, and not a signed sheet, which have pages and guards of their own."""
    if record.run_id is None or record.action.startswith("sheet."):
        return []
    named = [record.payload.get(key) for key in ("files", "others", "attachments")]
    return list({(part["name"], part["sha256"]): part for part in _parts(named)}.values())


def _parts(value: Any) -> Iterator[Part]:
    if isinstance(value, Mapping) and value.keys() >= Part.__required_keys__:
        yield Part(name=value["name"], sha256=value["sha256"], size=value["size"])
    elif isinstance(value, Mapping | list):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _parts(item)


def _team_on(state: TrackState, run_id: int | None) -> Text:
    team = next((each for each in state["teams"].values() if run_id in each["runs"]), None)
    if team is None or run_id is None:
        return Text.of("")
    return run_label(team["name"], team["runs"].index(run_id) + 1 if rulebook_in(state).has_rounds else None)


def _moment(written: str) -> Text:
    return Text.of(f"{timezone.localtime(datetime.fromisoformat(written)):%Y-%m-%d %H:%M:%S}")


def _entry(rulebook: Rulebook, before: TrackState, record: Record) -> Iterator[Change]:
    run, entry = before["runs"][str(record.run_id)], record.payload
    standing = {name: cell["value"] for name, cell in run["cells"].items()} | cell_values(rulebook, run)
    for name, value in entry["values"].items():
        new, old = show_cell(rulebook, name, value), show_cell(rulebook, name, standing.get(name))
        worth_telling = old not in (new, NOTHING) and (name != STARTED_AT or record.action != "entry.refused")
        yield Change(cell_label(rulebook, name), new, old if worth_telling else None)
    for name, value in entry.get("disputed", {}).items():
        label = Text("{label} (in conflict)", "{label}（存在冲突）").format(label=cell_label(rulebook, name))
        yield Change(label, show_cell(rulebook, name, value))
    for name in entry.get("settles", ()):
        if others := [show_cell(rulebook, name, each["value"]) for each in run["disputed"].get(name, ())]:
            yield Change(Text("The other tablet had", "另一台平板的录入"), Text(" / ", " / ").join(others))
    if entry.get("confirm") and run["confirmed"] is None and record.action != "entry.refused":
        yield Change(Text("Run", "上场"), Text("confirmed", "已确认"))


def _hand_in(rulebook: Rulebook, before: TrackState, record: Record) -> Iterator[Change]:
    facts = record.payload
    if record.action == "hand_in.voided":
        hand_ins = before["runs"][str(record.run_id)]["hand_ins"]
        facts = next((each for each in hand_ins if each["seq"] == facts["supersedes"]), None)
        if facts is None:
            return
    yield Change(Text("Received", "收到时间"), _moment(facts["received_at"]))
    for slot, bundle in facts["files"].items():
        yield Change(_slots(rulebook).get(slot, as_written(slot)), as_written(bundle["name"]))
    for each in rulebook.files:
        if isinstance(settled := facts.get("read_as", {}).get(each.name), Mapping) and settled:
            yield Change(
                Text("{label}, read as", "{label}的读取方式").format(label=each.label), each.form.tell(settled)
            )


def _move(rulebook: Rulebook, before: TrackState, record: Record) -> Iterator[Change]:
    both = record.run_id, record.payload["to"]
    for source, target in (both, both[::-1]):
        way = Text("From {a} to {b}", "由“{a}”调至“{b}”").format(a=_team_on(before, source), b=_team_on(before, target))
        things = list(_moved_things(rulebook, before["runs"][str(source)], record))
        yield Change(way, SEMICOLON.join(things) if things else Text("nothing", "无"))


def _moved_things(rulebook: Rulebook, run: RunState, move: Record) -> Iterator[Text]:
    """Teams may read this, so it names what is secret without telling it."""
    secret = {each.name for each in rulebook.inputs if each.confidential or each.panel or each.corners_of}
    for name, cell in sorted(run["cells"].items(), key=lambda pair: (pair[1]["seq"], pair[0])):
        if takes_cell(move, name) and cell["value"] is not None:
            shown = [] if name.partition(".")[0] in secret else [show_cell(rulebook, name, cell["value"])]
            yield Text(": ", "：").join([cell_label(rulebook, name), *shown])
    if move.action == RUN_MOVED and run["confirmed"]:
        yield Text("the confirmation", "上场确认")
    for each in run["hand_ins"]:
        if each["seq"] in move.payload["hand_ins"]:
            yield Text("the hand-in of {time} ({files})", "{time} 的提交（{files}）").format(
                time=_moment(each["received_at"]),
                files=COMMA.join(label for slot, label in _slots(rulebook).items() if slot in each["files"]),
            )
    for name in sorted(run["overrides"].keys() & move.payload["overrides"]):
        yield Text("the override of {label}", "对“{label}”的改判").format(label=measure_words(rulebook, name, None)[0])
    ruled = run["ruled_files"].keys() & move.payload["ruled_files"]
    yield from (label for slot, label in sorted(_slots(rulebook).items()) if slot in ruled)


def _slots(rulebook: Rulebook) -> dict[str, Text]:
    return {slot.name: slot.label for slot in rulebook.files}


def _restoration(rulebook: Rulebook, before: TrackState, record: Record) -> Iterator[Change]:
    attempts: dict[Any, int] = dict(Run.objects.filter(team=record.payload["team"]).values_list("pk", "attempt"))
    new, old = (
        Text("attempt {n}" if rulebook.has_rounds else "run {n}", "第 {n} 次上场").format(n=attempts[each])
        for each in (record.payload["restores"], record.run_id)
    )
    yield Change(Text("The run that counts", "计分的上场"), new, old)


def _override(rulebook: Rulebook, before: TrackState, record: Record) -> Iterator[Change]:
    earlier = before["runs"][str(record.run_id)]["overrides"]
    for name, given in record.payload["overrides"].items():
        label, new = measure_words(rulebook, name, given and given["value"])
        old = measure_words(rulebook, name, earlier[name]["value"])[1] if name in earlier else _AS_MEASURED
        yield Change(label, new if given else _AS_MEASURED, old)


def _methods(rulebook: Rulebook, before: TrackState, record: Record) -> Iterator[Change]:
    version = Text("method {n}", "第 {n} 版方法")
    for each in rulebook.measurements:
        new, old = record.payload["methods"].get(each.name), before["methods"].get(each.name, 1)
        if new and new != old:
            yield Change(each.label, version.format(n=new), version.format(n=old))


def _ruled_file(rulebook: Rulebook, before: TrackState, record: Record) -> Iterator[Change]:
    earlier = before["runs"][str(record.run_id)]["ruled_files"]
    for slot in rulebook.files:
        if slot.name in record.payload["files"]:
            new = record.payload["files"][slot.name]
            old = _bundle(earlier[slot.name]["bundle"]) if slot.name in earlier else _AS_MEASURED
            yield Change(slot.label, _bundle(new) if new else _AS_MEASURED, old)


def _reading(rulebook: Rulebook, before: TrackState, record: Record) -> Iterator[Change]:
    earlier = read_as_of(before["runs"][str(record.run_id)])
    for slot in rulebook.files:
        if slot.name in record.payload["read_as"]:
            new, old = record.payload["read_as"][slot.name], earlier.get(slot.name, {})
            yield Change(slot.label, slot.form.tell(new), slot.form.tell(old))


def _rulings(rulebook: Rulebook, before: TrackState, record: Record) -> Iterator[Change]:
    for ruling in rulebook.rulings:
        if new := record.payload["rulings"].get(ruling.name):
            old = before["rulings"].get(ruling.name, ruling.before or ruling.default)
            yield Change(
                ruling.label, ruling.choices.get(new, as_written(new)), ruling.choices[old] if old != new else None
            )


def _reference(rulebook: Rulebook, before: TrackState, record: Record) -> Iterator[Change]:
    for part in rulebook.reference:
        if part.name in record.payload["reference"]:
            new, old = (
                show(part.kind, raw) if isinstance(part, ReferenceValue) else _bundle(raw)
                for raw in (record.payload["reference"][part.name], before["reference"].get(part.name))
            )
            yield Change(part.label, new, old if part.name in before["reference"] else None)


def _bundle(bundle: Any) -> Text:
    named = (f"{part['name']} ({part['sha256'][:8]})" for part in _parts(bundle) if part["name"] == bundle["name"])
    return as_written(next(named, None))


def _team(rulebook: Rulebook, before: TrackState, record: Record) -> Iterator[Change]:
    old: Mapping[str, Any] = before["teams"].get(str(record.payload["team"]), {})
    labels = {
        "name": Text("Name", "队名"),
        "organisation": Text("Organisation", "单位"),
        "division": Text("Division", "组别"),
        "withdrawn": Text("Withdrawn", "已退赛"),
    }
    for key, label in labels.items():
        if key in record.payload and (record.payload[key] or None) != (old.get(key) or None):
            yield Change(label, as_written(record.payload[key]), as_written(old[key]) if old else None)


def _disqualification(rulebook: Rulebook, before: TrackState, record: Record) -> Iterator[Change]:
    was = "disqualified" in before["teams"].get(str(record.payload["team"]), {})
    yield Change(
        Text("Whole team disqualified", "取消全队资格"), as_written(record.payload["disqualified"]), as_written(was)
    )


def _rules(rulebook: Rulebook, before: TrackState, record: Record) -> Iterator[Change]:
    return (Change(*each) for each in rule_changes.told(before, record.payload))


def _grades(rulebook: Rulebook, before: TrackState, record: Record) -> Iterator[Change]:
    for grade in record.payload.get("grades") or ():
        yield Change(Text.of(grade["name"]), as_written(grade.get("share", grade.get("count"))))


def _award(rulebook: Rulebook, before: TrackState, record: Record) -> Iterator[Change]:
    team: Mapping[str, Any] = before["teams"].get(str(record.payload["team"]), {})
    yield Change(Text.of(record.payload["award"]), as_written(team.get("name")))


def _review(rulebook: Rulebook, before: TrackState, record: Record) -> Iterator[Change]:
    if "warning" in record.payload:
        yield Change(Text("Warning", "警告"), Finding.load(record.payload["warning"]).message)
    else:
        yield Change(Text("Ledger record", "台账记录"), Text.of(record.payload["refused"]))


def _appeal(rulebook: Rulebook, before: TrackState, record: Record) -> Iterator[Change]:
    facts = record.payload
    yield Change(Text("Appeal no.", "申诉编号"), Text.of(facts["appeal"]))
    if record.action == "appeal.filed":
        yield Change(Text("Against", "申诉对象"), line_label(rulebook, facts["line"]))
        yield Change(Text("Appellant", "申诉人"), Text.of(facts["appellant"]))
        yield Change(Text("To be decided by", "裁决期限"), _moment(facts["deadline"]))
    if "verdict" in facts:
        yield Change(Text("Decision", "裁决结果"), Verdict(facts["verdict"]).label)


def _signature(rulebook: Rulebook, before: TrackState, record: Record) -> Iterator[Change]:
    facts = record.payload
    yield Change(Paper(facts["paper"]).label, Text("revision {n}", "第 {n} 版").format(n=facts["revision"]))
    signers = (Text.of(" ").join((Signer(role).label, name)) for role, name in facts["signers"].items())
    yield Change(Text("By", "当事人"), COMMA.join(signers))


_TELLERS: dict[str, Callable[[Rulebook, TrackState, Record], Iterator[Change]]] = {
    **dict.fromkeys(("entry.made", "entry.refused", "entry.corrected", "conflict.settled"), _entry),
    **dict.fromkeys(("hand_in.received", "hand_in.refused", "hand_in.voided"), _hand_in),
    **dict.fromkeys(("team.registered", "team.changed", "team.withdrawn"), _team),
    **dict.fromkeys(("warning.reviewed", "refusal.reviewed"), _review),
    **dict.fromkeys(("appeal.filed", "appeal.attached", "appeal.decided", "appeal.remedied"), _appeal),
    **dict.fromkeys(("sheet.signed", "sheet.refused"), _signature),
    **dict.fromkeys(MOVES, _move),
    **dict.fromkeys((RERUN_WITHDRAWN, RERUN_RESTORED), _restoration),
    **dict.fromkeys((AWARD_GIVEN, AWARD_WITHDRAWN), _award),
    AWARDS_SET: _grades,
    RULES_SET: _rules,
    TEAM_DISQUALIFIED: _disqualification,
    "measure.overridden": _override,
    METHODS_ADOPTED: _methods,
    FILE_RULED: _ruled_file,
    READING_CHANGED: _reading,
    "rulings.set": _rulings,
    "reference.set": _reference,
}
