from fractions import Fraction

import pytest

from scoring.findings import Problem
from scoring.readers.fish_columns import LENGTH, NUMBER, WEIGHT, WIDTH
from scoring.readers.sheets import MAX_COLUMNS, MAX_ROWS
from scoring.readers.table import read_table, without_summaries
from tests.support.tables import with_codes, write_table, write_workbook

SIZES = (LENGTH, WIDTH, WEIGHT)
FISH = [(Fraction("30.5"), 5, 1250), (32, Fraction("6.25"), 400)]
HEADER = ["编号", "体长", "体宽", "体重"]


def read(path):
    table = read_table(path, (NUMBER, *SIZES))
    rows, codes = with_codes(lambda warn: without_summaries(table, warn))
    return [tuple(table.number(row, column) for column in SIZES) for row in rows], codes


@pytest.mark.parametrize(
    "text",
    [
        "体长,体宽,体重¶30.5,5,1250¶32,6.25,400",
        "WEIGHT\tLength\twidth¶1250\t30.5\t5¶400\t32\t6.25",
        "体长;体宽;体重¶30,5;5;1250¶32;6,25;400",
        "sep=|¶体长|体宽|体重¶30.5|5|1250¶32|6.25|400",
        "体长（厘米），体宽（厘米），体重（克）¶３０．５，５，１２５０¶32,6.25,400",
        "length (cm)  width (cm)  weight (g)¶30.5  5  1250¶32  6.25  400",
        '体长,体宽,体重¶"30.5", 5 ,"1,250"¶32,6.25,400',
        '识别结果,,¶¶# a "note¶体长,体宽,体重¶---,---,---¶30.5,5,1250¶,,¶体长,体宽,体重¶32,6.25,400¶制表人：甲',
        "体长【毫米】,体宽/m,weight_kg¶305,0.05,1.25¶320,0.0625,0.4",
        "体长 Length (mm),体宽,体重¶305,50 mm,1.25kg¶320,6.25,400克",
        "体长,体宽,体重¶mm,cm,kg¶305,5,1.25¶320,6.25,0.4",
        "尺寸(mm),,体重¶体长,体宽,¶305,50,1250¶320,62.5,400",
        "识别结果（mm）¶体长,体宽,体重¶305,50,1250¶320,62.5,400",
        "单位：mm、kg¶体长,体宽,体重¶305,50,1.25¶320,62.5,0.4",
        "单位：体长cm，体宽毫米，体重 kg¶体长,体宽,体重¶30.5,50,1.25¶32,62.5,0.4",
        "体长,体宽,体重¶305,50,1250¶320,62.5,400¶注：长度单位为mm",
        "体长,单位,体宽,单位,体重,单位¶305,mm,5,cm,1.25,kg¶32,cm,6.25,cm,400,g",
        "参赛单位：M队¶体长,体宽,体重,单位¶30.5,5,1250,合成大学¶32,6.25,400,合成大学",
        "备注,体长,体宽,体重,状态¶最大的一条,30.5,5,1250,max¶,32,6.25,400,",
    ],
)
def test_forms_of_one_table(tmp_path, text):
    assert read(write_table(tmp_path, text)) == (FISH, [])


@pytest.mark.parametrize("label", ["合计", "平 均", "Total", "Mean (n=2)", "共 2 条"])
def test_a_labelled_total_is_left_out_with_a_warning(tmp_path, label):
    text = f"编号,体长,体宽,体重¶1,30.5,5,1250¶2,32,6.25,400¶{label},62.5,11.25,1650"
    assert read(write_table(tmp_path, text)) == (FISH, ["summary_row"])


@pytest.mark.parametrize("cell", ["未测", "N/A", "#DIV/0!", "nan", "-", "约30", "30-32", "同平均值", "30 in", ""])
@pytest.mark.parametrize("number", ["2", ""])
def test_text_in_place_of_a_number_is_named_with_its_line(tmp_path, cell, number):
    with pytest.raises(Problem, match=rf"Line 4 of table\.csv: width (“{cell}”|is blank)"):
        read(write_table(tmp_path, f"编号,体长,体宽,体重¶1,30,5,400¶¶{number},32,{cell},400"))


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("体长,体宽¶30,5", "no heading for weight"),
        ("体长,体宽,体重", "no data below"),
        ("体长,length,体宽,体重¶30,31,5,400", "could both be length"),
        ("体长(寸),体宽,体重¶30,5,400", "“寸” of length is unclear"),
        ("单位：cm、mm、g¶体长,体宽,体重¶30,50,400", "“cm / mm” of length is unclear"),
        ("体长,体宽,体重¶30,5,5,400", "Line 2 .* more cells than headings"),
        ('体长,体宽,体重¶30,5,"1,250"', "decimal or have a thousands separator"),
        ('体长,体宽,体重¶30,"5,400¶32,6,400', "Line 2 .* not closed"),
        ("体长,体宽,体重,单位¶30,5,400,g¶30,5,1,lb", "Line 3 .* known unit"),
        pytest.param("体长,体宽,体重¶1" + ",1" * MAX_COLUMNS, "over 1,000 columns", id="columns"),
        pytest.param("体长,体宽,体重" + "¶" * MAX_ROWS, "more than 1,000,000 rows", id="rows"),
    ],
)
def test_refusals_name_the_cause(tmp_path, text, why):
    with pytest.raises(Problem, match=why):
        read(write_table(tmp_path, text))


def test_a_workbook_is_read_as_it_is_shown_whatever_its_name(tmp_path):
    rows = [["识别结果"], [], HEADER, [1, 30.500000000000004, "5", 1250], [2, 32, 6.25, 400]]
    path = write_workbook(tmp_path, {"数据": rows, "旧": [HEADER, [1, 9, 9, 9]]}, ["A1:D1"], hidden=["旧"])
    assert read(path.rename(tmp_path / "TABLE.CSV")) == (FISH, [])


@pytest.mark.parametrize(
    ("sheets", "why"),
    [
        ({"甲": [[], HEADER, [1, 30, "未测", 400]]}, "Row 3 of sheet “甲”"),
        ({"甲": [HEADER, [1, 30, "#DIV/0!", 400]]}, "Row 2 of sheet “甲”"),
        ({"甲": [HEADER, [1, 30, 5, 400]], "乙": [HEADER, [1, 31, 5, 400]]}, "several sheets"),
        ({"甲": [HEADER, [1] * (MAX_COLUMNS + 1)]}, "spans more than"),
    ],
)
def test_refusals_of_workbooks(tmp_path, sheets, why):
    with pytest.raises(Problem, match=why):
        read(write_workbook(tmp_path, sheets))


@pytest.mark.parametrize("data", [b"PK\x03\x04 cut short", b"\xd0\xcf\x11\xe0" + bytes(600)], ids=["xlsx", "xls"])
def test_a_damaged_workbook_is_a_problem(tmp_path, data):
    (tmp_path / "table.xlsx").write_bytes(data)
    with pytest.raises(Problem, match=r"table\.xlsx"):
        read(tmp_path / "table.xlsx")
