from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from django import forms

from competition.forms import Form, words
from competition.language import say
from judging.board._overall import Source
from judging.board.models import Overall
from scoring.exact import plain
from scoring.text import Text, excerpt

_USUAL_POINTS = "9, 7, 6, 5, 4, 3, 2, 1"
_AMOUNT = re.compile(r"([0-9]{1,5}(?:\.[0-9]{1,4})?) ?(%?)")
_NO_AMOUNT = Text(
    "“{typed}” is not a number such as 2, 0.5 or 40%, with at most five digits and four decimals.",
    "“{typed}”不是有效数字。请填写如 2、0.5 或 40% 的数，整数至多五位，小数至多四位。",
)


def _amount(typed: str) -> str:
    found = _AMOUNT.fullmatch(unicodedata.normalize("NFKC", typed))
    if found is None:
        raise forms.ValidationError(say(_NO_AMOUNT.format(typed=excerpt(typed))))
    return plain(Fraction(found[1]) / (100 if found[2] else 1))


class OverallForm(Form):
    """Only the fields that the chosen way of adding up needs are checked."""

    title = forms.CharField(max_length=100, label=words("Title", "名称"))
    of = forms.ChoiceField(
        label=words("Who is ranked", "排名对象"),
        widget=forms.RadioSelect,
        choices=[(Overall.Of.SCHOOLS, words("Schools", "学校")), (Overall.Of.TEAMS, words("Teams", "队伍"))],
    )
    best = forms.IntegerField(
        required=False,
        min_value=1,
        max_value=999,
        label=words("Teams of a school that count on each track", "每所学校在每个赛道计入的队伍数"),
        help_text=words("The best ones. Leave it empty to count them all.", "取成绩最好的队伍；留空则全部计入。"),
    )
    by = forms.ChoiceField(
        label=words("What is added up", "合计方式"),
        widget=forms.RadioSelect,
        choices=[
            (Overall.By.RANKS, words("Points for each rank", "按名次积分")),
            (Overall.By.GRADES, words("Points for each grade", "按奖项等级积分")),
            (Overall.By.TOTALS, words("The tracks' totals", "按各赛道总分")),
        ],
    )
    ranks = forms.CharField(
        required=False,
        max_length=2000,
        label=words("Points for ranks 1, 2, 3 and so on", "第 1、2、3……名的积分"),
        help_text=words(
            "Later ranks get none. Teams that share a rank each get its points.",
            "之后的名次不积分。并列的队伍均获得该名次的积分。",
        ),
    )
    by_division = forms.BooleanField(required=False, label=words("A list for each division", "各组别分别排名"))
    is_public = forms.BooleanField(required=False, label=words("Show it on the boards", "在手机和大屏上公开"))

    def __init__(self, data: Mapping[str, Any] | None, overall: Overall, sources: Sequence[Source]) -> None:
        """`overall` is what the form starts from, and what it fills in when it is valid."""
        ranks = sorted(overall.points, key=int) if overall.by == Overall.By.RANKS else []
        initial = {name: getattr(overall, name) for name in ("title", "of", "by", "best", "by_division", "is_public")}
        points = ", ".join(overall.points[rank] for rank in ranks)
        super().__init__(data, initial=initial | {"ranks": points or _USUAL_POINTS})
        self._overall = overall
        self._tracks = {each.document["track_id"]: each.uid for each in sources}
        for uid, document, _ in sources:
            number, title = document["track_id"], document["title"]
            counts = uid in overall.weights or not overall.pk
            self.fields[f"counts_{number}"] = forms.BooleanField(required=False, label=title, initial=counts)
            named = say(Text("Weight of {title}", "{title}的权重").format(title=title))
            self.fields[f"weight_{number}"] = _amount_field(named, overall.weights.get(uid, "1"))
        given = overall.points if overall.by == Overall.By.GRADES else {}
        grades = [name for each in sources for name in each.document.get("awards", ())]
        self._grades = {_key(name): name for name in (*grades, *given)}
        for key, name in self._grades.items():
            self.fields[key] = _amount_field(name, given.get(name, ""))

    def tracks(self) -> Iterator[tuple[forms.BoundField, forms.BoundField]]:
        return ((self[f"counts_{number}"], self[f"weight_{number}"]) for number in self._tracks)

    def grades(self) -> list[forms.BoundField]:
        return [self[key] for key in self._grades]

    def clean(self) -> None:
        data = self.cleaned_data
        counted = {uid: f"weight_{number}" for number, uid in self._tracks.items() if data[f"counts_{number}"]}
        weights = {uid: self._read(name, data.get(name) or "1") for uid, name in counted.items()}
        if not weights:
            self.add_error(None, say(Text("Tick the tracks that count.", "请勾选要计入的赛道。")))
        points = {}
        if data.get("by") == Overall.By.RANKS and "ranks" in data:
            typed = [each for each in re.split(r"[,，、;；\s]+", data["ranks"]) if each]
            points = {str(rank): self._read("ranks", each) for rank, each in enumerate(typed, 1)}
            if not points:
                self.add_error("ranks", say(Text("Give the points of rank 1 at least.", "请至少填写第 1 名的积分。")))
        elif data.get("by") == Overall.By.GRADES:
            points = {name: self._read(key, data[key]) for key, name in self._grades.items() if data.get(key)}
            if not points:
                self.add_error("by", say(Text("Give points to one grade at least.", "请至少为一个奖项等级填写积分。")))
        if not self.errors:
            for name in ("title", "of", "by", "best", "by_division", "is_public"):
                setattr(self._overall, name, data[name])
            self._overall.weights, self._overall.points = weights, points
            self._overall.uid = self._overall.uid or data["uid"]

    def _read(self, name: str, typed: str) -> str:
        try:
            return _amount(typed)
        except forms.ValidationError as error:
            if name not in self.errors:
                self.add_error(name, error)
            return ""


def _amount_field(label: str, initial: str) -> forms.Field:
    widget = forms.TextInput({"inputmode": "decimal", "aria-label": label})
    return forms.CharField(required=False, max_length=20, label=label, initial=initial, widget=widget)


def _key(grade: str) -> str:
    """By its name, so that a grade which is added while the form is open takes no other's points."""
    return f"grade_{grade.encode().hex()}"
