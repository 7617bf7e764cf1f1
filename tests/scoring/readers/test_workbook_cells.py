"""What a workbook does not show: error cells, formulas with no result, and hidden rows."""

import zipfile

import openpyxl
import pytest

from scoring.findings import Problem
from scoring.readers.fish import read_sizes, read_species
from scoring.readers.fish_counts import read_counts
from scoring.readers.path import read_path
from scoring.readers.point_reports import read_reports
from scoring.readers.sensor_log import TEMPERATURE, read_log
from scoring.readers.species import SpeciesNames
from tests.support.paths import Ground
from tests.support.tables import open_keys, shown_by, with_codes, write_table, write_workbook
from tracks.parts import tables

POSITIONS = [["经度", "纬度"], [116.020001, 39.030001], [116.020101, 39.030101], [116.020201, 39.030201]]
SIZES = ["体长", "体宽", "体重"]
READERS = {
    "reports": (read_reports, POSITIONS),
    "reports with no header": (read_reports, POSITIONS[1:] * 2),
    "path": (lambda path, warn: read_path(path, Ground().site, warn), POSITIONS),
    "path with no header": (lambda path, warn: read_path(path, Ground().site, warn), POSITIONS[1:] * 2),
    "log": (lambda path, warn: read_log(path, TEMPERATURE, warn), [["t", "温度"], [0, 26], [1, 27], [2, 28]]),
    "counts": (read_counts, [["养殖池", "数量"], [2, 26], [3, 27]]),
    "sizes": (read_sizes, [["养殖池", *SIZES], [2, 30, 5, 400], [2, 31, 5, 400], [3, 32, 5, 400]]),
    "species": (
        lambda path, warn: read_species(path, SpeciesNames(), warn),
        [["鱼种", *SIZES], *[["草鱼", 30, 5, 400]] * 3],
    ),
}


def edited(path, edit):
    book = openpyxl.load_workbook(path)
    edit(book.active)
    book.save(path)
    return path


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in data for data in members.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data.replace(old, new))
    return path


@pytest.mark.parametrize("reader", READERS)
def test_a_row_of_errors_is_not_an_empty_row(tmp_path, reader):
    read, rows = READERS[reader]
    path = write_workbook(tmp_path, {"甲": [*rows[:2], ["#N/A"] * len(rows[0]), *rows[2:]]})

    with pytest.raises(Problem, match="cell A3 holds the error “#N/A”"):
        with_codes(lambda warn: read(path, warn))


@pytest.mark.parametrize("result", [b"", b"0"], ids=["no result", "0 until it is opened"])
def test_a_formula_that_was_never_calculated_is_refused(tmp_path, result):
    path = write_workbook(tmp_path, {"甲": [[], *([None, *row] for row in POSITIONS), [None, "=B3", 39.03]]})
    rewritten(path, b"<f>B3</f><v></v>", b"<f>B3</f><v>%b</v>" % result)

    with pytest.raises(Problem, match="cell B6 holds the formula “=B3”"):
        with_codes(lambda warn: read_reports(path, warn))


def test_calculated_formulas_and_faults_outside_the_data_are_no_problem(tmp_path):
    rows = [["编号", *POSITIONS[0], "备注"], [1, "=1+1", 39.03, "#REF!"], ["平均", "=AVERAGE(B2)", "#DIV/0!"]]
    path = rewritten(write_workbook(tmp_path, {"甲": rows}), b"<f>1+1</f><v></v>", b"<f>1+1</f><v>116.5</v>")

    reports, codes = with_codes(lambda warn: read_reports(path, warn))

    assert ([(float(x), float(y)) for x, y in reports], codes) == ([(116.5, 39.03)], ["summary_row"])


def test_hidden_rows_count_with_a_warning_unless_the_desk_leaves_them_out(tmp_path):
    path = edited(write_workbook(tmp_path, {"甲": POSITIONS}), lambda sheet: sheet.row_dimensions.group(3, hidden=True))
    warnings = []

    assert len(read_reports(path, warnings.append)) == 3
    assert len(read_reports(path, warnings.append, {"hidden_rows": "omit"})) == 2
    assert [each.message.en.partition(": ")[2] for each in warnings] == [
        "rows 3 are hidden, and count like the others.",
        "rows 3 are hidden, and were left out.",
    ]


