"""Holds a sealed sheet against all that is at hand: whose key sealed it, the ledger that it names, and its figures."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from competition.models import Event
from judging.ledger.models import Record
from judging.sheets._trust import SEALED_SHEET
from judging.standings._audit.ledger import head_faults
from judging.transfer._past import Past
from judging.transfer._sealed_figures import Printed, figure_report
from judging.transfer.report import Report
from scoring.text import Text

if TYPE_CHECKING:
    from judging.sheets.verification import Seal

_WHOLE = Text("Nothing in it has changed since it was sealed.", "签章后未被改动。")
_OUR_KEY = Text("The key is the event's: fingerprint {key}.", "签章密钥属于本赛事，证书指纹为 {key}。")
_OTHER_KEY = Text(
    "It was sealed with another key, which is not the event's: fingerprint {key}.",
    "签章所用密钥不属于本赛事，证书指纹为 {key}。",
)
_UNLISTED_KEY = Text(
    "It was sealed with another key than those that the export lists: fingerprint {key}.",
    "签章所用密钥不在导出包所列的密钥之中，证书指纹为 {key}。",
)
_UNKNOWN_KEY = Text(
    "Whose seal it is, this machine cannot tell, and anybody can seal a PDF. It is the event's only if the organiser "
    "gave you this very fingerprint: {key}. Pass theirs as --fingerprint to have it compared.",
    "本机无法确认签章出自何人，而任何人都能为 PDF 签章。只有证书指纹 {key} 与赛事组织者提供的完全一致，"
    "才是本赛事的签章。可用 --fingerprint 传入组织者提供的指纹，由程序比对。",
)
_IN_LEDGER = Text("The ledger holds record {seq}, with the hash that it names.", "台账第 {seq} 条的哈希与其记载一致。")
_NO_LEDGER = Text(
    "Its track is not here, so no ledger was checked. It names record {seq}, hash {head}. Give its export too.",
    "此处没有该赛道，未能核对台账。单据记载：第 {seq} 条，哈希 {head}。请一并提供该赛道的导出包。",
)
_REOPENED = Text(
    "It may be superseded: the track was reopened afterwards, at record {seq}. Its QR code tells.",
    "该单据可能已作废：赛道此后在台账第 {seq} 条被撤销定榜。请扫描单据上的二维码查验。",
)


@dataclass(frozen=True)
class Keys:
    """Fingerprints. `trusted` is None where nobody has said which are the event's.

    Those that an export has `listed` can count against a seal but never for it, since anybody can edit a manifest.
    """

    trusted: Collection[str] | None = None
    listed: Collection[str] = ()


def fingerprints_of(event: Event) -> list[str]:
    return list(event.seal_keys.values_list("fingerprint", flat=True))


def seal_on(pdf: bytes) -> Seal:
    """Raises `Problem` if it has no whole seal."""
    # pyHanko takes a second to import, which a check without a PDF need not wait for.
    from judging.sheets.verification import read_seal

    return read_seal(pdf)


def check_sheet(
    seal: Seal, keys: Keys, records: Sequence[Record] | None, past: Past | None = None, printed: Printed | None = None
) -> Report:
    """`records` are those of the track that the seal names, if they are at hand, and `past` scores them.

    `printed` is what the server has kept of a PDF that carries no figures.
    """
    report = Report()
    if keys.trusted is not None and seal.fingerprint not in keys.trusted:
        return Report([_OTHER_KEY.format(key=seal.fingerprint)])
    if keys.trusted is None and keys.listed and seal.fingerprint not in keys.listed:
        return Report([_UNLISTED_KEY.format(key=seal.fingerprint)])
    report.checked.append(_WHOLE)
    if keys.trusted is None:
        report.unsettled.append(_UNKNOWN_KEY.format(key=seal.fingerprint))
    else:
        report.checked.append(_OUR_KEY.format(key=seal.fingerprint))
    if records is None:
        report.unsettled.append(_NO_LEDGER.format(seq=seal.seq, head=seal.head))
        return report
    report.faults += head_faults(records, seal.seq, seal.head, SEALED_SHEET)
    if not report.faults:
        report.checked.append(_IN_LEDGER.format(seq=seal.seq))
        figures = figure_report(seal, past or Past(records), printed)
        for name, lines in vars(figures).items():
            vars(report)[name] += lines
        reopenings = [each.seq for each in records if each.seq > seal.seq and each.action == "track.reopened"]
        report.unsettled += [_REOPENED.format(seq=seq) for seq in reopenings[:1]]
    return report
