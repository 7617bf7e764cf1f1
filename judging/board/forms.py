import uuid

from django import forms

from competition.language import say_later
from judging.board.models import LONGEST_ANNOUNCEMENT
from scoring.text import Text


class AnnouncementForm(forms.Form):
    uid = forms.UUIDField(initial=uuid.uuid4, widget=forms.HiddenInput)
    text = forms.CharField(
        max_length=LONGEST_ANNOUNCEMENT,
        label=say_later(Text("New announcement", "新公告")),
        help_text=say_later(
            Text(
                "It shows on every phone and screen until you take it down. Short ones read best from afar.",
                "公告将显示在所有手机和大屏上，直至撤下。文字越短，远处越易看清。",
            )
        ),
    )


class PosterForm(forms.Form):
    address = forms.RegexField(
        r"^https?://[A-Za-z0-9.:\[\]-]+/?\Z",
        strip=True,
        max_length=100,
        label=say_later(Text("The server's address for phones", "手机访问服务器的地址")),
        error_messages={
            "invalid": say_later(
                Text("Write it like http://192.168.1.20:8000.", "请按 http://192.168.1.20:8000 的形式填写。")
            )
        },
    )
    wifi = forms.CharField(
        required=False,
        max_length=64,
        label=say_later(Text("Wi-Fi to join first (optional)", "需先连接的 Wi-Fi（可选）")),
    )
