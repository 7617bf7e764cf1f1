"""Tells which features of a layer are meant. A classified raster that was made into shapes has its background too.

It goes by the file alone, so what it says gives no hint of the reference.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from scoring.findings import Finding, Problem, Warn
from scoring.readers._layer_keys import layer_choice
from scoring.readers.crs import Shapes
from scoring.readers.features import _Table
from scoring.readers.text import fold, has_cue
from scoring.reading import Choice, ReadAs
from scoring.text import COMMA, Text, excerpt

ALL, NOT = "all", "not "

# Headings that only the tools for polygonising a raster write; those that mean a class; and those that may.
_OF_A_RASTER = re.compile(r"gridcode|dn|(raster|pixel|pxl)val(ue)?|(像元|栅格|像素|灰度)值")
_OF_A_CLASS = re.compile(
    r"(class|cls|label|category)(id|no|code|name|val|valu|value)?|val|value|mask|pred|prediction|landcover"
    r"|(类别|分类|地类|标签)(名|名称|值|码|代码|编码|编号|结果)?|类名|值"
)
_OF_A_KIND = re.compile(r"type|kind|name|status|state|crop|code|(地物|作物)?类型|名称|状态|种类|作物")
_BACKGROUND = re.compile(r"background|bg|nodata|unclassified|unlabell?ed|ignored?|背景(区|区域|类|值)?|未分类|无数据")
_THE_REST = re.compile(r"others?|none|rest|unknown|其[他它余](地物|区域|类)?|无")
_NEGATION = r"(?:(?<![a-z])(?:non|not|no|un)|非|未|无|不)[\s_-]*"
_NO = ("0", "false", "no", "否")
_NODATA = ("255", "65535", "-1", "-9999", "-32768")
_MOST_CLASSES, _MOST_OPTIONS = 12, 30
_ADJOINING_M = 0.05

_LEFT_OUT = Text(
    "{name} also holds its background. Features whose “{attribute}” is {classes} were left out: {count:,}. If that is "
    "wrong, have the desk set the class that counts.",
    "{name} 中还包含背景。“{attribute}”为 {classes} 的 {count:,} 个要素未予计入。如有误，请在收件台指定计入的类别。",
)
_SEVERAL = Text(
    "{name} holds several classes in “{attribute}” ({classes}), and all of these were counted. If only some are meant, "
    "have the desk set the class that counts.",
    "{name} 的“{attribute}”中有多个类别（{classes}），均已计入。如果只应计入其中一部分，请在收件台指定计入的类别。",
)
_NO_ATTRIBUTE = Text(
    "{name} has no attribute “{attribute}”. Choose one of: {headings}.",
    "{name} 没有属性“{attribute}”。请从以下属性中选择：{headings}。",
)
_WHICH_ATTRIBUTE = Text(
    "It is not clear which attribute of {name} holds the class. Choose one of: {headings}.",
    "无法确定 {name} 的类别在哪个属性中。请从以下属性中选择：{headings}。",
)
_NO_ATTRIBUTES = Text(
    "{name} has no attributes to choose a class by. Hand it in with its attributes (.dbf), or count all features.",
    "{name} 没有可用于选择类别的属性。请连同属性表（.dbf）一起提交，或计入全部要素。",
)
_NO_CLASS = Text(
    "No feature of {name} has “{wanted}” as its “{attribute}”. Choose the class that counts: {classes}.",
    "{name} 中没有“{attribute}”为“{wanted}”的要素。请选择计入的类别：{classes}。",
)
_WHICH_CLASS = Text(
    "It is not clear which “{attribute}” of {name} is meant. Choose the class that counts: {classes}.",
    "无法确定应计入 {name} 中“{attribute}”的哪个类别。请选择：{classes}。",
)


@dataclass(frozen=True)
class Subject:
    """What a layer is of, as words in the names of classes: its own, those of its parts, and those of other things.

    A name with words of several kinds counts: lodged rice is lodging, though rice is not.
    """

    cues: Sequence[str]
    includes: Sequence[str] = ()
    excludes: Sequence[str] = ()

    def is_denied(self, name: str) -> bool:
        """As in “non-rice” or 水稻未倒伏."""
        return any(re.search(_NEGATION + re.escape(cue), fold(name).lower()) for cue in self.cues)

    def is_named(self, name: str) -> bool:
        return has_cue(name, (*self.cues, *self.includes)) and not self.is_denied(name)


class Sorter:
    """`owners` has the number of the feature that each of `parts` belongs to. `offer` is given what can be settled."""

    def __init__(
        self, table: _Table, parts: Shapes, owners: NDArray[np.intp], name: str, offer: Callable[[Choice], None]
    ) -> None:
        self._table, self._parts, self._owners, self._name, self._offer = table, parts, owners, name, offer

    def meant(self, subject: Subject, read_as: ReadAs, warn: Warn) -> NDArray[np.bool_]:
        """Which parts count."""
        wanted, settled = read_as.get("class"), "attribute" in read_as
        headings = [self._heading(read_as["attribute"])] if settled else self._candidates()
        verdicts = {heading: self._background(heading, subject, settled) for heading in headings}
        heading = next((each for each in headings if verdicts[each]), headings[0] if headings else None)
        if wanted is not None and not settled:
            heading = next((each for each in (heading, *headings) if each and self._kept(each, wanted)), heading)
        self._offer_attributes(heading, must=heading is None and wanted not in (None, ALL))
        if heading is None:
            if wanted not in (None, ALL):
                raise self._about_attributes(_WHICH_ATTRIBUTE)
            return np.ones(len(self._owners), bool)

        classes, dropped = self._classes(heading), verdicts[heading]
        said = {"name": self._name, "attribute": excerpt(heading)}
        kept = [each for each in classes if each not in dropped] if wanted is None else self._kept(heading, wanted)
        if not kept or (settled and wanted is None and not dropped and len(classes) > 1):
            self._offer_classes(classes, None)
            message = _WHICH_CLASS if wanted is None else _NO_CLASS
            raise Problem(message.format(**said, wanted=excerpt(wanted), classes=_listed(classes)), code="ambiguous")
        self._offer_classes(classes, kept)
        meant = self._with(heading, kept)
        if wanted is None and dropped:
            count = len(np.unique(self._owners[~meant]))
            warn(Finding("background_left_out", _LEFT_OUT.format(**said, classes=_listed(dropped), count=count)))
        if wanted is None and self._is_mixed(heading, kept, subject):
            warn(Finding("several_classes", _SEVERAL.format(**said, classes=_listed(kept))))
        return meant

    def _heading(self, wanted: str | int) -> str:
        headings = self._table.headings
        if found := [each for each in headings if _same(each) == _same(wanted)]:
            return found[0]
        if isinstance(wanted, int) and 1 <= wanted <= len(headings):
            return headings[wanted - 1]
        self._offer_attributes(None, must=True)
        raise self._about_attributes(_NO_ATTRIBUTE, attribute=excerpt(wanted))

    def _candidates(self) -> list[str]:
        """Attributes that tell features apart. Names come before numbers, since they say more."""
        kinds = (_OF_A_RASTER, _OF_A_CLASS, _OF_A_KIND)
        found = [each for kind in kinds for each in self._table.headings if kind.fullmatch(_word(each))]
        varied = [each for each in found if len(self._classes(each)) > 1]
        return sorted(varied, key=lambda each: all(map(_is_number, filter(None, self._classes(each))))) or found[:1]

    def _classes(self, heading: str) -> list[str]:
        """The commonest first."""
        return [value for value, _ in Counter(self._table.column(heading)).most_common()] or [""]

    def _with(self, heading: str, classes: Collection[str]) -> NDArray[np.bool_]:
        column, among = self._table.column(heading), set(classes)
        if not column:
            return np.ones(len(self._owners), bool)
        return np.fromiter((value in among for value in column), bool, len(column))[self._owners]

    def _background(self, heading: str, subject: Subject, settled: bool) -> list[str]:
        """The classes that are plainly not the subject. Never all of them."""
        classes = self._classes(heading)
        dropped = _named_otherwise(classes, subject)
        rest = [each for each in classes if _same(each) not in _NO]
        if not dropped and len(rest) < len(classes) and all(_is_number(each) or len(rest) == 1 for each in rest):
            zeros = [each for each in classes if each not in rest]
            if real := [each for each in rest if _same(each) not in _NODATA]:
                rest = real
            # Elsewhere class 0 is as often a detector's first class, or the first of the numbered plots.
            two_sided = _OF_A_CLASS.fullmatch(_word(heading)) and len(rest) == 1 and self._adjoin(heading, zeros)
            if settled or two_sided or _OF_A_RASTER.fullmatch(_word(heading)):
                dropped = [each for each in classes if each not in rest]
        return dropped if len(dropped) < len(classes) else []

    def _adjoin(self, heading: str, classes: Collection[str], among: Collection[str] | None = None) -> bool:
        """Whether polygons of `classes` share an edge with others, as the pieces of one raster do."""
        chosen = self._with(heading, classes)
        rest = ~chosen if among is None else ~chosen & self._with(heading, among)
        areas = shapely.area(self._parts)
        ones, others = (self._parts[side][np.argsort(-areas[side])[:100]] for side in (chosen, rest))
        return bool(areas.any() and shapely.STRtree(others).query(ones, "dwithin", _ADJOINING_M).size)

    def _is_mixed(self, heading: str, kept: Sequence[str], subject: Subject) -> bool:
        own = [each for each in kept if subject.is_named(each)]
        named = [each for each in kept if each]
        if not 1 < len(named) <= _MOST_CLASSES or len(own) == len(named):
            return False
        if own or _OF_A_RASTER.fullmatch(_word(heading)):
            return True
        if not _OF_A_CLASS.fullmatch(_word(heading)):
            return False
        return not shapely.area(self._parts).any() or any(self._adjoin(heading, [each], kept) for each in kept)

    def _kept(self, heading: str, wanted: str | int) -> list[str]:
        """`wanted` is a class, several with commas, “not” before those, or “all”. Empty if one does not occur."""
        classes, words = self._classes(heading), _same(wanted)
        if exact := [each for each in classes if _same(each) == words]:
            return exact
        if words == ALL:
            return classes
        present, rest = {_same(each) for each in classes}, words.removeprefix(NOT)
        listed = {_same(each) for each in ([rest] if rest in present else re.split("[,、]", rest))}
        return [each for each in classes if (_same(each) in listed) == (rest == words)] if listed <= present else []

    def _about_attributes(self, message: Text, **more: object) -> Problem:
        message = message if self._table.headings else _NO_ATTRIBUTES
        return Problem(
            message.format(name=self._name, headings=_listed(self._table.headings), **more), code="ambiguous"
        )

    def _offer_attributes(self, taken: str | None, *, must: bool) -> None:
        if options := {each: Text.of(excerpt(each)) for each in self._table.headings[:100] if each}:
            self._offer(layer_choice("attribute", options, taken, must=must))

    def _offer_classes(self, classes: Sequence[str], kept: Sequence[str] | None) -> None:
        shown = sorted(each for each in classes[:_MOST_OPTIONS] if 0 < len(each) <= 100)
        options = {ALL: Text("All features", "全部要素")} | {each: Text.of(excerpt(each)) for each in shown}
        but = Text("All but {classes}", "除 {classes} 以外的全部")
        if 2 < len(classes) <= _MOST_CLASSES:
            options |= {NOT + each: but.format(classes=excerpt(each)) for each in shown}
        taken = None
        if kept is not None:
            left_out = sorted(set(classes) - set(kept))
            if not left_out:
                taken = ALL
            elif all(kept) and (len(kept) == 1 or len(kept) < len(left_out) or not all(left_out)):
                options.setdefault(taken := ",".join(sorted(kept)), _listed(kept))
            else:
                options.setdefault(taken := NOT + ",".join(left_out), but.format(classes=_listed(left_out)))
        self._offer(layer_choice("class", options, taken, must=kept is None))


def _named_otherwise(classes: Sequence[str], subject: Subject) -> list[str]:
    """A background goes by its name alone. Another thing goes only beside a class that names the subject."""

    def is_dropped(name: str) -> bool:
        if _BACKGROUND.fullmatch(_word(name)) or subject.is_denied(name):
            return True
        if not own or name in own:
            return False
        return has_cue(name, subject.excludes) or (len(own) == 1 and bool(_THE_REST.fullmatch(_word(name))))

    own = {each for each in classes if subject.is_named(each)}
    return [each for each in classes if is_dropped(each)]


def _word(text: str) -> str:
    return re.sub(r"[\s_.-]+", "", fold(text)).lower()


def _same(value: str | int) -> str:
    """One spelling for `Rice` and `rice`, or for `1`, `01` and `1.0`."""
    text = fold(str(value)).strip().lower()
    return f"{float(text):.15g}" if _is_number(text) else text


def _is_number(text: str) -> bool:
    return bool(re.fullmatch(r"-?[0-9]+(\.[0-9]*)?", text))


def _listed(values: Sequence[str]) -> Text:
    shown = sorted(values)[:_MOST_CLASSES]
    names = [excerpt(each, 20) or Text("(empty)", "（空）") for each in shown]
    return COMMA.join([*names, *["…"] * (len(values) > len(shown))])
