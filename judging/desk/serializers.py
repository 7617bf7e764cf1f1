"""The shapes of the hand-in API."""

from typing import Any

from rest_framework import serializers

from competition.api import FlagField, StringField, UuidField
from judging.desk.listing import MOST_FILES
from judging.desk.models import Arrival
from judging.uploads.api import SHA256_PATTERN

_MOST_LISTED = 50_000


def _id(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=2**31, **options)


def _path() -> serializers.CharField:
    return StringField(max_length=4000, trim_whitespace=False)


def _texts(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=help_text)


def _read_as(**options: Any) -> serializers.DictField:
    return serializers.DictField(help_text="By the key of a choice, the value of one of its options.", **options)


class ListedFileSerializer(serializers.Serializer[Any]):
    path = _path()
    size = serializers.IntegerField(min_value=0, max_value=2**53)
    modified = serializers.IntegerField(min_value=-(2**53), max_value=2**53, help_text="Only to know the file again.")


class NewArrivalSerializer(serializers.Serializer[Any]):
    uid = UuidField(help_text="Made by the client. Sending it again keeps the first time.")
    team = _id(required=False, allow_null=True, help_text="For a team that uses its own card.")
    files = serializers.ListField(child=ListedFileSerializer(), min_length=1, max_length=_MOST_LISTED)
    trial = FlagField(default=False, help_text="Only to see how the `team`'s files are read.")


class SealSerializer(serializers.Serializer[Any]):
    fingerprints = serializers.ListField(
        child=serializers.RegexField(SHA256_PATTERN),
        max_length=MOST_FILES,
        help_text="One for each of the arrival's files, in their order: see docs/hand-ins.md.",
    )


class CopySerializer(serializers.Serializer[Any]):
    index = serializers.IntegerField(min_value=0, max_value=MOST_FILES, help_text="Among the arrival's files.")
    upload = UuidField()


class ChosenTeamSerializer(serializers.Serializer[Any]):
    team = _id(required=False, help_text="In place of the proposed team.")
    in_round = _id(required=False, help_text="In place of the proposed round.")


class NewHandInSerializer(serializers.Serializer[Any]):
    uid = UuidField(help_text="Made by the client, so that a retry is harmless.")
    run = _id()
    files = serializers.DictField(child=_path(), help_text="By slot, the path of one of its options.")
    without_rest = serializers.BooleanField(default=False, help_text="Gives up the files that are not yet copied.")
    read_as = serializers.DictField(child=_read_as(), required=False, help_text="By slot.")


class PickedSerializer(serializers.Serializer[Any]):
    read_as = _read_as(default=dict)


class ArrivalPickedSerializer(PickedSerializer):
    slot = StringField(max_length=100)
    path = _path()
    team = _id(default=None, allow_null=True, help_text="The team that it would be handed in for.")
    in_round = _id(default=None, allow_null=True, help_text="And the round, if the rules have several.")


class ReadingSerializer(serializers.Serializer[Any]):
    checking = serializers.BooleanField(help_text="Ask again until it is false.")
    ambiguous = serializers.BooleanField(help_text="Whether the choices that are `open` must be settled.")
    tone = serializers.ChoiceField(["good", "info", "warn", "bad"])
    verdict = serializers.CharField()
    notes = _texts("What the file holds, or what is wrong with it.")
    read_as = _read_as()
    fixed = serializers.CharField(allow_blank=True, help_text="Why `read_as` cannot be picked here, if so.")
    reading = serializers.DictField(
        allow_null=True, help_text="The `choices`, `headings`, first `rows`, `facts` and `sketch`, in both languages."
    )


class HandInSerializer(serializers.Serializer[Any]):
    seq = serializers.IntegerField(help_text="Its place in the ledger.")
    refused = serializers.CharField(allow_null=True, help_text="Why it was kept without counting.")
    receipt = serializers.CharField(help_text="The address of the printable receipt.")


class _Labelled(serializers.Serializer[Any]):
    def get_fields(self) -> dict[str, Any]:
        # `label` is also an attribute of every serializer, so it cannot be declared like the others.
        return super().get_fields() | {"label": serializers.CharField()}


class ArrivalFileSerializer(serializers.Serializer[Any]):
    path = serializers.CharField()
    size = serializers.IntegerField()
    copied = serializers.BooleanField()


class ArrivalTeamSerializer(_Labelled):
    id = serializers.IntegerField()
    run = serializers.IntegerField()
    name = serializers.CharField()
    likely = serializers.BooleanField()


class ArrivalClockSerializer(serializers.Serializer[Any]):
    text = serializers.CharField()
    moves = serializers.BooleanField(help_text="Whether an earlier hand-in had already stopped it.")


class SlotOptionSerializer(serializers.Serializer[Any]):
    path = serializers.CharField()
    tone = serializers.ChoiceField(["good", "info", "warn", "bad"])
    verdict = serializers.CharField()
    notes = _texts("What the file holds, or what is wrong with it.")
    cautions = _texts("What it would replace, and who else handed it in.")


class ArrivalSlotSerializer(_Labelled):
    name = serializers.CharField()
    from_organiser = serializers.BooleanField()
    proposed = serializers.CharField(allow_null=True)
    ask = serializers.BooleanField(help_text="Whether somebody must choose.")
    why = serializers.CharField(allow_blank=True)
    options = SlotOptionSerializer(many=True)


class ArrivalSerializer(serializers.Serializer[Any]):
    id = UuidField()
    state = serializers.ChoiceField(Arrival.State.values)
    trial = serializers.BooleanField()
    received_at = serializers.DateTimeField()
    received_text = serializers.CharField(help_text="The time of day in the event's zone.")
    files = ArrivalFileSerializer(many=True, help_text="Those to copy.")
    left_out = _texts("The first of the paths that are not copied.")
    left_out_count = serializers.IntegerField()
    checking = _texts("The paths that a worker has yet to inspect.")
    team = serializers.IntegerField(allow_null=True, help_text="Null if somebody must choose.")
    team_why = serializers.CharField(allow_blank=True)
    teams = ArrivalTeamSerializer(many=True)
    round = serializers.IntegerField(
        allow_null=True, help_text="That of the team's `run`. Null if somebody must choose."
    )
    round_why = serializers.CharField(allow_blank=True)
    rounds = _texts("Their names, if the rules have several.")
    cautions = _texts("About the hand-in as a whole.")
    clock = ArrivalClockSerializer(allow_null=True)
    slots = ArrivalSlotSerializer(many=True)
