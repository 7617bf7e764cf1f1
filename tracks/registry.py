"""Finds rulebooks: the modules of `tracks.rulebooks`, and plug-ins under the entry point `fieldjudge.rulebooks`."""

import logging
import pkgutil
from functools import cache
from importlib import import_module, metadata

from scoring.admission import unknown_key
from scoring.findings import Problem
from scoring.rulebook import Rulebook
from scoring.text import Text, excerpt
from tracks import rulebooks

logger = logging.getLogger(__name__)

ENTRY_POINT_GROUP = "fieldjudge.rulebooks"


@cache
def get_rulebook(rulebook_id: str, version: int | None = None) -> Rulebook:
    """The newest version unless one is named. Loads no other rulebook, so a broken plug-in harms only itself."""
    found = [_load(name, source) for name, source in _sources() if name == rulebook_id]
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
    """The newest version of each. One that cannot be loaded is logged and left out."""
    loaded = []
    for name in rulebook_ids():
        try:
            loaded.append(get_rulebook(name))
        except Problem as problem:
            logger.error("%s", problem)
    return loaded


@cache
def _sources() -> list[tuple[str, str]]:
    """Pairs of an id and a `module:attribute`. A further version is named `uav_survey__2`."""
    built_in = [
        (module.name, f"{rulebooks.__name__}.{module.name}:RULEBOOK")
        for module in pkgutil.iter_modules(rulebooks.__path__)
    ]
    plug_ins = [(point.name, point.value) for point in metadata.entry_points(group=ENTRY_POINT_GROUP)]
    return [(name.lower().partition("__")[0].replace("_", "-"), source) for name, source in built_in + plug_ins]


def _load(name: str, source: str) -> Rulebook:
    module, _, attribute = (part.strip() for part in source.partition(":"))
    try:
        rulebook = getattr(import_module(module), attribute or "RULEBOOK")
    except Exception as error:
        cause = Text.of(f"{type(error).__name__}: {excerpt(error, 200)}")
    else:
        if isinstance(rulebook, Rulebook) and rulebook.id == name:
            return rulebook
        cause = Text("it is not a Rulebook with that id", "它不是具有该 id 的 Rulebook")
    message = Text(
        "The rulebook {name} cannot be loaded from {source} ({cause}). Repair or remove its package.",
        "无法从 {source} 加载规则 {name}（{cause}）。请修复或卸载该软件包。",
    )
    raise Problem(message.format(name=name, source=source, cause=cause))
