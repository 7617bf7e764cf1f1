"""What the sheets' pages send."""

from __future__ import annotations

from django import forms

from competition.forms import cleaned_data, reason_field
from competition.language import say_later
from judging.sheets._certificates.faces import Recipient
from judging.sheets.kinds import PRINT_LANGUAGES, Paper, Signer
from scoring.text import Text

cleaned = cleaned_data

_MOST_ID = 2**31 - 1
_NAME = Text("Name of the signer", "签字人姓名")


class PrintForm(forms.Form):
    paper = forms.TypedChoiceField(choices=[(paper.value, paper.value) for paper in Paper], coerce=Paper)
    language = forms.ChoiceField(choices=[(code, code) for code in PRINT_LANGUAGES])
    run = forms.IntegerField(required=False, min_value=1, max_value=_MOST_ID)
    ranks = forms.IntegerField(label=say_later(Text("Ranks", "名次")), required=False, min_value=1, max_value=1000)
    each = forms.ChoiceField(choices=[(each.value, each.value) for each in Recipient], required=False)
    zipped = forms.BooleanField(required=False)
    specimen = forms.BooleanField(required=False)


class AnswerForm(forms.Form):
    """`content` is the hash of what the page showed."""

    uid = forms.UUIDField()
    content = forms.CharField(max_length=64)
    name = forms.CharField(label=say_later(_NAME), required=False, max_length=200)


class DrawnForm(AnswerForm):
    signer = forms.TypedChoiceField(choices=[(signer.value, signer.value) for signer in Signer], coerce=Signer)
    strokes = forms.CharField(label=say_later(Text("Signature", "签名")), required=False, max_length=200_000)


class _AllSheetsForm(forms.Form):
    uid = forms.UUIDField()
    name = forms.CharField(label=say_later(_NAME), required=False, max_length=200)
    strokes = DrawnForm.base_fields["strokes"]


class RefusalForm(AnswerForm):
    reason = reason_field()


class ScanForm(forms.Form):
    """The revision is read off the paper, which may be older than the page."""

    uid = forms.UUIDField()
    revision = forms.IntegerField(label=say_later(Text("Revision", "版次")), min_value=1, max_value=_MOST_ID)
    scan = forms.FileField(label=say_later(Text("Scan", "扫描件")))
    team = forms.CharField(label=say_later(Signer.TEAM.label), required=False, max_length=200)
    referee = forms.CharField(label=say_later(Signer.REFEREE.label), required=False, max_length=200)
    notary = forms.CharField(label=say_later(Signer.NOTARY.label), required=False, max_length=200)


class CertificateForm(forms.Form):
    archive = forms.FileField(label=say_later(Text("Certificate and key (.p12 or .pfx)", "证书及私钥（.p12 或 .pfx）")))
    password = forms.CharField(
        label=say_later(Text("The file's password", "文件密码")),
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "off"}),
    )
