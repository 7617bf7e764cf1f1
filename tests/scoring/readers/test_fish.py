from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scoring.findings import Problem
from scoring.readers.fish import MAX_SPECIES, Shoal, read_sizes, read_species
from scoring.readers.fish_columns import pool_named, pool_titled
from scoring.readers.fish_counts import read_counts
from scoring.readers.species import SpeciesNames
from tests.support.tables import with_codes, write_table, write_workbook

SIZES = "体长,体宽,体重"
POOLS = {2: Shoal(2, 31, 6, 500), 3: Shoal(1, 40, 8, 900)}


def species_in(path, warn):
    return read_species(path, SpeciesNames(), warn)


def read(reader, path):
    return with_codes(lambda warn: reader(path, warn))


def test_ways_to_write_a_pool():
    assert {pool_named(text) for text in ("2", "2.0", "02", "２号池", "二号池", "2#池", "Pool 2", "pool_2")} == {2}
    assert {pool_named(text) for text in ("", "4", "23", "2.5", "0.2", "-2", "2/3", "合计")} == {None}
    assert [pool_titled(text) for text in ("3号池测量结果", "2、3号池结果", "12号池")] == [3, None, None]


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        (f"养殖池,{SIZES}¶2号池,30,5,400¶,32,7,600¶三号池,40,8,900", []),
        (f"养殖池,{SIZES}¶#2池,30,5,400¶#3池,40,8,900¶#2池,32,7,600", []),
        (f"2号池测量结果¶{SIZES}¶30,5,400¶32,7,600¶3号池测量结果¶{SIZES}¶40,8,900", []),
        (f"养殖池,编号,{SIZES}¶2,1,30,5,400¶2,2,32,7,600¶2,,62,12,1000¶3,1,40,8,900", ["summary_row"]),
        (f"养殖池,编号,{SIZES}¶2,1,30,5,400¶2,2,32,7,600¶3,1,40,8,900¶,,34,6.67,633.33", ["summary_row"]),
        (f"养殖池,编号,{SIZES}¶1,1,9,9,9¶2,1,30,5,400¶2,2,32,7,600¶3,1,40,8,900¶3,2,,,", ["blank_row", "other_pool"]),
    ],
)
def test_forms_of_the_sizes(tmp_path, text, codes):
    assert read(read_sizes, write_table(tmp_path, text)) == (POOLS, codes)


def test_one_workbook_with_merged_cells_holds_all_three_tables(tmp_path):
    sizes = SIZES.split(",")
    sheets = {
        "鱼种": [["鱼种", "数量", *sizes], ["草鱼", 9, 30, 5, 400], [None, None, 32, 7, 600]],
        "计数": [["养殖池", "数量"], [2, 40], [3, 100]],
        "2号池": [sizes, [30, 5, 400], [32, 7, 600]],
        "Pool 3": [sizes, [40, 8, 900]],
    }
    path = write_workbook(tmp_path, sheets, merged=["A2:A3", "B2:B3"])
    assert read(species_in, path) == ({"草鱼": Shoal(9, 31, 6, 500)}, [])
    assert read(read_counts, path) == ({2: 40, 3: 100}, [])
    assert read(read_sizes, path) == (POOLS, [])


