"""The columns of the three fish tables, and the ways to write a pool."""

import re
from fractions import Fraction

from scoring.readers._choice import Wording
from scoring.readers.headings import word_key
from scoring.readers.numbers import CENTIMETRES, GRAMS, Units, units
from scoring.readers.table import Column, Row, Table
from scoring.text import Text

MAX_FISH_TABLE_BYTES = 8 * 2**20
MAX_FIGURE = 1_000_000
SIZED_POOLS = (2, 3)
OTHER_POOL = Text("a pool that this table does not cover", "不属于本表的养殖池")

_POOL = re.compile(
    r"(?:养殖池|鱼池|池号?|pool|tank|pond|p)?(?:no|第)?0?([123一二三])[号个]?(?:养殖池|鱼池|水池|池|pool)?"
)
_POOL_IN_TITLE = re.compile(r"([123一二三])号?(?:养殖|鱼|水)?池|(?:pool|tank|养殖池)([123])")
_NUMERALS = {"一": 1, "二": 2, "三": 3}


def _figure(names: str) -> str:
    """With the forms that a table of one row for each species uses."""
    prefixes = ("", "平均", "估算", "估计", "鱼", "mean", "avg", "average", "estimated", "fish", "body")
    return "|".join(prefix + name for name in names.split("|") for prefix in prefixes)


SPECIES = Column(
    Text("species", "鱼种"),
    "species|species name|fish species|鱼种|鱼种名称|鱼种名|种类|鱼类|鱼群种类|品种|物种|鱼类名称|鱼名",
    optional=True,
    vague="name|fish|class|type|名称|类别",
    key="species",
)
LATIN_NAME = Column(
    Text("scientific name", "学名"), "scientific name|latin name|学名|鱼种学名|拉丁名|拉丁学名", optional=True
)
CHINESE_NAME = Column(Text("Chinese name", "中文名"), "chinese name|common name|中文名|中文名称|俗名", optional=True)
NAMES = (SPECIES, LATIN_NAME, CHINESE_NAME)
POOL = Column(
    Text("pool", "养殖池"),
    "pool|pool no|pool number|pool id|tank|pond|养殖池|养殖池编号|养殖池号|池号|池|鱼池|水池|池编号|池子|池塘|鱼池编号",
    optional=True,
    key="pool",
)
NUMBER = Column(
    Text("number", "编号"),
    "no|id|fish no|fish id|编号|排序编号|鱼编号|个体编号",
    optional=True,
    vague="number|index|序号",
    key="number",
)
COUNT = Column(
    Text("count", "数量"),
    _figure("count|quantity|qty|数量|尾数|条数|计数")
    + "|total count|number of fish|鱼群数量|总体数量|总数量|数量估计|总体数量估计",
    units({"尾 条 个 只 fish pcs": 1}),
    optional=True,
    vague="total|n|num|总数|数目|个数",
    pattern=r"\w*(?:数量|尾数|条数|总数|数目)\w*|\w*(?:counts?|quantity)(?:estimate)?|(?:num|number)(?:of\w+|fish)",
    whole=True,
    key="count",
)


def _size(label: Text, names: str, vague: str, known: Units, usual: tuple[str, ...]) -> Column:
    wording = Wording((names,), other="max|min|sum|ratio|box|bbox|image|img|frame|最[大小]|比|框|图像")
    key = label.en
    return Column(
        label,
        _figure(names),
        known,
        vague=vague,
        wording=wording,
        key=key,
        unit_setting=f"{key}_unit",
        usual_units=usual,
    )


LENGTH = _size(Text("length", "体长"), "length|体长", "len|长度|长", CENTIMETRES, ("cm", "mm", "m"))
WIDTH = _size(Text("width", "体宽"), "width|体宽", "宽度|宽", CENTIMETRES, ("cm", "mm", "m"))
WEIGHT = _size(Text("weight", "体重"), "weight|mass|体重|重量", "wt|质量|体质量|重", GRAMS, ("g", "kg", "mg", "斤"))
SIZES = (LENGTH, WIDTH, WEIGHT)


def pool_named(text: str) -> int | None:
    """1, 2 or 3 for `2`, `2.0`, `2号池`, `二号池`, `Pool #2` and the like."""
    parts = [word_key(part) for part in re.split("[(（/]", re.sub(r"(?<=\d)(?:\.0+)?(?:[eE]\+?0+)?$", "", text))]
    matches = [_POOL.fullmatch(part) for part in parts]
    pools = {_NUMERALS.get(match[1]) or int(match[1]) for match in matches if match}
    return pools.pop() if len(pools) == 1 and all(matches) and not text.startswith(("-", "0.", ".")) else None


def pool_titled(text: str) -> int | None:
    """The pool of a title such as `2号池测量结果`, unless it could be about another too, as `2、3号池` is."""
    key = word_key(text)
    match = _POOL_IN_TITLE.search(key)
    alone = match and len(re.findall(r"[\d一二三]", key)) == 1
    return pool_named(text) or (pool_named(match[1] or match[2]) if match and alone else None)


def pool_of(table: Table, row: Row, above: int | None) -> int:
    """A blank cell means as above."""
    cell = table.text(row, POOL)
    pool = pool_named(cell) if cell else above
    if pool is None:
        what = Text("“{cell}” names no pool. Write 2 or 3.", "无法从“{cell}”识别养殖池。请填写 2 或 3。")
        blank = Text("the pool is not stated. Give it in a column “Pool”.", "未写明养殖池。请在“养殖池”一列中填写。")
        raise table.problem(row, what if cell else blank, POOL)
    return pool


def figure_of(table: Table, row: Row, column: Column) -> Fraction:
    value = table.number(row, column)
    if not 0 <= value <= MAX_FIGURE:
        what = Text(
            "{column} “{cell}” is impossible. Correct it, or delete the row.",
            "{column}“{cell}”不合理。请改正，或删除该行。",
        )
        raise table.problem(row, what, column)
    return value
