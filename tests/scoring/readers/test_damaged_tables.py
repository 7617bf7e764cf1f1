from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scoring.findings import Problem
from scoring.readers.fish import read_sizes, read_species
from scoring.readers.fish_counts import read_counts
from scoring.readers.point_reports import read_reports
from scoring.readers.sensor_log import TEMPERATURE, VIBRATION, read_log
from scoring.readers.species import SpeciesNames

SAMPLES = {
    "sizes": (
        read_sizes,
        "单位：mm\n养殖池,编号,体长,体宽,体重(kg)\n2,1,305,50,0.4\n,2,320,60,0.5\n合计,,625,110,0.9\n",
    ),
    "species": (partial(read_species, names=SpeciesNames()), "鱼种,数量,体长,体宽,体重\n草鱼,2,30,5,400\n,,32,6,500\n"),
    "counts": (read_counts, "养殖池,数量\n2号池,40\n3号池,100\n"),
    "reports": (read_reports, "序号,经度,纬度\n1,116.02,39°01′48″N\n2,116.03,39.04\n"),
    "temperature": (
        partial(read_log, quantity=TEMPERATURE),
        "日期,时间,数值,单位\n2026/5/1,9:00:00,27,℃\n,9:00:10,28,℃\n",
    ),
    "vibration": (partial(read_log, quantity=VIBRATION), "时间,加速度(g),,\n,X,Y,Z\n0,1,2,2\n0.5,1,-2,2\n"),
}
PIECES = [b"", b"\xff", b"\x00", *(each.encode() for each in [*',;\t\n" #.-:0(){}²', "9" * 40, "e99", "合计", "3号池"])]
EDITS = st.lists(st.tuples(st.integers(0, 120), st.integers(0, 12), st.sampled_from(PIECES)), min_size=1, max_size=4)


@pytest.mark.parametrize("kind", SAMPLES)
@settings(max_examples=150)
@given(edits=EDITS)
def test_a_damaged_table_gives_a_result_or_a_problem_that_names_it(tmp_path, kind, edits):
    read, text = SAMPLES[kind]
    for at, cut, piece in edits:
        at %= len(text) + 1
        text = text[:at] + piece.decode(errors="surrogateescape") + text[at + cut :]
    (tmp_path / "table.csv").write_bytes(text.encode(errors="surrogateescape"))
    try:
        read(tmp_path / "table.csv", warn=[].append)
    except Problem as problem:
        message = problem.message
    else:
        return
    assert "table.csv" in message.en
    assert "table.csv" in message.zh