def test_a_hidden_column_that_is_read_is_warned_of(tmp_path):
    path = edited(
        write_workbook(tmp_path, {"甲": POSITIONS}), lambda sheet: sheet.column_dimensions.group("B", hidden=True)
    )

    assert with_codes(lambda warn: read_reports(path, warn))[1] == ["hidden_rows"]


def test_a_column_number_is_that_of_the_spreadsheet(tmp_path):
    path = write_workbook(tmp_path, {"甲": [[None, None, "a", "b", "c"], [None, None, 116.5, 117.5, 39.5]]})

    assert read_reports(path, print, {"lon": 4, "lat": 5}) == [(117.5, 39.5)]


def write_ods(folder, *rows):
    names = " ".join(
        f'xmlns:{each}="urn:oasis:names:tc:opendocument:xmlns:{each}:1.0"' for each in ("office", "table", "text")
    )
    with zipfile.ZipFile(folder / "table.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {names}><office:body><office:spreadsheet><table:table table:name="a">'
            f"{''.join(rows)}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return folder / "table.ods"


def test_ods(tmp_path):
    def row(cells, about=""):
        return f"<table:table-row {about}>{cells}</table:table-row>"

    numbers = "".join(f'<table:table-cell office:value-type="float" office:value="{each}"/>' for each in POSITIONS[1])
    error = (
        '<table:table-cell table:number-columns-repeated="2" table:formula="of:=NA()" office:value-type="string" '
        'office:string-value=""><text:p>#N/A</text:p></table:table-cell>'
    )
    hidden = write_ods(tmp_path, row(numbers), row(numbers, 'table:visibility="collapse"'))
    assert with_codes(lambda warn: read_reports(hidden, warn))[1] == ["columns_assumed", "hidden_rows"]
    with pytest.raises(Problem, match="cell A3 holds the error"):
        read_reports(write_ods(tmp_path, row(numbers, 'table:number-rows-repeated="2"'), row(error)), print)


def species(path, *rest):
    return read_species(path, SpeciesNames(), *rest)["草鱼"]


@pytest.mark.parametrize(
    ("read", "form", "text", "read_as", "expected"),
    [
        (read_reports, tables.REPORTS_TABLE, "lon1,lat1,lon2,lat2¶1,2,116,39", {"lon": "lon2", "lat": 4}, [(116, 39)]),
        (read_counts, tables.COUNTS_TABLE, "pool,count,quantity¶2,5,6", {"count": "quantity"}, {2: 6}),
        (read_counts, tables.COUNTS_TABLE, "a,b¶2,5", {"pool": "a", "count": "b"}, {2: 5}),
        (
            lambda *arguments: read_sizes(*arguments)[2].length_cm,
            tables.SIZES_TABLE,
            "养殖池,体长,体长2,体宽,体重¶2,30,310,5,400",
            {"length": "体长2", "length_unit": "mm"},
            31,
        ),
        (
            lambda *arguments: species(*arguments).count,
            tables.SPECIES_TABLE,
            "species,number,length,width,weight¶草鱼,7,30,5,400",
            {"count": "number"},
            7,
        ),
    ],
)
def test_a_doubtful_table_is_refused_and_can_be_settled(tmp_path, read, form, text, read_as, expected):
    path = write_table(tmp_path, text)

    problem, choices, reading = shown_by(lambda warn, show: read(path, warn, {}, show))
    result, settled, _ = shown_by(lambda warn, show: read(path, warn, read_as, show))

    assert (problem.finding.code, reading.headings) == ("ambiguous", text.partition("¶")[0].split(","))
    assert open_keys(choices) == [key for key in read_as if not key.endswith("_unit")]
    assert (result, open_keys(settled)) == (expected, [])
    assert {*choices, *settled} <= set(form.read_as)


def test_reports_are_the_casualtys_position_and_not_the_robots(tmp_path):
    path = write_table(tmp_path, "robot_lon,robot_lat,target_lon,target_lat¶1,2,116,39")

    assert read_reports(path, print) == [(116, 39)]
