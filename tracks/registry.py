"""Finds rulebooks: the modules of `tracks.rulebooks`, and plug-ins under the entry point `fieldjudge.rulebooks`."""

import pkgutil
from functools import cache
from importlib import import_module, metadata

from scoring.admission import unknown_key
from scoring.findings import Problem
from scoring.rulebook import Rulebook
from scoring.text import Text, excerpt
from tracks import rulebooks

ENTRY_POINT_GROUP = "fieldjudge.rulebooks"


@cache
def get_rulebook(rulebook_id: str, version: int | None = None) -> Rulebook:
    """The newest version unless one is named. Loads no other rulebook, so a broken plug-in harms only itself."""
    found = [_load(source) for name, source in _sources() if name == rulebook_id]
    if not found:
        raise unknown_key(rulebook_id, rulebook_ids()).within("rulebook")
    for rulebook in sorted(found, key=lambda each: -each.version):
        if version in (None, rulebook.version):
            return rulebook
    raise Problem(
        Text(
            "Version {version} of the rulebook {name} is not installed. Install the release that has it.",
            "未安装规则 {name} 的第 {version} 版。请安装包含该版本的程序。",
        ).format(version=version, name=excerpt(rulebook_id))
    )


def rulebook_ids() -> list[str]:
    return sorted({name for name, _ in _sources()})


def all_rulebooks() -> list[Rulebook]:
    return [get_rulebook(name) for name in rulebook_ids()]


@cache
def _sources() -> list[tuple[str, str]]:
    """Pairs of an id and a `module:attribute`. A further version is named `uav_survey__2`."""
    built_in = [
        (module.name, f"{rulebooks.__name__}.{module.name}:RULEBOOK")
        for module in pkgutil.iter_modules(rulebooks.__path__)
    ]
    plug_ins = [(point.name, point.value) for point in metadata.entry_points(group=ENTRY_POINT_GROUP)]
    return [(name.partition("__")[0].replace("_", "-"), source) for name, source in built_in + plug_ins]


def _load(source: str) -> Rulebook:
    module, _, attribute = source.partition(":")
    rulebook: Rulebook = getattr(import_module(module), attribute or "RULEBOOK")
    return rulebook
