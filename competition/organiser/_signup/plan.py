"""Holds a sheet against the event's teams: who is new, what has changed, and what is faulty. Writes nothing."""

from __future__ import annotations

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from competition.models import Event, Squad, Team
from competition.organiser import history
from competition.organiser._signup.rows import Said
from competition.organiser._signup.tracks import Target, Targets
from competition.organiser._squads import NUMBER, number_key
from competition.organiser.divisions import Divisions
from competition.organiser.team_table import _SHEET_ERROR
from competition.organiser.teams import MEMBERS, Details
from scoring.findings import Problem
from scoring.text import COMMA, Text, excerpt
from tracks.folder.layout import NAME, spelling_key

LEAVE_OUT = "leave-out"
_MOST_ENTRIES, _MOST_TRACKS = 2000, 100
_LABELS = {
    "number": Text("Number", "编号"),
    "name": Text("Name", "队名"),
    "organisation": Text("Organisation", "单位"),
    "division": Text("Division", "组别"),
    "members": Text("Members", "队员"),
    "advisers": Text("Advisers", "指导教师"),
}


@dataclass
class Entry:
    """A team on one track. `team` is the entry that the event has already; a blank cell leaves its value as it is."""

    said: Said
    target: Target
    members: list[str]
    division: str | None = None
    division_label: Text | None = None
    team: Team | None = None


@dataclass(eq=False)
class Line:
    """One team of the sheet. A `fault` keeps all of it out."""

    place: Text
    number: str
    name: str
    organisation: str
    advisers: list[str] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    squad: Squad | None = None
    changes: list[Text] = field(default_factory=list)
    fault: Text | None = None

    @property
    def members(self) -> list[str]:
        return _merged(*(entry.members for entry in self.entries))

    @property
    def state(self) -> str:
        return "faulty" if self.fault else "new" if not self.squad else "changed" if self.changes else "same"

    def details(self, entry: Entry) -> Details:
        team = entry.team
        return Details(
            name=self.name,
            organisation=self.organisation or (self.squad.organisation if self.squad else ""),
            members=entry.members or (team.members if team else self.members or getattr(self.squad, "members", [])),
            division=entry.division or (team.division.name if team and team.division else None),
        )

    def refuse(self, why: Text, **values: object) -> None:
        self.fault = self.fault or why.format(**values)


