"""Which round a stick is for, under rules with several runs."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from judging.ledger.facts import cell_value, files_of
from judging.ledger.state import STATUS, RunState
from scoring.fields import FileSlot, Need
from scoring.rulebook import Rulebook
from scoring.run import Status
from scoring.text import Text

_FIRST = Text("The team has neither run nor handed in yet.", "该队尚未上场，也未提交过文件。")
_LACKS = Text("Of the team's runs so far, only this one lacks files.", "该队已上场的各轮中，只有这一轮还缺少文件。")
_ASK = Text("Ask the team which round these files are for.", "请向队伍确认这批文件属于哪一轮。")


def guess_round(
    rulebook: Rulebook, runs: Sequence[RunState], slots: Sequence[FileSlot], brought: Collection[str] = ()
) -> tuple[int | None, Text]:
    """None unless it is plain: files in the wrong round would score, and might replace the right ones.

    `brought` names the slots that the stick would fill.
    """
    secret = {each.name for each in rulebook.inputs if each.confidential}
    begun = {
        number: run
        for number, run in enumerate(runs, 1)
        if (run["confirmed"] or run["cells"].keys() - secret)
        and cell_value(run, STATUS) not in (Status.DNS, Status.DSQ)
    }
    if not any(run["confirmed"] or files_of(run) for run in runs) and not begun:
        return 1, _FIRST
    needed = {slot.name for slot in slots if slot.need is not Need.OPTIONAL}
    lacking = [number for number, run in begun.items() if needed - files_of(run).keys()]
    # If only an earlier run lacks files, these may as well be for the next one.
    if lacking != [max(begun, default=0)]:
        return None, _ASK
    last = begun[lacking[0]]
    # A run that was not finished may never have files.
    plain = cell_value(last, STATUS) != Status.DNF and files_of(last).keys().isdisjoint(brought)
    return (lacking[0], _LACKS) if plain else (None, _ASK)
