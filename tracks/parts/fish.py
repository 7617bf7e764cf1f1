"""The fish survey's tables, and the figures that are taken from them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

from scoring.compounds import ListOf, MapOf, Record
from scoring.fields import FileSlot, Measure, ReferenceFile, ReferenceValue
from scoring.findings import Finding, Problem
from scoring.kinds import Count, Ratio, Words
from scoring.measuring import Evidence, Given, Measured, Measurement
from scoring.text import COMMA, Text, excerpt
from tracks.parts import _fish_doubts
from tracks.parts.tables import COUNTS_TABLE, SIZES_TABLE, SPECIES_TABLE

if TYPE_CHECKING:
    from scoring.readers.species import SpeciesNames

Figures = Mapping[str, Fraction]

POOLS = (2, 3)
ALLOWED_ERROR_PCT = 3
FIGURES = {
    "count": Text("Count", "数量"),
    "length_cm": Text("Length (cm)", "体长（cm）"),
    "width_cm": Text("Width (cm)", "体宽（cm）"),
    "weight_g": Text("Weight (g)", "体重（g）"),
}
DOUBTS = _fish_doubts.WARNINGS
_NOTHING = dict.fromkeys(FIGURES, Fraction(0))
_POOL = Text("Pool {n}", "{n} 号池")


def _check_species(given: Given) -> Text:
    from scoring.readers.species import SpeciesNames

    # Without the aliases, which are part of the reference.
    species = _species(given, SPECIES, SpeciesNames())
    summary = Text("{n} species: {names}", "{n} 个鱼种：{names}")
    return summary.format(n=len(species), names=COMMA.join(excerpt(name) for name in list(species)[:8]))


def _check_counts(given: Given) -> Text:
    pools = _of_team(given, COUNTS, _read_counts)
    return Text("Counts for pool {pools}", "{pools} 号池的数量").format(pools=COMMA.join(sorted(pools)))


def _check_sizes(given: Given) -> Text:
    pools, words = _of_team(given, SIZES, _read_sizes), Text("{n} fish in pool {pool}", "{pool} 号池 {n} 条鱼")
    return COMMA.join(words.format(n=pools[pool]["count"], pool=pool) for pool in sorted(pools))


SPECIES = FileSlot(
    "species",
    Text("Species and their figures", "鱼种及生物学参数识别结果"),
    SPECIES_TABLE,
    _check_species,
    cues=("species", "鱼种", "种类", "生物学参数"),
)
COUNTS = FileSlot(
    "counts", Text("Fish counts", "鱼群计数结果"), COUNTS_TABLE, _check_counts, cues=("count", "计数", "数量")
)
SIZES = FileSlot(
    "sizes",
    Text("Lengths, widths and weights", "体长、体宽及体重分析结果"),
    SIZES_TABLE,
    _check_sizes,
    cues=("size", "length", "weight", "体长", "体宽", "体重", "体尺"),
)
TRUE_SPECIES = ReferenceFile("species", Text("True species of pool 1", "1 号池鱼种标准值"), SPECIES_TABLE)
TRUE_COUNTS = ReferenceFile("counts", Text("True counts of pools 2 and 3", "2、3 号池数量标准值"), COUNTS_TABLE)
TRUE_SIZES = ReferenceFile("sizes", Text("True sizes in pools 2 and 3", "2、3 号池体长、体宽及体重标准值"), SIZES_TABLE)
ALIASES = ReferenceValue(
    "aliases",
    Text("Other names of species", "鱼种别名"),
    MapOf(Words(), ListOf(Words(), most=50), most=100),
    optional=True,
)

_BY_SPECIES = MapOf(Words(), Record({name: (label, Ratio()) for name, label in FIGURES.items()}))
STATED_BY_SPECIES = Measure("stated_species", Text("Stated, for each true species", "各鱼种提交值"), _BY_SPECIES, True)
TRUE_BY_SPECIES = Measure("true_species", Text("True figures of each species", "各鱼种标准值"), _BY_SPECIES, True)
MISSED = Measure("species_missed", Text("Species missed", "漏报鱼种数"), Count(), confidential=True)
INVENTED = Measure("species_invented", Text("Species invented", "误报鱼种数"), Count(), confidential=True)


@dataclass(frozen=True)
class Pair:
    """One figure of one pool. What a table lacks is stated as 0, which is an error of 100 %."""

    stated: Measure[Fraction]
    true: Measure[Fraction]


def _pair(pool: int, figure: str) -> Pair:
    def measure(prefix: str, label: Text) -> Measure[Fraction]:
        words = label.format(pool=pool, figure=FIGURES[figure])
        return Measure(f"{prefix}pool{pool}_{figure}", words, Ratio(), confidential=True)

    return Pair(
        measure("", Text("{figure}, pool {pool}: stated", "{pool} 号池{figure}提交值")),
        measure("true_", Text("{figure}, pool {pool}: true", "{pool} 号池{figure}标准值")),
    )


PAIRS = {figure: {pool: _pair(pool, figure) for pool in POOLS} for figure in FIGURES}


def measures_of(*figures: str) -> tuple[Measure[Fraction], ...]:
    return tuple(each for figure in figures for pair in PAIRS[figure].values() for each in (pair.stated, pair.true))


def check_reference(given: Given) -> None:
    _true_species(given, _names(given))
    _true_pools(given, TRUE_COUNTS, _read_counts)
    _true_pools(given, TRUE_SIZES, _read_sizes)


def _measure_species(given: Given) -> Measured:
    names = _names(given)
    true, stated = _true_species(given, names), _species(given, SPECIES, names)
    missed, invented = [name for name in true if name not in stated], [name for name in stated if name not in true]
    matched = {name: stated.get(name, _NOTHING) for name in true}
    lists = (
        (Text("Missed: {names}", "漏报：{names}"), missed),
        (Text("Not in the pool: {names}", "池中没有：{names}"), invented),
    )
    notes = [words.format(names=COMMA.join(map(excerpt, each[:10]))) for words, each in lists if each]
    if missed and not all(map(names.is_listed, invented)):
        given.warn(Finding("unknown_species", DOUBTS["unknown_species"], SPECIES.name))
    groups = [(Text.of(name), matched[name], true[name]) for name in sorted(true)]
    notes += _doubts(given, SPECIES, groups, tuple(FIGURES))
    return Measured(
        {STATED_BY_SPECIES: matched, TRUE_BY_SPECIES: true, MISSED: len(missed), INVENTED: len(invented)},
        [
            _evidence(
                "species", Text("Pool 1: stated against true", "1 号池：提交值与标准值"), groups, tuple(FIGURES), notes
            )
        ],
    )


_ReadPools = Callable[[Given, FileSlot | ReferenceFile], Mapping[int, Figures]]


def _pools_measurement(slot: FileSlot, truth: ReferenceFile, read: _ReadPools, *figures: str) -> Measurement:
    def take(given: Given) -> Measured:
        true, stated = _true_pools(given, truth, read), dict.fromkeys(POOLS, _NOTHING) | _of_team(given, slot, read)
        values = {PAIRS[figure][pool].stated: stated[pool][figure] for figure in figures for pool in POOLS}
        values |= {PAIRS[figure][pool].true: true[pool][figure] for figure in figures for pool in POOLS}
        groups = [(_POOL.format(n=pool), stated[pool], true[pool]) for pool in POOLS]
        title = Text("{table}: stated against true", "{table}：提交值与标准值").format(table=slot.label)
        return Measured(values, [_evidence(slot.name, title, groups, figures, _doubts(given, slot, groups, figures))])

    return Measurement(slot.name, 2, take, measures_of(*figures), needs=(slot,), also=(truth,))


def _doubts(
    given: Given, slot: FileSlot, groups: list[tuple[Text, Figures, Figures]], figures: tuple[str, ...]
) -> list[Text]:
    """Warns of a table that looks misunderstood, and returns the causes for the evidence."""
    stated, true = {name: each for name, each, _ in groups}, {name: each for name, _, each in groups}
    causes = _fish_doubts.causes(stated, true, {figure: FIGURES[figure] for figure in figures})
    if causes and not any((each.code, each.field) == ("implausible_sizes", slot.name) for each in given.warnings):
        message = Text("{table}: {what}", "{table}：{what}")
        what = DOUBTS["table_doubtful"]
        given.warn(Finding("table_doubtful", message.format(table=slot.label, what=what), slot.name))
    return causes


def _evidence(
    name: str, title: Text, groups: list[tuple[Text, Figures, Figures]], figures: tuple[str, ...], notes: list[Text]
) -> Evidence:
    def draw(language: str) -> str:
        from scoring.evidence.comparison import Compared, comparison

        rows = [
            (label, [Compared(FIGURES[at], stated[at], true[at]) for at in figures]) for label, stated, true in groups
        ]
        return comparison(language, title, rows, ALLOWED_ERROR_PCT, notes)

    return Evidence(name, title, draw)


def _names(given: Given) -> SpeciesNames:
    from scoring.readers.species import SpeciesNames

    with given.blaming(ALIASES):
        return SpeciesNames(given.get(ALIASES))


def _species(given: Given, file: FileSlot | ReferenceFile, names: SpeciesNames) -> Mapping[str, Figures]:
    from scoring.readers.fish import read_species

    with given.reading(file) as path:
        shoals = read_species(path, names, given.warn, given.read_as(file), given.show)
        species = {name: asdict(shoal) for name, shoal in shoals.items()}
        _fish_doubts.check_shapes(path.name, species.values(), given.warn)
    return species


def _read_counts(given: Given, file: FileSlot | ReferenceFile) -> Mapping[int, Figures]:
    from scoring.readers.fish_counts import read_counts

    counts = read_counts(given[file], given.warn, given.read_as(file), given.show)
    return {pool: {"count": count} for pool, count in counts.items()}


def _read_sizes(given: Given, file: FileSlot | ReferenceFile) -> Mapping[int, Figures]:
    from scoring.readers.fish import read_sizes

    shoals = read_sizes(given[file], given.warn, given.read_as(file), given.show)
    pools = {pool: asdict(shoal) for pool, shoal in shoals.items()}
    _fish_doubts.check_shapes(given[file].name, pools.values(), given.warn)
    return pools


def _of_team(given: Given, slot: FileSlot, read: _ReadPools) -> dict[int, Figures]:
    with given.reading(slot) as path:
        pools = dict(read(given, slot))
        for pool in set(POOLS) - set(pools):
            message = Text(
                "{file} has nothing for pool {n}: an error of 100 %.", "{file} 中没有 {n} 号池的数据，误差按 100% 计。"
            )
            given.warn(Finding("missing_pool", message.format(file=path.name, n=pool)))
    return pools


def _true_species(given: Given, names: SpeciesNames) -> Mapping[str, Figures]:
    species = _species(given, TRUE_SPECIES, names)
    with given.reading(TRUE_SPECIES) as path:
        _refuse_zeros(path, {Text.of(name): figures for name, figures in species.items()})
    return species


def _true_pools(given: Given, file: ReferenceFile, read: _ReadPools) -> Mapping[int, Figures]:
    with given.reading(file) as path:
        pools = read(given, file)
        _refuse_zeros(path, {_POOL.format(n=pool): pools.get(pool, _NOTHING) for pool in POOLS})
    return pools


def _refuse_zeros(path: Path, groups: Mapping[Text, Figures]) -> None:
    for name, figures in groups.items():
        if not all(figures.values()):
            message = Text(
                "{file}: {name} is missing or has a figure of 0, and errors are shares of the true figure. Fill it in.",
                "{file}：{name}的数据缺失或为 0，无法计算相对误差。请补填。",
            )
            raise Problem(message.format(file=path.name, name=name))


MEASUREMENTS = (
    Measurement(
        "species",
        2,
        _measure_species,
        (STATED_BY_SPECIES, TRUE_BY_SPECIES, MISSED, INVENTED),
        needs=(SPECIES,),
        also=(TRUE_SPECIES, ALIASES),
    ),
    _pools_measurement(COUNTS, TRUE_COUNTS, _read_counts, "count"),
    _pools_measurement(SIZES, TRUE_SIZES, _read_sizes, "length_cm", "width_cm", "weight_g"),
)
