"""The owner's page, for whoever has no shell."""

import shutil
from pathlib import Path

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods

from competition.access import actor
from competition.language import say, say_later
from competition.models import Event
from judging.backups import destination
from judging.backups.status import Status
from scoring.findings import Problem
from scoring.text import Text


class FolderForm(forms.Form):
    folder = forms.CharField(
        max_length=500,
        label=say_later(Text("Folder on the server", "服务器上的文件夹")),
        help_text=say_later(Text("Its whole path, such as /media/usb.", "请填写完整路径，例如 /media/usb。")),
    )

    def clean_folder(self) -> Path:
        folder = Path(self.cleaned_data["folder"])
        if not folder.is_absolute():
            raise forms.ValidationError(say(Text("The path must start with /.", "路径须以 / 开头。")))
        return folder


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def backups(request: HttpRequest) -> HttpResponse:
    if not actor(request).is_owner:
        raise PermissionDenied
    fixed = destination.fixed_folder()
    if "off" in request.POST:
        destination.remember(None)
        return redirect("backups")
    form = FolderForm(({"folder": str(fixed)} if fixed else request.POST) if request.method == "POST" else None)
    if form.is_valid():
        try:
            _use(form.cleaned_data["folder"])
        except Problem as problem:
            form.add_error(None, say(problem.message))
        else:
            messages.success(request, say(Text("The folder works. A backup follows.", "该文件夹可用，即将开始备份。")))
            return redirect("backups")
    if event := Event.objects.first():
        timezone.activate(event.zone)
    drives = [{"path": drive, "free": shutil.disk_usage(drive).free} for drive in destination.drives()]
    context = {"form": form, "folder": destination.backup_folder(), "fixed": fixed, "drives": drives}
    return render(request, "backups/backups.html", context, status=400 if form.errors else 200)


def _use(folder: Path) -> None:
    destination.choose(folder)
    status = Status.of(folder)
    status.mark, status.up_to_date = "", False
    status.save()