@given(st.lists(st.decimals(1, 999, places=2), min_size=1, max_size=12))
def test_means_are_exact_and_no_numbered_fish_is_taken_for_a_total(tmp_path, sizes):
    rows = "¶".join(f"2,{n},{size},{size},{size}" for n, size in enumerate(sizes, 1))
    mean = Fraction(sum(sizes)) / len(sizes)
    path = write_table(tmp_path, f"养殖池,编号,{SIZES}¶{rows}")
    assert read(read_sizes, path) == ({2: Shoal(len(sizes), mean, mean, mean)}, [])


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (f"鱼种,{SIZES}¶草鱼,30,5,400¶Ctenopharyngodon idellus,32,7,600", 2),
        (f"鱼种,{SIZES}¶草鱼,30,5,400¶,32,7,600¶,31,6,500", 3),
        (f"中文名,学名,{SIZES}¶草鱼,C. idella,30,5,400¶同上,,32,7,600", 2),
        (f"鱼种,数量,{SIZES}¶草鱼,1,30,5,400¶草鱼,1,32,7,600", 2),
        (f"鱼种,数量,{SIZES}¶草鱼,12,30,5,400¶草鱼,12,32,7,600", 12),
        (f"鱼种,数量,{SIZES}¶草鱼,12,,,¶,,30,5,400¶,,32,7,600", 12),
        (f"鱼种,识别数量（尾）,{SIZES}¶草鱼,12,30,5,400¶,,32,7,600", 12),
        ("species,species_count,mean length,mean width,mean weight¶草鱼,12,31,6,500", 12),
        (f"鱼种,Number,{SIZES}¶草鱼,1,30,5,400¶草鱼,2,32,7,600", 2),
    ],
)
def test_a_species_count_is_the_stated_one_or_its_rows(tmp_path, text, count):
    assert read(species_in, write_table(tmp_path, text)) == ({"草鱼": Shoal(count, 31, 6, 500)}, [])


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ('养殖池,鱼群总体数量估计（尾）¶2号池,40尾¶3号池,"1,200"', []),
        ("pool;count¶2;40¶3;1.200", []),
        ("项目,2号池,3号池¶数量,40,1200", []),
        ("养殖池,数量¶2号池总数,40¶3号池总数,1200¶合计,1240", ["summary_row"]),
        ("2,40¶3,1200", []),
        ("养殖池,鱼种,数量¶1,草鱼,9¶2,草鱼,10¶,花鲈,30¶3,草鱼,1200", ["other_pool", "counts_added"]),
    ],
)
def test_forms_of_the_counts(tmp_path, text, codes):
    assert read(read_counts, write_table(tmp_path, text)) == ({2: 40, 3: 1200}, codes)


@pytest.mark.parametrize(
    ("reader", "text", "why"),
    [
        (read_sizes, f"{SIZES}¶30,5,400", "Line 2 .* pool is not stated"),
        (read_sizes, f"养殖池,{SIZES}¶4,30,5,400", "Line 2 .* names no pool"),
        (read_sizes, f"养殖池,{SIZES}¶2,-30,5,400", "Line 2 .* impossible"),
        (read_sizes, f"养殖池,{SIZES}¶2,30,5,400¶,-,-,-", "Line 3 .* not a number"),
        (read_sizes, f"2号池¶编号,{SIZES}¶1,30,5,400¶大池¶1,40,8,900", "Line 4 .* neither a fish nor a pool"),
        (read_counts, "养殖池,数量¶2,40¶3,100¶,140", "Line 4 .* second count"),
        (read_counts, "养殖池,数量¶2,40¶3,约100", "Line 3 .* not a number"),
        (species_in, f"鱼种,{SIZES}¶,30,5,400", "Line 2 .* name of the species is missing"),
        (species_in, f"鱼种,{SIZES}¶草鱼/花鲈,30,5,400", "Line 2 .* two different species"),
        (species_in, f"鱼种,数量,{SIZES}¶草鱼,3,30,5,400¶草鱼,4,32,5,400", "Line 3 .* differs"),
        (species_in, f"鱼种,Number,{SIZES}¶草鱼,12,30,5,400¶花鲈,8,32,5,400", "Rename the column"),
        pytest.param(
            species_in,
            f"鱼种,{SIZES}" + "".join(f"¶kind{n},1,1,1" for n in range(MAX_SPECIES + 1)),
            "more than 100 species",
            id="species",
        ),
    ],
)
def test_refusals_name_the_line_and_the_cause(tmp_path, reader, text, why):
    with pytest.raises(Problem, match=why):
        read(reader, write_table(tmp_path, text))
