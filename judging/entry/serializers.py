"""What a tablet sends and receives. A saved outbox is read by the same rules."""

from __future__ import annotations

import base64
import json
import math
from typing import Any

from rest_framework import serializers

from competition.api import StringField, UuidField
from competition.language import say
from judging.entry.service import Outcome
from scoring.text import Text
from tracks.folder.layout import REASON

MOST_ENTRIES = 200
_MOST_VALUE_BYTES = 100_000
_MOST_NESTING = 8
_MOST_ID = 2**31 - 1
_MOST_AGE_S = 10**9
_Serializer = serializers.Serializer[Any]


def _whole(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=0, max_value=_MOST_ID, **options)


def _nests_within(value: object, levels: int) -> bool:
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else None
    return parts is None or (levels > 0 and all(_nests_within(part, levels - 1) for part in parts))


def _is_storable(values: object) -> bool:
    try:
        size = len(json.dumps(values, allow_nan=False, ensure_ascii=False).encode())
    except (ValueError, RecursionError):
        return False
    return size <= _MOST_VALUE_BYTES and _nests_within(values, _MOST_NESTING)


class LedgerMarkSerializer(_Serializer):
    seq = _whole()
    hash = StringField(max_length=64)


class _FromTabletSerializer(_Serializer):
    device = StringField(max_length=64, help_text="Made up once by the tablet.")
    judge = UuidField(
        required=False, help_text="Whose outbox this is. If somebody else is signed in, the answer is 409 other_judge."
    )
    mark = LedgerMarkSerializer(
        required=False,
        allow_null=True,
        help_text="The latest record that the tablet knows of. If the ledger lacks it, the answer is 409 rewound.",
    )


class _TapSerializer(_Serializer):
    uid = UuidField(help_text="Made by the tablet, and the same for every retry.")
    run = _whole()
    team = StringField(max_length=200, default="", help_text="The team's name as the judge saw it.")
    round = _whole(default=None, allow_null=True, help_text="The run's round as the judge saw it.")
    seen = _whole(default=0, help_text="The `seq` of the state that the judge was looking at.")
    seen_hash = StringField(max_length=64, default="", allow_blank=True, help_text="That state's `hash`.")


class EntrySerializer(_TapSerializer):
    values = serializers.DictField(
        help_text="By cell: an input's name (see the Inputs schemas), `name.3` for seat 3 of a panel, `status`, "
        "or `started_at: true`. Null clears a cell."
    )
    counted = serializers.BooleanField(default=False, help_text="The values come from a tap on a tally.")
    confirm = serializers.BooleanField(default=False)
    reason = StringField(max_length=REASON.most, default="", allow_blank=True)
    age_s = serializers.FloatField(min_value=0, max_value=_MOST_AGE_S, default=0, help_text="How long it has waited.")

    def validate_age_s(self, age_s: float) -> float:
        if math.isnan(age_s):
            raise serializers.ValidationError(say(Text("This is not a number.", "不是数值。")))
        return age_s

    def validate_values(self, values: dict[str, Any]) -> dict[str, Any]:
        if not _is_storable(values):
            message = Text(
                "The values are too long, too deeply nested, or hold a broken character or an infinite number.",
                "录入值过长、嵌套过深，或含有损坏的字符或无穷大的数。",
            )
            raise serializers.ValidationError(say(message))
        return values


class PhotoSerializer(_TapSerializer):
    name = StringField(max_length=100, help_text="The input that the photo documents.")
    place = _whole(help_text="The place in that input's list, from 0.")
    jpeg = StringField(help_text="In Base64.")

    def validate_jpeg(self, text: str) -> bytes:
        try:
            return base64.b64decode(text, validate=True)
        except ValueError:
            raise serializers.ValidationError(say(Text("This is not Base64.", "不是 Base64 编码。"))) from None


class EntryBatchSerializer(_FromTabletSerializer):
    entries = serializers.ListField(child=EntrySerializer(), max_length=MOST_ENTRIES)


class PhotoBatchSerializer(_FromTabletSerializer):
    photos = serializers.ListField(child=PhotoSerializer(), max_length=MOST_ENTRIES)


class HeartbeatSerializer(_FromTabletSerializer):
    waiting = _whole(default=0, help_text="How many entries and photos the tablet has yet to send.")
    run = _whole(default=None, allow_null=True, help_text="The run that is open on the tablet.")


class EntryProblemSerializer(_Serializer):
    code = serializers.CharField()
    field = serializers.CharField(allow_null=True)
    message = serializers.CharField()
    message_zh = serializers.CharField()


class EntryReceiptSerializer(_Serializer):
    uid = UuidField()
    seq = serializers.IntegerField(allow_null=True, help_text="Null if the ledger could not keep the entry.")
    hash = serializers.CharField(allow_blank=True)
    outcome = serializers.ChoiceField([each.value for each in Outcome])
    problems = EntryProblemSerializer(many=True)


class EntryReceiptsSerializer(_Serializer):
    receipts = EntryReceiptSerializer(many=True)


class TabletStateSerializer(LedgerMarkSerializer):
    now_ms = serializers.IntegerField(help_text="The server's clock, in milliseconds since 1970.")
    final = serializers.BooleanField()
    form = serializers.DictField(help_text="What the rules ask of this judge now. See docs/entries.md.")
    runs = serializers.ListField(child=serializers.DictField(), help_text="In running order. See docs/entries.md.")
