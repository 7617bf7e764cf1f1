"""What every API route shares: its guard, and one shape of error."""

from __future__ import annotations

from typing import Any, ClassVar

from django.core.exceptions import PermissionDenied
from django.http import Http404
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import exceptions, serializers
from rest_framework.parsers import JSONParser
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from competition.access import Can, actor, admit_to_scope
from competition.errors import as_problem, status_of
from competition.language import say
from competition.models import Person
from scoring.text import Text


class _SessionScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    """Opening a sign-in link sets both cookies. A write must repeat the second one in a header."""

    target_class = "competition.signin.authentication.SessionAuthentication"
    name = ["session", "csrfCookie", "csrfHeader"]

    def get_security_requirement(self, auto_schema: Any) -> dict[str, list[Any]]:
        return {name: [] for name in (self.name[:1] if auto_schema.method in SAFE_METHODS else self.name)}

    def get_security_definition(self, auto_schema: Any) -> list[dict[str, str]]:
        places = (("cookie", "sessionid"), ("cookie", "csrftoken"), ("header", "X-CSRFToken"))
        return [{"type": "apiKey", "in": place, "name": name} for place, name in places]


class _JsonParser(JSONParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().parse(*args, **kwargs)
        except RecursionError:
            raise exceptions.ParseError(say(Text("The JSON is nested too deeply.", "JSON 嵌套过深。"))) from None


class _OnlyFromString(serializers.Field[Any, Any, Any, Any]):
    """REST framework would read the JSON `0` or `false` as a text or an id."""

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, str):
            self.fail("invalid")
        return super().to_internal_value(data)


class StringField(_OnlyFromString, serializers.CharField):
    pass


class UuidField(_OnlyFromString, serializers.UUIDField):
    pass


class FlagField(serializers.BooleanField):
    """Takes only `true` and `false`, as the schema says."""

    def to_internal_value(self, data: Any) -> bool:
        if not isinstance(data, bool):
            self.fail("invalid")
        return bool(data)


class JsonView(APIView):
    """A route for whoever is signed in. It must check the role itself."""

    parser_classes = (_JsonParser,)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        if request.method not in self.allowed_methods:
            raise exceptions.MethodNotAllowed(str(request.method))
        super().initial(request, *args, **kwargs)


class ScopedView(JsonView):
    """A route for those who `can`. With `<int:track_id>` in its path, its methods are called with `track`."""

    can: ClassVar[Can]
    actor: Person

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.actor = actor(request)
        admitted = admit_to_scope(self.actor, self.can, kwargs)
        # `dispatch` hands this same dict to the method.
        self.kwargs.clear()
        self.kwargs.update(admitted)


class _ErrorDetailSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    message = serializers.CharField(help_text="In the language of the request.")

    def get_fields(self) -> dict[str, Any]:
        # `fields` is also an attribute of every serializer, so it cannot be declared like the others.
        return super().get_fields() | {"fields": serializers.DictField(help_text="Messages by field.")}


class ErrorSerializer(serializers.Serializer[Any]):
    error = _ErrorDetailSerializer()


ERRORS = dict.fromkeys((400, 401, 403, 404, 409, 503), ErrorSerializer)
"""For `extend_schema(responses={200: …, **ERRORS})`."""


def error_body(code: str, message: Text | str, fields: Any = None) -> dict[str, Any]:
    return {"error": {"code": code, "message": say(Text.of(message)), "fields": fields or {}}}


def error_response(error: Exception, context: dict[str, Any]) -> Response | None:
    if problem := as_problem(error):
        fields = {problem.field: [say(problem.message)]} if problem.field else None
        return Response(error_body(problem.finding.code, problem.message, fields), status_of(problem))
    if isinstance(error, Http404):
        error = exceptions.NotFound()
    elif isinstance(error, PermissionDenied):
        error = exceptions.PermissionDenied()
    if isinstance(error, exceptions.ValidationError):
        message = Text("The request has missing or invalid fields.", "请求中有缺失或无效的字段。")
        details = error.detail if isinstance(error.detail, dict) else {"non_field_errors": error.detail}
        return Response(error_body("invalid", message, details), error.status_code)
    if isinstance(error, exceptions.APIException):
        challenge = getattr(error, "auth_header", None)
        body = error_body(str(error.get_codes()), str(error.detail))
        return Response(body, error.status_code, headers={"WWW-Authenticate": challenge} if challenge else None)
    return None
