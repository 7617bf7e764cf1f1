"""What the pages of awards and certificates send."""

from __future__ import annotations

from dataclasses import asdict, replace
from typing import Any

from django import forms

from competition.forms import Form, KindField, ReasonField, words
from competition.language import say, say_later
from competition.models import Team, Track
from judging.sheets._certificates.design import USUAL, Design, check_placeholders, store_picture
from judging.sheets._certificates.frame import COLOURS
from scoring.awards import AWARD_NAME, ROUNDINGS, Awards, read_grades
from scoring.findings import Problem
from scoring.text import Text

_USUAL_GRADES = (
    (Text("First prize", "一等奖"), 10),
    (Text("Second prize", "二等奖"), 20),
    (Text("Third prize", "三等奖"), 30),
)
_PICTURES = ("logo", "background")


def usual_quota() -> Awards:
    return Awards(read_grades([{"name": say(name), "share": f"{share}%"} for name, share in _USUAL_GRADES]))


class QuotaForm(Form):
    """A row for each grade, and two to spare. An emptied row is left out."""

    rounding = forms.ChoiceField(
        label=words("When a share is not a whole number of teams", "按比例算出的名额不是整数时"),
        choices=[(key, say_later(label)) for key, label in ROUNDINGS.items()],
    )

    def __init__(self, data: Any, shown: Awards) -> None:
        initial: dict[str, object] = {"rounding": shown.rounding}
        for row, grade in enumerate(shown.grades):
            amount = grade.dump().get("share", str(grade.count))
            initial |= {
                f"name{row}": grade.name,
                f"amount{row}": amount.rstrip("%"),
                f"unit{row}": "count" if grade.share is None else "share",
            }
        super().__init__(data, initial=initial)
        filled = [
            row + 1
            for row in range(22)
            if (initial if data is None else data).get(f"name{row}") or (data or {}).get(f"amount{row}")
        ]
        self._rows = range(max(filled, default=1) + 2)
        units = [("share", "%"), ("count", say(Text("places", "个名额")))]
        for row in self._rows:
            for name, label, widget in (
                ("name", Text("Grade", "奖项"), forms.TextInput()),
                ("amount", Text("Quota", "比例或名额"), forms.TextInput({"inputmode": "decimal"})),
                ("unit", Text("Unit", "单位"), forms.Select(choices=units)),
            ):
                widget.attrs["aria-label"] = f"{say(label)} {row + 1}"
                self.fields[f"{name}{row}"] = forms.CharField(required=False, widget=widget)

    def rows(self) -> list[list[forms.BoundField]]:
        return [[self[f"{name}{row}"] for name in ("name", "amount", "unit")] for row in self._rows]

    def quota(self) -> Awards:
        """Raises `Problem`."""
        sent, written = self.cleaned_data, []
        for row in self._rows:
            name, amount = sent[f"name{row}"], sent[f"amount{row}"]
            if bool(name) != bool(amount):
                message = Text(
                    "Row {n} needs both a name and a quota. Empty both to drop it.",
                    "第 {n} 行须同时填写奖项名称和比例或名额；两项都清空即删除该行。",
                )
                raise Problem(message.format(n=row + 1), field=f"{'amount' if name else 'name'}{row}")
            if name:
                is_count = sent[f"unit{row}"] == "count"
                written.append(
                    {"name": name} | ({"count": amount} if is_count else {"share": f"{amount.rstrip('%％')}%"})
                )
        return Awards(read_grades(written), sent["rounding"])


class SpecialForm(Form):
    name = KindField(AWARD_NAME, label=words("Name of the award", "奖项名称"), max_length=AWARD_NAME.most)
    team = forms.ModelChoiceField(Team.objects.none(), label=words("Team", "获奖队伍"), empty_label="—")
    reason = ReasonField(Text("Reason, which is published", "获奖理由（将公开）"))

    def __init__(self, data: Any, track: Track) -> None:
        super().__init__(data, auto_id="special-%s")
        field: Any = self.fields["team"]
        field.queryset = track.teams.filter(removed=False)


class WithdrawalForm(Form):
    given = forms.IntegerField(min_value=1)
    reason = ReasonField(Text("Reason", "理由"))


def _words_field(en: str, zh: str, most: int, rows: int = 0) -> forms.CharField:
    widget = forms.Textarea({"rows": rows}) if rows else None
    return forms.CharField(label=words(en, zh), max_length=most, required=False, widget=widget)


def _picture_field(en: str, zh: str) -> forms.FileField:
    return forms.FileField(
        label=words(en, zh), required=False, widget=forms.FileInput({"accept": "image/png,image/jpeg,image/webp"})
    )


class DesignForm(Form):
    title = _words_field("Heading", "标题", 24)
    wording = _words_field("Words before the award", "正文（奖项之前）", 200, 2)
    adviser_wording = _words_field("The same on an adviser’s certificate", "指导教师证书的正文", 200, 2)
    closing = _words_field("Closing words", "结束语", 80)
    issuer = _words_field("Issuer, a line for each", "颁发单位（每行一个）", 160, 2)
    date = forms.DateField(
        label=words("Date", "颁发日期"),
        help_text=words("Empty: the day on which the track is finalised.", "留空则为赛道定榜当天。"),
        required=False,
        widget=forms.DateInput({"type": "date"}),
    )
    colour = forms.ChoiceField(
        label=words("Colours", "配色"), choices=[(key, say_later(label)) for key, label in COLOURS.items()]
    )
    logo = _picture_field("Logo", "徽标")
    no_logo = forms.BooleanField(label=words("Remove the logo", "移除徽标"), required=False)
    background = _picture_field("Background in place of the frame, A4 landscape", "底图（代替边框，A4 横向）")
    no_background = forms.BooleanField(label=words("Remove the background", "移除底图"), required=False)
    stock = forms.BooleanField(
        label=words("Text only, for bought certificate paper", "套打：只印文字，用于现成的证书纸"), required=False
    )
    lower_mm = forms.TypedChoiceField(
        label=words("On bought paper, the text keeps below", "套打时文字距纸张上边缘"),
        choices=[(mm, f"{48 + mm} mm") for mm in (0, 10, 20, 30)],
        coerce=int,
    )
    notice = _words_field(
        "Opening of the notice of awards, with its period and contact", "获奖名单公示的正文（公示期、联系方式）", 600, 3
    )

    def __init__(self, data: Any, files: Any, design: Design) -> None:
        super().__init__(
            data, files if data is not None else None, initial=asdict(replace(design, logo=None, background=None))
        )
        self._design = design
        for name, usual in USUAL.items():
            self.fields[name].widget.attrs["placeholder"] = say(usual)
        for name in _PICTURES:
            if getattr(design, name) is None:
                del self.fields[f"no_{name}"]

    def design(self) -> Design:
        """Raises `Problem`."""
        sent = self.cleaned_data
        chosen: dict[str, Any] = {name: sent[name].replace("\r\n", "\n") for name in USUAL}
        for name, text in chosen.items():
            try:
                check_placeholders(text)
                if name != "notice" and text.count("\n") > 2:
                    raise Problem(Text("There is room for three lines.", "最多三行。"))
            except Problem as problem:
                raise Problem(problem.message, field=name) from None
        for name in _PICTURES:
            kept = None if sent.get(f"no_{name}") else getattr(self._design, name)
            chosen[name] = store_picture(name, sent[name].name, sent[name]) if sent[name] else kept
        date = sent["date"].isoformat() if sent["date"] else ""
        return Design(**chosen, date=date, colour=sent["colour"], stock=sent["stock"], lower_mm=sent["lower_mm"])
