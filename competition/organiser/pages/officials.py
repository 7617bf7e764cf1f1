"""An event's officials, and the sheet of cards."""

from __future__ import annotations

import ipaddress
import re
from typing import Any
from urllib.parse import urlsplit

import segno
from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from competition.access import Can, actor, requires
from competition.forms import Form, KindField, page, posted, saved_as, words
from competition.language import say, say_later
from competition.models import ROLE_LABELS, Event, RoleName
from competition.organiser import officials
from competition.organiser._official_list import appoint_listed
from scoring.findings import Problem
from scoring.text import Text
from tracks.folder.layout import NAME

_ADDRESS = re.compile(r"(?:(https?)://)?((?:[a-z0-9][a-z0-9.-]*|\[[0-9a-f:]+\])(?::\d{1,5})?)/?", re.ASCII)
_ROLES = (RoleName.JUDGE, RoleName.HEAD_JUDGE, RoleName.DESK, RoleName.NOTARY, RoleName.ORGANISER)


class OfficialForm(Form):
    name = KindField(
        NAME, label=words("Name", "姓名"), help_text=words("As the sheets will show it.", "将显示在成绩单上。")
    )
    role = forms.TypedChoiceField(
        label=words("Role", "角色"), coerce=RoleName, choices=[(role, say_later(ROLE_LABELS[role])) for role in _ROLES]
    )

    def __init__(self, event: Event, data: Any) -> None:
        super().__init__(data)
        self.fields["track"] = forms.ModelChoiceField(
            event.tracks.all(),
            label=words("Serves", "负责范围"),
            required=False,
            empty_label=words("The whole event", "整个赛事"),
        )
        if any(officials.panel_size(track) for track in event.tracks.all()):
            hint = words("Only for a judge who marks on a panel.", "仅评分组的裁判需要填写。")
            self.fields["seat"] = forms.IntegerField(
                label=words("Panel seat", "评分席位"), required=False, min_value=1, help_text=hint
            )


class _ListForm(Form):
    table = forms.FileField(label=words("A table (Excel or CSV)", "名单文件（Excel 或 CSV）"), required=False)
    pasted = forms.CharField(
        label=words("Or paste it, with its header", "或连同表头一起粘贴"),
        required=False,
        max_length=100_000,
        widget=forms.Textarea({"rows": 4}),
        help_text=words(
            "Columns: name, role, and if needed track and seat. Without a track, they serve the whole event.",
            "须有“姓名”“角色”两列，可另有“赛道”“席位”。不填赛道即负责整个赛事。",
        ),
    )

    def content(self) -> tuple[str, bytes]:
        if table := self.cleaned_data["table"]:
            return table.name, table.read()
        if not self.cleaned_data["pasted"]:
            raise Problem(Text("Choose a file, or paste the list.", "请选择文件，或粘贴名单。"))
        return say(Text("the list", "名单")), self.cleaned_data["pasted"].encode()


class CardsForm(Form):
    address = forms.CharField(
        label=words("Address on the cards", "登录卡上的地址"),
        max_length=200,
        help_text=words("Where the tablets reach this server.", "即平板电脑访问本服务器所用的地址。"),
    )

    def clean_address(self) -> str:
        match = _ADDRESS.fullmatch(self.cleaned_data["address"].lower())
        try:
            address = f"{match[1] or 'http'}://{match[2]}" if match else ""
            if urlsplit(address).hostname and urlsplit(address).port != 0:
                return address
        except ValueError:
            pass
        message = Text("Write it like http://192.168.1.20:8000.", "请按 http://192.168.1.20:8000 的格式填写。")
        raise forms.ValidationError(say(message))


def is_loopback(address: str) -> bool:
    """Whether only the server's own machine can reach `address`."""
    host = (urlsplit(address).hostname or "").rstrip(".")
    try:
        number = ipaddress.ip_address(host)
    except ValueError:
        return host.rpartition(".")[2] == "localhost"
    return number.is_loopback or number.is_unspecified


@requires(Can.ORGANISE)
def event_officials(request: HttpRequest, event: Event) -> HttpResponse:
    if event.rehearsal_of_id:
        return redirect("event-officials", event.rehearsal_of_id)
    action, by, ticked = request.POST.get("do"), actor(request), request.POST.getlist("who")
    here = f"{request.scheme}://{request.get_host()}"
    form = OfficialForm(event, posted(request, "appoint"))
    cards = CardsForm(
        request.POST if action in ("print", "revoke", "dismiss") else None,
        initial={"address": here},
        auto_id="cards_%s",
    )
    if form.is_valid():
        with form.showing_problems():
            form.cleaned_data.setdefault("seat", None)
            officials.appoint_official(event=event, **form.cleaned_data)
            added = Text("{name} was appointed. Tick the name to print a card.", "已任命{name}。勾选后即可打印登录卡。")
            messages.success(request, say(added.format(name=form.cleaned_data["name"])))
            return redirect("event-officials", event.pk)
    listed = _ListForm(posted(request, "list"), request.FILES if action == "list" else None, auto_id="list_%s")
    if listed.is_valid():
        with listed.showing_problems(), saved_as(*listed.content()) as path:
            count = appoint_listed(event=event, path=path)
            messages.success(request, say(Text("Officials appointed: {n}.", "已任命 {n} 名工作人员。").format(n=count)))
            return redirect("event-officials", event.pk)
    if cards.is_valid():
        with cards.showing_problems():
            if action == "print":
                return _sheet(request, event, ticked, cards.cleaned_data["address"])
            officials.revoke_cards(event=event, choices=ticked, by=by, dismiss=action == "dismiss")
            done = Text("The cards were revoked, and their devices signed out.", "登录卡已作废，相关设备已退出登录。")
            messages.success(request, say(done))
            return redirect("event-officials", event.pk)
    everyone = officials.holders(event)
    groups = [
        (Text("Officials", "工作人员"), [holder for holder in everyone if not holder.team]),
        (Text("Teams", "参赛队伍"), [holder for holder in everyone if holder.team]),
    ]
    context = {"event": event, "form": form, "cards": cards, "groups": groups, "ticked": ticked}
    return page(request, "organiser/officials.html", context | {"listed": listed, "is_loopback": is_loopback(here)})


def _sheet(request: HttpRequest, event: Event, ticked: list[str], address: str) -> HttpResponse:
    issued = officials.issue_cards(event=event, choices=ticked, by=actor(request))
    for _, card in issued:
        if card.person == request.user:
            update_session_auth_hash(request, card.person)
    served: dict[int, list[str]] = {}
    for title, person_id in event.roles.exclude(track=None).order_by("track").values_list("track__title", "person"):
        served.setdefault(person_id, []).append(title)
    cards = [
        (holder, card, segno.make_qr(address + card.path, error="m").svg_data_uri(), served.get(card.person.pk, []))
        for holder, card in issued
    ]
    context = {"event": event, "cards": cards, "address": address, "is_loopback": is_loopback(address)}
    response = render(request, "organiser/cards.html", context)
    response["Cache-Control"] = "no-store"
    return response
