from django.contrib.auth import login, logout
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from competition.signin.keys import holder_of


@require_safe
def sign_in(request: HttpRequest) -> HttpResponse:
    return render(request, "competition/sign_in.html")


@require_safe
def sign_in_by_link(request: HttpRequest, token: str) -> HttpResponse:
    person = holder_of(token)
    if person is None:
        return render(request, "competition/sign_in.html", {"failed": True}, status=403)
    login(request, person)
    return redirect("home")


@require_POST
def sign_out(request: HttpRequest) -> HttpResponse:
    logout(request)
    return redirect("home")
