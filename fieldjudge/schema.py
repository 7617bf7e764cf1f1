"""Adds to the OpenAPI document what Django REST framework cannot see."""

from typing import Any

from judging.board.schema import SPECTATOR_PATHS, STANDINGS
from tracks.registry import all_rulebooks


def add_declared_parts(result: dict[str, Any], **_: object) -> dict[str, Any]:
    """The routes that are served ahead of Django, and each rulebook's inputs."""
    schemas = result.setdefault("components", {}).setdefault("schemas", {})
    schemas["Standings"] = STANDINGS
    for rulebook in all_rulebooks():
        schemas[f"Inputs.{rulebook.id}"] = {
            "type": "object",
            "description": f"The inputs that an entry may set on a track of {rulebook.title.en}.",
            "properties": {each.name: {"title": each.label.en, **each.kind.schema()} for each in rulebook.inputs},
        }
    result["paths"] |= SPECTATOR_PATHS
    return result
