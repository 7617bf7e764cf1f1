"""Tells which names mean the same species of fish."""

import re
from collections.abc import Mapping, Sequence

from scoring.findings import Problem
from scoring.readers.headings import word_key
from scoring.readers.text import fold
from scoring.text import Text, excerpt

_KNOWN = (
    ("草鱼", "Ctenopharyngodon idella", "Ctenopharyngodon idellus"),
    ("加州鲈", "大口黑鲈", "Micropterus salmoides"),
    ("花鲈", "Lateolabrax maculatus"),
    ("云龙石斑", "Epinephelus moara × E. lanceolatus"),
    ("珍珠龙胆石斑", "Epinephelus fuscoguttatus × E. lanceolatus"),
)
# Names that fit more than one of them, such as 鲈鱼, sea bass and hybrid grouper, are left to the referees' aliases.
_COMMON = {
    "草鱼": ("grass carp", "white amur", "鲩鱼", "草鲩"),
    "加州鲈": ("largemouth bass", "largemouth black bass", "California bass", "California perch"),
    "花鲈": (
        "spotted sea bass", "Chinese sea bass", "Japanese sea bass", "spotted sea perch", "Chinese sea perch",
        "中国花鲈", "海鲈", "七星鲈",
    ),
    "云龙石斑": ("Yunlong grouper", "Yunlong hybrid grouper", "云龙斑"),
    "珍珠龙胆石斑": (
        "pearl gentian grouper", "pearl gentian hybrid grouper", "pearl grouper", "Hulong grouper",
        "Hulong hybrid grouper", "Sabah grouper", "珍珠龙胆", "珍珠石斑", "龙虎斑", "虎龙杂交斑",
    ),
}  # fmt: skip
_CHINESE = re.compile("[\u4e00-\u9fff]+")
_AUTHOR = re.compile(r"\([^()]*\d{4}\)|\b[A-Z][^\W\d]+(?: (?:&|et|and) [A-Z][^\W\d]+)?,? ?\d{4}")
_SEX = re.compile(r"\(? ?[♀♂] ?\)?")
_HYBRID = re.compile(r"[×✕✖]|(?<=[\w ])\*(?=[\w ])|(?<![A-Za-z])[xX](?![a-z])|(?<=[a-z])[xX](?=E)")
_BETWEEN_NAMES = re.compile("[\u4e00-\u9fff()\\[\\]【】/,;、|]+")


class SpeciesNames:
    """Starts from the species that the rules name and the referees' aliases, and learns each new name that it meets.

    Read the reference first: a species that it gives under two names at once is then known under either.
    """

    def __init__(self, aliases: Mapping[str, Sequence[str]] | None = None) -> None:
        self._species: dict[str, str] = {}
        for names in _KNOWN:
            self._learn(names[0], names)
        # Kept apart, so that what the referees call a species comes before what others commonly call it.
        self._common = {
            word_key(written): names[0]
            for names in _KNOWN
            for name in _COMMON[names[0]]
            for written in (name, f"{name}s", f"{name}鱼", *(each for n in names for each in (name + n, n + name)))
        }
        for name, others in (aliases or {}).items():
            group = [name, *others]
            shown = " = ".join(group)
            self._learn(self._one_of(group, shown, {}) or self._one_of([name], shown, self._common) or name, group)
        self._listed = set(self._species.values())

    def is_listed(self, species: str) -> bool:
        """Whether the rules or the aliases name a species that `identify` returned."""
        return species in self._listed

    def identify(self, name: str) -> str:
        """One name for the species, however it is written. Raises `Problem` if `name` names two."""
        species = self._one_of([name], name, self._common)
        if species is None:
            species = name
            self._learn(species, [name])
        return species

    def _one_of(self, names: Sequence[str], shown: str, common: Mapping[str, str]) -> str | None:
        keys = [key for name in names for key in (word_key(name), *map(_key, _parts(name)))]
        found = {self._species.get(key) or common.get(word_key(key)) for key in keys} - {None}
        if len(found) > 1:
            message = Text(
                "“{name}” names two different species. Keep one.", "“{name}”包含两个不同的鱼种。请只保留一个。"
            )
            raise Problem(message.format(name=excerpt(shown, 80)))
        return found.pop() if found else None

    def _learn(self, species: str, names: Sequence[str]) -> None:
        for name in names:
            parts = _parts(name)
            # Of “鳜 (幼鱼)” neither part may stand alone, or the next “(幼鱼)” would be the same species.
            both = len(parts) == 2 and _CHINESE.fullmatch(parts[0]) and len(_latin_words(parts[1])) > 1
            self._species.setdefault(word_key(name), species)
            for key in map(_key, parts if both or len(parts) == 1 else ()):
                self._species.setdefault(key, species)
                genus, space, rest = key.partition(" ")
                if space:
                    self._species.setdefault(f"{genus[0]} {rest}", species)


def _parts(name: str) -> list[str]:
    """The Chinese names in `name`, then the others."""
    text = _SEX.sub(" ", _AUTHOR.sub(" ", fold(name))).replace("_", " ").strip(" *")
    others = [part for part in _BETWEEN_NAMES.split(text) if word_key(part)]
    chinese = _CHINESE.findall(text)
    return (["".join(chinese)] if len(chinese) > 1 and not others and _HYBRID.search(text) else chinese) + others


def _key(part: str) -> str:
    """A hybrid's key has its genus once and its parents in alphabetical order."""
    if _CHINESE.fullmatch(part):
        return part.removesuffix("鱼") if len(part) > 2 else part
    first, *others = [words for parent in _HYBRID.split(part) if (words := _latin_words(parent))] or [[part]]
    if len(first) < 2:
        return word_key(part)
    genus = first[0]
    parents = [words[1:] if len(words) > 1 and genus.startswith(words[0]) else words for words in (first, *others)]
    return f"{genus} " + " × ".join(sorted(" ".join(words) for words in parents))


def _latin_words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())
