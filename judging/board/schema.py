"""OpenAPI for the routes that are served ahead of Django."""

from typing import Any

from judging.standings.moves import Cause
from judging.standings.results import Stage
from scoring.run import Status

Schema = dict[str, Any]


def _value(kind: str, description: str = "", **more: Any) -> Schema:
    return {"type": kind, **({"description": description} if description else {}), **more}


def _record(optional: Schema | None = None, /, **properties: Schema) -> Schema:
    return {"type": "object", "properties": properties | (optional or {}), "required": list(properties)}


_TEXT, _WHOLE, _FLAG = _value("string"), _value("integer"), _value("boolean")
_POINTS = _value("string", "With as many decimals as the rules give it.", pattern=r"^-?\d+(\.\d+)?$")
_SCORES = _value("object", "Points by the key of each line.", additionalProperties=_POINTS)
_MOMENT = _value("string", format="date-time")
_OR_NULL = {"nullable": True}
_FINDINGS = _value("array", items=_record(code=_TEXT, field=_TEXT | _OR_NULL, message=_TEXT, message_zh=_TEXT))
_MOVE = _record(
    at=_MOMENT,
    rank=_WHOLE,
    total=_POINTS,
    scores=_SCORES,
    cause=_value("string", enum=[cause.value for cause in Cause]),
    teams=_value("array", "The first few of the teams that caused it.", items=_TEXT),
    team_count=_WHOLE,
)
_STATUS = _value("string", enum=[status.value for status in Status])
_STAGE = _value("string", enum=[stage.value for stage in Stage])
_RUN = _record(status=_STATUS, scores=_SCORES, measures=_value("object"), dropped=_FLAG)
_TURN = _record(
    {
        "round": _WHOLE,
        "expected_at": _MOMENT | _OR_NULL | {"description": "At the pace so far. It may have passed."},
    },
    team_id=_WHOLE,
    heat=_WHOLE | _OR_NULL,
    starts_at=_MOMENT | _OR_NULL,
)
_ROW = _record(
    {
        "runs": _value("array", "With several runs: one for each round, or null.", items=_RUN | _OR_NULL),
        "run_stages": _value("array", "With several runs: the stage of each.", items=_STAGE),
        "award": _value("string", "The team's grade, on a track that has awards.") | _OR_NULL,
        "special_awards": _value("array", items=_record(name=_TEXT, reason=_TEXT)),
    },
    team=_TEXT,
    team_id=_WHOLE,
    organisation=_TEXT,
    division=_TEXT | _OR_NULL,
    rank=_WHOLE | _OR_NULL,
    status=_STATUS,
    stage=_STAGE,
    total=_POINTS | _OR_NULL,
    scores=_SCORES,
    measures=_value("object", "Measures by name, less the confidential ones."),
    warnings=_FINDINGS,
    problems=_FINDINGS,
    tie_break=_value("string", "What parted this team from another with the same total.") | _OR_NULL,
    tied=_FLAG,
    started_at=_MOMENT | _OR_NULL | {"description": "Set while the run's clock is running."},
    moved=_MOVE | _OR_NULL | {"description": "The rank, the total and the lines before their last change."},
)
STANDINGS = _record(
    {
        "rules": _value("string", "A digest of the track's own rule file, if it has one.") | _OR_NULL,
        "pace_s": _value("integer", "The time from one start to the next.") | _OR_NULL,
        "awards": _value("array", "The grades, from the top, on a track that has awards.", items=_TEXT),
    },
    track_id=_WHOLE,
    rulebook=_TEXT,
    rulebook_version=_WHOLE,
    title=_TEXT,
    rulings=_value("object", additionalProperties=_TEXT),
    version=_value("integer", "Rises with each change. A restored backup can lower it."),
    updated_at=_MOMENT,
    final=_value("boolean", "Until then every score is provisional."),
    frozen=_value("boolean", "The organiser has stopped the board at `updated_at`."),
    relative_lines=_value("array", "The lines on which teams are scored against each other.", items=_TEXT),
    up_next=_value("array", items=_TURN),
    standings=_value("array", "By division, then in rank order.", items=_ROW),
)


def _answer(description: str, component: str) -> Schema:
    schema = {"$ref": f"#/components/schemas/{component}"}
    return {"description": description, "content": {"application/json": {"schema": schema}}}


def _stream(description: str) -> Schema:
    return {"200": {"description": description, "content": {"text/event-stream": {"schema": _TEXT}}}}


def _id(name: str, place: str = "path") -> Schema:
    return {"name": name, "in": place, "required": place == "path", "schema": _value("integer", minimum=1)}


def _route(operation: str, summary: str, parameters: list[Schema], answers: Schema) -> Schema:
    errors = {
        "404": _answer("There is no such board, or it is hidden.", "Error"),
        "503": _answer("The database has not answered since the server started.", "Error"),
    }
    return {
        "get": {
            "operationId": operation,
            "summary": summary,
            "tags": ["tracks"],
            "security": [{}],
            "parameters": parameters,
            "responses": answers | errors,
        }
    }


SPECTATOR_PATHS = {
    "/api/v1/tracks/{track_id}/standings/": _route(
        "standings",
        "A public track's standings",
        [_id("track_id"), {"name": "If-None-Match", "in": "header", "schema": _TEXT}],
        {
            "200": _answer("The standings.", "Standings") | {"headers": {"ETag": {"schema": _TEXT}}},
            "304": {"description": "They have not changed."},
        },
    ),
    "/api/v1/tracks/{track_id}/stream/": _route(
        "standings_stream",
        "A public track's standings, as they change",
        [_id("track_id")],
        _stream("Server-sent events: the current Standings at once, then each new version. Ends only if hidden."),
    ),
    "/api/v1/events/{event_id}/stream/": _route(
        "event_stream",
        "Every public track of an event, or one of them, with announcements",
        [_id("event_id"), _id("track", "query")],
        _stream("Each track's Standings as unnamed events, beside `event`, `teams`, `legend`, `overall` and `clock`."),
    ),
}
