from collections.abc import Mapping
from typing import Any

from django import forms

from competition.forms import Form, words
from competition.organiser.pages.officials import CardsForm
from judging.board.models import LONGEST_ANNOUNCEMENT


class AnnouncementForm(Form):
    text = forms.CharField(
        max_length=LONGEST_ANNOUNCEMENT,
        label=words("New announcement", "新公告"),
        help_text=words(
            "It shows on every phone and screen until you take it down. Short ones read best from afar.",
            "公告将显示在所有手机和大屏上，直至撤下。文字越短，远处越易看清。",
        ),
    )


class PosterForm(CardsForm):
    wifi = forms.CharField(
        required=False, max_length=64, label=words("Wi-Fi to join first (optional)", "需先连接的 Wi-Fi（可选）")
    )

    def __init__(self, data: Mapping[str, Any]) -> None:
        super().__init__(data)
        del self.fields["uid"]
        self.fields["address"].label = words("Address on the poster", "海报上的地址")
        self.fields["address"].help_text = words("Where phones reach this server.", "即手机访问本服务器所用的地址。")