class Plan:
    """`tracks` and `divisions` are the organiser's corrections, by what the sheet says.

    Afterwards `self.tracks` has every value of the sheet, and `self.divisions` those that a rulebook does not know.
    `absent` are the event's entries that the sheet might have had, and lacks.
    """

    def __init__(
        self, event: Event, rows: Sequence[Said], tracks: Mapping[str, str], divisions: Mapping[str, str]
    ) -> None:
        self.targets = Targets(event)
        self.tracks: dict[str, str] = {}
        self.divisions: dict[str, tuple[Target, str, str]] = {}
        self.lines: list[Line] = []
        self._teams = list(
            Team.objects.filter(track__event=event, removed=False)
            .select_related("track", "division__track")
            .prefetch_related("squad__teams")
        )
        self._final = {each.choice for each in self.targets.present if each.track and history._is_final(each.track)}
        self._gather(rows, tracks)
        self._check_cells(divisions)
        self._match()
        self._check_names()
        for line in self.lines:
            self._compare(line)
        self.absent = self._absent()

    @property
    def counts(self) -> dict[str, int]:
        return Counter(line.state for line in self.lines)

    @property
    def due(self) -> list[Line]:
        return [line for line in self.lines if line.state in ("new", "changed")]

    @property
    def digest(self) -> str:
        """Differs if an import would do anything else."""
        done = [
            (
                line.number,
                line.advisers,
                line.changes,
                [(each.target.choice, line.details(each)) for each in line.entries],
            )
            for line in self.due
        ]
        return hashlib.sha256(repr(done).encode()).hexdigest()

    def _gather(self, rows: Sequence[Said], chosen: Mapping[str, str]) -> None:
        by_name: dict[str, list[Line]] = defaultdict(list)
        by_number: dict[str, Line] = {}
        line = None
        for said in rows:
            choices = [self._choice(value, chosen) for value in self.targets.values_in(said.tracks)]
            if choices and set(choices) == {LEAVE_OUT}:
                continue
            targets = list({each: target for each in choices if (target := self.targets.chosen(each))}.values())
            namesakes = by_name[spelling_key(said.name)]
            if not (said.continues and line in namesakes):
                line = next((each for each in namesakes if _is_same(each, said, targets)), None)
            if line is None:
                namesakes.append(line := Line(said.place, said.number, said.name, said.organisation))
                self.lines.append(line)
            line.number, line.organisation = line.number or said.number, line.organisation or said.organisation
            line.advisers = _merged(line.advisers, said.advisers)
            if line.number and (other := by_number.setdefault(number_key(line.number), line)) is not line:
                line.refuse(_NUMBER_TWICE, number=excerpt(line.number), place=other.place)
                other.refuse(_NUMBER_TWICE, number=excerpt(line.number), place=line.place)
            if not said.name:
                line.refuse(Text("The team has no name. Fill it in.", "缺少队名。请补填。"))
            if not choices:
                line.refuse(Text("The track is blank. Fill it in.", "赛道为空。请补填。"))
            if "" in choices:
                line.refuse(Text("Choose above which track is meant.", "请在上方选择对应的赛道。"))
            for target in targets:
                _enter(line, said, target)
            if len(self.lines) > _MOST_ENTRIES:
                message = Text("The sheet has over {n:,} teams. Split it.", "队伍超过 {n:,} 支。请分成几个表格导入。")
                raise Problem(message.format(n=_MOST_ENTRIES))

    def _choice(self, value: str, chosen: Mapping[str, str]) -> str:
        if value not in self.tracks:
            if len(self.tracks) == _MOST_TRACKS:
                message = Text(
                    "Over {n} tracks are named. Check which column is read as the track.",
                    "赛道名称超过 {n} 种。请核对被当作赛道的是哪一列。",
                )
                raise Problem(message.format(n=_MOST_TRACKS))
            choice, guess = chosen.get(value), self.targets.guess(value)
            is_valid = choice is not None and (choice in ("", LEAVE_OUT) or self.targets.chosen(choice))
            self.tracks[value] = str(choice) if is_valid else guess.choice if guess else ""
        return self.tracks[value]

    def _check_cells(self, chosen: Mapping[str, str]) -> None:
        known: dict[str, Divisions] = {}
        for line in self.lines:
            try:
                for entry in line.entries:
                    target = entry.target
                    if target.choice not in known:
                        known[target.choice] = Divisions(target.track or target.rules)
                    self._set_division(entry, known[target.choice], chosen)
                _check_texts(line)
            except Problem as problem:
                line.fault = line.fault or problem.message

    def _set_division(self, entry: Entry, divisions: Divisions, chosen: Mapping[str, str]) -> None:
        written, declared = entry.said.division, entry.target.rules.divisions
        if not written:
            return
        try:
            entry.division = divisions.named(written)
        except Problem:
            if not declared:
                raise
            key = f"{entry.target.choice}:{written}"
            entry.division = chosen[key] if chosen.get(key) in declared else None
            self.divisions[key] = (entry.target, written, entry.division or "")
            if entry.division is None:
                raise
        entry.division_label = divisions.label(entry.division)

    def _match(self) -> None:
        """By number, else by name. Neither is trusted against all else that the row says."""
        numbered = {number_key(team.squad.number): team.squad for team in self._teams if team.squad.number}
        listed = {number_key(line.number) for line in self.lines if line.number}
        by_name: dict[str, list[Team]] = defaultdict(list)
        for team in self._teams:
            by_name[spelling_key(team.name)].append(team)
        taken: dict[int, Line] = {}
        for line in self.lines:
            tracks = [entry.target.track for entry in line.entries]
            namesakes = [
                team
                for team in by_name[spelling_key(line.name)]
                if not (team.squad.number and number_key(team.squad.number) in listed) and _may_be(line, team)
            ]
            namesakes.sort(key=lambda team: team.track not in tracks)
            line.squad = numbered.get(number_key(line.number)) if line.number else None
            if line.squad and not _is_renamed(line, line.squad, by_name[spelling_key(line.name)]):
                line.refuse(_NUMBER_TAKEN, number=line.number, name=line.squad.name)
            line.squad = line.squad or next((team.squad for team in namesakes), None)
            if line.squad and (other := taken.setdefault(line.squad.pk, line)) is not line:
                line.refuse(Text("It is the same team as in {place}.", "与{place}是同一支队伍。"), place=other.place)
            own = [team for team in self._teams if team.squad == line.squad]
            for entry in line.entries:
                candidates = (*own, *(team for team in namesakes if not team.squad.number))
                entry.team = next((team for team in candidates if team.track == entry.target.track), None)

    def _check_names(self) -> None:
        holders: dict[tuple[str, str], Team | Line] = {
            (f"track-{team.track_id}", spelling_key(team.name)): team for team in self._teams
        }
        divided = {f"track-{team.track_id}" for team in self._teams if team.division}
        divided |= {entry.target.choice for line in self.lines for entry in line.entries if entry.division}
        for line, entry in ((each, entry) for each in self.lines if not each.fault for entry in each.entries):
            target = entry.target
            holder = holders.setdefault((target.choice, spelling_key(line.name)), line)
            if holder is not line and holder != entry.team:
                other = holder.place if isinstance(holder, Line) else holder.organisation or holder.name
                line.refuse(_NAME_TAKEN, track=target.title, other=other)
            if not entry.team and not entry.division and (target.rules.divisions or target.choice in divided):
                line.refuse(_NO_DIVISION)

    def _compare(self, line: Line) -> None:
        if line.fault:
            return
        changes = []
        if squad := line.squad:
            changes += _change("number", squad.number, line.number or squad.number)
            changes += _change("advisers", squad.advisers, line.advisers or squad.advisers)
        for entry in line.entries:
            team, details, title = entry.team, line.details(entry), entry.target.title
            if team is None:
                own = [Text("Also enters {track}", "加报{track}").format(track=title)]
            else:
                own = [
                    *_change("name", team.name, details["name"]),
                    *_change("organisation", team.organisation, details["organisation"]),
                    *_change("members", team.members, details["members"]),
                ]
                if entry.division and entry.division != (team.division and team.division.name):
                    own += _change("division", team.division.label if team.division else "", entry.division_label)
                if team.squad != squad:
                    changes.append(
                        Text("Joined with its entry on {track}", "与{track}的报名合为一队").format(track=title)
                    )
            if own and entry.target.choice in self._final:
                line.refuse(Text("{track} is final, and cannot change.", "{track}已定榜，不能更改。"), track=title)
            changes += own
        line.changes = list(dict.fromkeys(changes))

    def _absent(self) -> list[Team]:
        entries = [entry for line in self.lines for entry in line.entries]
        tracks, found = {entry.target.track for entry in entries}, {entry.team for entry in entries}
        sound = {line.squad for line in self.lines if not line.fault}
        # A row that cannot be read may well be one of these.
        unsure = {spelling_key(line.name) for line in self.lines if line.fault}
        return [
            team
            for team in self._teams
            if team not in found
            and (team.track in tracks or (team.squad in sound and not team.track.rules.qualifiers))
            and spelling_key(team.name) not in unsure
        ]


