"""Reads the team from file names: its number, 规划 or 实际 + plot + organisation, or draw number + organisation."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from competition.models import Team
from scoring.readers.text import fold
from scoring.text import Text

_NUMERALS = "一二三四五六七八九"
_GAP = r"[\s_-]?"
_CODE = r"(?<![a-z\d])([a-z]?-?\d{1,3}|[a-z])(?![a-z\d])"
_PLOT = re.compile(rf"{_CODE}\s*号?\s*地块|(?:地块|plot)[\s_+#-]*(?:编号)?([a-z]?\d{{1,3}})(?!\d)")
# The rules' forms put the number right before the organisation, which is NUL here.
_BEFORE_NAME = re.compile(r"(?<![a-z\d])([a-z]?\d{1,3})[\s_+.、号-]*\0")
_LEADING = re.compile(r"\s*(\d{1,3})(?!\d|\s*号\s*(?:地块|池))")

_BY_NAME = Text("The file names have this team's name or organisation.", "文件名中含有该队的队名或单位。")
_BY_BOTH = Text("The organisation and the number in the file names agree.", "文件名中的单位与编号均与该队相符。")
_BY_PLOT = Text(
    "The file names give this team's plot, but no organisation.", "文件名中的地块编号与该队相符，但没有单位。"
)
_SEVERAL = Text("The file names fit several teams. Choose the team.", "文件名与多支队伍相符，请选择队伍。")
_AT_ODDS = Text(
    "The organisation and the number in the file names do not agree. Ask the team.",
    "文件名中的单位与编号不一致，请向参赛队伍核实。",
)
_BY_NUMBER = Text("The file names have this team's number.", "文件名中含有该队的队伍编号。")
_NUMBER_AT_ODDS = Text(
    "The file names have one team's number, but point to another team too. Ask the team.",
    "文件名中的队伍编号与其他信息指向不同的队伍，请向参赛队伍核实。",
)
_UNKNOWN = Text("The file names do not say whose they are. Choose the team.", "无法从文件名判断队伍，请选择。")


@dataclass(frozen=True)
class TeamGuess:
    """`team` is None when the desk must choose; `likely` are then offered first."""

    team: Team | None
    why: Text
    likely: Sequence[Team] = ()


def guess_team(paths: Iterable[str], teams: Sequence[Team]) -> TeamGuess:
    paths = list(paths)
    numbers = {team: pattern for team in teams if team.squad_id and (pattern := _number_pattern(team.squad.number))}
    # Team 12's number is no part of the name of team “A12 队”.
    pieces = {without_teams(piece, teams)[0].lower() for path in paths for piece in path.split("/")} if numbers else ()
    numbered = [team for team, pattern in numbers.items() if any(map(pattern.search, pieces))]
    if len(numbered) != 1:
        return TeamGuess(None, _SEVERAL, numbered) if numbered else _by_names(paths, teams)
    team = numbered[0]
    rest = _by_names([numbers[team].sub("_", fold(path).lower()) for path in paths], teams)
    others = [rest.team] if rest.team else rest.likely if rest.why is not _UNKNOWN else ()
    if others and team not in others:
        return TeamGuess(None, _NUMBER_AT_ODDS, [team, *others])
    return TeamGuess(team, _BY_NUMBER)


def _number_pattern(number: str) -> re.Pattern[str] | None:
    """A short number could as well be a plot, a pond, a year or a place in the draw, so it needs a word beside it."""
    parts = re.findall(r"\d+|[^\W\d_]+", fold(number).lower())
    if not parts:
        return None
    loose = _GAP.join(f"0*{int(part)}" if part.isdecimal() else re.escape(part) for part in parts)
    labelled = rf"(?:(?<=队伍编号)|(?<=队号)|(?<=team)|(?<=队伍)){_GAP}{loose}(?![a-z\d])|(?<![a-z\d]){loose}(?=号队)"
    plain = "".join(parts)
    if plain.isalpha() or (plain.isdecimal() and (len(plain) < 4 or re.fullmatch(r"(?:19|20)\d\d", plain))):
        return re.compile(labelled)
    alone = loose if len(plain) > 3 and not plain.isdecimal() else _GAP.join(map(re.escape, parts))
    # Not a camera's counter, a plot, or the start of a longer number.
    before = r"(?<![a-z\d])(?<!img_)(?<!dji_)(?<!dsc_)(?<!地块)(?<!plot[_ -])(?<!\d[.-])"
    return re.compile(rf"{labelled}|{before}{alone}(?![a-z\d]|-\d|\s*号?\s*(?:地块|池))")


def _by_names(paths: Iterable[str], teams: Sequence[Team]) -> TeamGuess:
    named: set[str] = set()
    plots: set[str] = set()
    draws: set[str] = set()
    bare: set[str] = set()
    for piece in {piece for path in paths for piece in path.split("/")}:
        rest, found = without_teams(piece, teams)
        named |= found
        rest = _with_digits(rest.lower())
        if plot := _PLOT.search(rest):
            plots.add(_code(plot[1] or plot[2]))
        elif leading := _LEADING.match(rest):
            (draws if found else bare).add(_code(leading[1]))
        elif before := _BEFORE_NAME.search(rest):
            plots.add(_code(before[1]))

    by_own_name = [team for team in teams if _plain(team.name) in named]
    by_organisation = [team for team in teams if _plain(team.organisation) in named]
    own = {team.organisation for team in by_own_name}
    by_name = [
        team for team in teams if team in by_own_name or (team in by_organisation and team.organisation not in own)
    ]
    by_number = [team for team in teams if _plot_of(team) in plots or str(team.draw_number) in draws]
    if not by_name:
        if len(by_number) == 1 and len(plots) == 1:
            return TeamGuess(by_number[0], _BY_PLOT)
        return TeamGuess(None, _UNKNOWN, by_number or [team for team in teams if str(team.draw_number) in bare])
    if len({team.organisation or team.name for team in by_name}) > 1:
        return TeamGuess(None, _SEVERAL, by_name)
    agreeing = [team for team in by_name if team in by_number]
    if len(agreeing) == 1:
        return TeamGuess(agreeing[0], _BY_BOTH)
    if not agreeing and any((plots and team.plot) or (draws and team.draw_number) for team in by_name):
        return TeamGuess(None, _AT_ODDS, [*by_name, *by_number])
    return TeamGuess(by_name[0], _BY_NAME) if len(by_name) == 1 else TeamGuess(None, _SEVERAL, agreeing or by_name)


def without_teams(name: str, teams: Iterable[Team]) -> tuple[str, set[str]]:
    """`name` with NUL for each team's name and organisation in it, and those that were found.

    The longest go first: 合成农业大学 is not found within 合成农业大学工学院.
    """
    rest, found = fold(name), set()
    squeezed = _plain(name)
    words = {_plain(word) for team in teams for word in (team.name, team.organisation)}
    for word in sorted((word for word in words if word and word in squeezed), key=lambda word: (-len(word), word)):
        start, end = (_boundary(edge) for edge in (word[0], word[-1]))
        pattern = f"(?<!{start})" + r"[\W_]{0,3}".join(map(re.escape, word)) + rf"(?!{end})"
        rest, count = re.subn(pattern, "\0", rest, flags=re.IGNORECASE)
        if count:
            found.add(word)
    return rest, found


def _boundary(edge: str) -> str:
    """What would make a Latin word or a number part of a longer one."""
    return r"\d" if edge.isdigit() else "[a-z]" if edge.isascii() else "(?!)"


def _plain(text: str) -> str:
    return re.sub(r"[\W_]", "", fold(text).lower())


def _with_digits(text: str) -> str:
    """十二号 as 12号."""

    def digits(match: re.Match[str]) -> str:
        tens, ten, ones = match[0].rpartition("十")
        value = {numeral: number for number, numeral in enumerate(_NUMERALS, 1)}
        return str((value.get(tens, 1) * 10 if ten else 0) + value.get(ones, 0))

    return re.sub(rf"(?:[{_NUMERALS}]?十[{_NUMERALS}]?|[{_NUMERALS}])(?=号)", digits, text)


def _code(text: str) -> str:
    """A-03 and a3 are the same plot."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", _plain(text))


def _plot_of(team: Team) -> str:
    return _code(re.sub("号|地块|plot", "", _with_digits(team.plot.lower())))
