"""How the API knows who is asking."""

from rest_framework import authentication, exceptions
from rest_framework.request import Request

from competition.language import say
from scoring.text import Text


class SessionAuthentication(authentication.SessionAuthentication):
    """Answers 401 to a lapsed sign-in, so that a tablet can tell it from a role that is too small."""

    def authenticate_header(self, request: Request) -> str:
        return "Session"

    def enforce_csrf(self, request: Request) -> None:
        try:
            super().enforce_csrf(request)
        except exceptions.PermissionDenied:
            message = Text("The page has expired. Reload it.", "页面已过期，请刷新。")
            raise exceptions.PermissionDenied(say(message), code="csrf") from None