_NUMBER_TWICE = Text(
    "{place} has the number {number} too. Change one; if each track counts from 1, set that column to “not read”.",
    "{place}的编号也是 {number}。请修改其一；如各赛道分别从 1 编号，请将该列设为“不读取”。",
)
_NUMBER_TAKEN = Text(
    "The number {number} belongs to {name}. If that is this team, change its name on its own page first.",
    "编号 {number} 已属于{name}。如确为同一支队伍，请先在该队的页面修改队名。",
)
_NAME_TAKEN = Text(
    "{track} has another team of this name ({other}). Rename one.",
    "{track}另有一支同名队伍（{other}）。请为其中一队改名。",
)
_NO_DIVISION = Text(
    "The division is blank, so the team would be ranked alone. Fill it in.", "组别为空，该队将被单独排名。请补填。"
)


def _is_same(line: Line, said: Said, targets: Sequence[Target]) -> bool:
    """Whether a row is about `line`, which has its name. Many a school calls a team in each division 一队."""
    if not said.name or (line.organisation and said.organisation and _differ(line.organisation, said.organisation)):
        return False
    if line.number and said.number:
        return number_key(line.number) == number_key(said.number)
    shared = [entry for entry in line.entries if entry.target in targets]
    if any(_differ(entry.said.division, said.division) for entry in shared):
        return False
    if set(line.members) & set(said.members):
        return True
    are_whole = len(said.members) > 1 and bool(line.members)
    is_divided = bool(line.entries) and all(_differ(entry.said.division, said.division) for entry in line.entries)
    return not (are_whole or is_divided)


