"""What a new track folder holds, generated from a rulebook's declaration: a commented `track.yaml` and blank tables."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from scoring.fields import FileSlot, Input, Need, ReferenceFile, ReferenceValue, Ruling
from scoring.kinds import Json, Kind
from scoring.rulebook import Rulebook
from scoring.text import COMMA, SENTENCES, Text
from tracks.folder.layout import TRACK_FILE

_REFERENCE_FOLDER, _TEAM_FOLDER = "reference", "team-1"
_BOM = "\ufeff"  # Without it, Excel reads a UTF-8 table in the machine's code page.

_OPTIONAL = Text("Optional.", "选填。")
_NEEDS = {
    Need.ALWAYS: Text("Required.", "必填。"),
    Need.TO_FINISH: Text("Required of a finisher.", "完赛队伍必填。"),
    Need.OPTIONAL: _OPTIONAL,
}

_Row = tuple[int, Text | str]
"""An indent, and a comment (`Text`) or a line of YAML (`str`)."""


def new_files(rulebook: Rulebook, seed: int, language: str) -> dict[str, str]:
    """The text of each file, by its name in the folder."""
    declared: list[ReferenceValue[Any] | ReferenceFile | FileSlot] = [*rulebook.reference, *rulebook.files]
    tables = {
        _table_name(file): _BOM + "".join(f"{row}\r\n" for row in file.form.blank.splitlines())
        for file in declared
        if not isinstance(file, ReferenceValue) and file.form.blank
    }
    lines = [
        " " * indent + (row if isinstance(row, str) else "# " + " ".join(row.pick(language).split()))
        for indent, row in _track(rulebook, seed, language)
    ]
    return {TRACK_FILE: "\n".join(lines) + "\n", **tables}


def _track(rulebook: Rulebook, seed: int, language: str) -> Iterator[_Row]:
    yield (
        0,
        Text("{title}. Rules: {source}.", "{title}。依据：{source}。").format(
            title=rulebook.title, source=rulebook.source
        ),
    )
    yield (
        0,
        Text(
            "Write each value after its colon and a space, then run: fieldjudge score FOLDER",
            "在每个冒号后空一格填写数值（标点用半角），然后运行：fieldjudge score 文件夹",
        ),
    )
    yield 0, Text("File names are relative to this folder.", "文件名均相对于本文件夹。")
    yield 0, f"rulebook: {rulebook.id}"
    yield 0, f"rulebook_version: {rulebook.version}"
    yield 0, f"title: {json.dumps(rulebook.title.pick(language), ensure_ascii=False)}"
    yield (
        0,
        Text(
            "Drives random sampling. Keep it from the teams, and do not change it after the first run.",
            "随机抽样的种子。请对参赛队保密，首次上场后不要更改。",
        ),
    )
    yield 0, f"seed: {seed}"
    yield from _section(
        0, "rulings", Text("Readings of unclear clauses.", "裁定口径。"), map(_ruling, rulebook.rulings)
    )
    about = Text("The referees' confidential truth.", "裁判组的标准值，须保密。")
    yield from _section(0, "reference", about, map(_reference, rulebook.reference))
    yield 0, ""
    yield 0, Text("Grades from the top, each with a share or a count.", "奖项从高到低排列，各填比例或名额。")
    yield (
        0,
        Text(
            "awards: [{name: First prize, share: 10%}, {name: Second prize, count: 3}]",
            "awards: [{name: 一等奖, share: 10%}, {name: 二等奖, count: 3}]",
        ),
    )
    yield 0, Text("awards_round: up (or nearest, down)", "awards_round: up（或 nearest、down）")
    yield 0, ""
    yield 0, Text("Copy the block from “- name:” down for each team.", "每支队伍复制一份从“- name:”开始的整段。")
    yield 0, "teams:"
    yield from _team(rulebook, language)


def _team(rulebook: Rulebook, language: str) -> Iterator[_Row]:
    yield 2, "- name: " + Text("Team 1", "队伍 1").pick(language)
    yield 4, Text("Optional. Each division is compared and ranked alone.", "组别，选填。各组别分别比较、分别排名。")
    for name, label in rulebook.divisions.items():
        yield 4, Text(": ", "：").join((name, label))
    yield 4, "division:"
    yield (
        4,
        Text(
            "finished, dnf (did not finish), dsq (disqualified) or dns (did not start). The limit is {limit} s.",
            "finished（完赛）、dnf（未完赛）、dsq（取消资格）或 dns（未上场）。限时 {limit} 秒。",
        ).format(limit=rulebook.limit_s),
    )
    yield 4, "status: finished"
    yield from _section(4, "inputs", Text("What the judges enter.", "裁判录入的数据。"), map(_input, rulebook.inputs))
    slots = (_file(slot, _NEEDS[slot.need], named=slot.need is not Need.OPTIONAL) for slot in rulebook.files)
    yield from _section(4, "files", Text("What is handed in.", "提交的文件。"), slots)


def _section(indent: int, key: str, about: Text, entries: Iterable[list[Text | str]]) -> Iterator[_Row]:
    rows = [row for entry in entries for row in entry]
    if rows:
        yield from ((0, ""), (indent, about), (indent, f"{key}:"))
        yield from ((indent + 2, row) for row in rows)


def _ruling(ruling: Ruling) -> list[Text | str]:
    choices = [Text(": ", "：").join(choice) for choice in ruling.choices.items()]
    return [_headed(ruling.label, ruling.why), *choices, f"{ruling.name}: {ruling.default}"]


def _reference(part: ReferenceValue[Any] | ReferenceFile) -> list[Text | str]:
    need = _NEEDS[Need.OPTIONAL if part.optional else Need.ALWAYS]
    if isinstance(part, ReferenceFile):
        return _file(part, need, named=not part.optional)
    return [_headed(part.label, need), *_how_to_write(part.kind), f"{part.name}:"]


def _input(entered: Input[Any]) -> list[Text | str]:
    need = _NEEDS[entered.need]
    if entered.default is not None:
        need = Text("If left blank: {value}.", "不填则为：{value}。").format(value=entered.kind.show(entered.default))
    about = _headed(entered.label, SENTENCES.join([need, *([entered.hint] if entered.hint else [])]))
    return [about, *_how_to_write(entered.kind), f"{entered.name}:"]


def _file(file: FileSlot | ReferenceFile, need: Text, *, named: bool) -> list[Text | str]:
    """An optional table is not named, or its blank would be read as a hand-in."""
    form = Text("A file name: {form} ({suffixes}).", "填写文件名：{form}（{suffixes}）。")
    rows: list[Text | str] = [
        _headed(file.label, need),
        form.format(form=file.form.label, suffixes=COMMA.join(file.form.suffixes)),
    ]
    if file.form.blank and named:
        return [*rows, f"{file.name}: {_table_name(file)}"]
    if file.form.blank:
        rows.append(Text("A blank table is in {name}.", "空白表格见 {name}。").format(name=_table_name(file)))
    return [*rows, f"{file.name}:"]


def _table_name(file: FileSlot | ReferenceFile) -> str:
    return f"{_REFERENCE_FOLDER if isinstance(file, ReferenceFile) else _TEAM_FOLDER}/{file.name}.csv"


def _headed(label: Text, rest: Text) -> Text:
    return Text("{label}. {rest}", "{label}。{rest}").format(label=label, rest=rest)


def _how_to_write(kind: Kind[Any]) -> Iterator[Text]:
    yield Text("Enter {what}.", "填写{what}。").format(what=kind.expects())
    described = kind.describe()
    if (shape := _shape(described)) != "_":
        yield Text("Like this: {shape}", "格式：{shape}").format(shape=shape)
    while described.get("type") == "list":
        if described.get("labels"):
            names = Text("; ", "、").join(map(Text.load, described["labels"]))
            yield Text("In this order: {names}.", "依次为：{names}。").format(names=names)
        described = described["item"]


def _shape(described: Mapping[str, Json]) -> str:
    """The brackets of a value, with `_` for each thing to fill in."""
    match described.get("type"):
        case "list":
            item, length = _shape(described["item"]), described.get("length")
            fits = length and length * len(item) <= 24
            return f"[{', '.join([item] * length)}]" if length and fits else f"[{item}, {item}, …]"
        case "map":
            return f"{{{_shape(described['key'])}: {_shape(described['item'])}, …}}"
        case "record":
            return "{" + ", ".join(f"{part['name']}: {_shape(part['kind'])}" for part in described["parts"]) + "}"
    return "_"