def _enter(line: Line, said: Said, target: Target) -> None:
    entry = next((each for each in line.entries if each.target == target), None)
    if entry is None:
        line.entries.append(Entry(said, target, list(said.members)))
        return
    entry.members = _merged(entry.members, said.members)
    if not entry.said.division:
        entry.said = said
    elif _differ(entry.said.division, said.division):
        message = Text(
            "{place} gives this team another division. Correct one.", "{place}中该队的组别不同。请改正其一。"
        )
        line.refuse(message, place=said.place)


def _may_be(line: Line, team: Team) -> bool:
    """Whether `team`, which has the line's name, is that team."""
    if set(line.members) & set(team.members):
        return True
    if _differ(line.organisation, team.organisation):
        return False
    if any(entry.target.track == team.track for entry in line.entries):
        return True
    is_other = bool(line.members and team.members) or bool(line.number and team.squad.number)
    division = team.division.name if team.division else ""
    is_other |= all(_differ(entry.division or "", division) for entry in line.entries)
    return bool(line.organisation and team.organisation) and not is_other


def _is_renamed(line: Line, squad: Squad, namesakes: Sequence[Team]) -> bool:
    """Whether the holder of the line's number is that team. A sheet that was numbered afresh must not pass runs on."""
    if set(line.members) & set(squad.members):
        return True
    if any(team.squad == squad for team in namesakes):
        return not (_differ(line.organisation, squad.organisation) and line.members and squad.members)
    is_elsewhere = any(_may_be(line, team) for team in namesakes)
    return not (is_elsewhere or _differ(line.organisation, squad.organisation) or (line.members and squad.members))


def _check_texts(line: Line) -> None:
    divisions = (entry.said.division for entry in line.entries)
    for text in filter(None, (line.name, line.number, line.organisation, *divisions, *line.members, *line.advisers)):
        if _SHEET_ERROR.fullmatch(text):
            message = Text("“{cell}” is a formula's error. Type the value.", "“{cell}”是公式错误。请直接填写内容。")
            raise Problem(message.format(cell=text))
        NAME.parse(text)
    for name, kind, value in (
        ("number", NUMBER, line.number),
        ("members", MEMBERS, line.members),
        ("advisers", MEMBERS, line.advisers),
    ):
        try:
            if value:
                kind.parse(value)
        except Problem as problem:
            raise problem.within(_LABELS[name]) from None


def _change(name: str, before: object, after: object) -> list[Text]:
    if before == after:
        return []
    was, now = ((COMMA.join(each) if isinstance(each, list) else each) if each else "–" for each in (before, after))
    return [Text("{what}: {was} → {now}", "{what}：{was} → {now}").format(what=_LABELS[name], was=was, now=now)]


def _differ(one: str, other: str) -> bool:
    return bool(one and other) and spelling_key(one) != spelling_key(other)


def _merged(*lists: Iterable[str]) -> list[str]:
    """Two people of one name in one cell stay two."""
    merged: list[str] = []
    for names in lists:
        merged += [name for name in names if name not in merged]
    return merged
