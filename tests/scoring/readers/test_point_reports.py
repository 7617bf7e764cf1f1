from fractions import Fraction

import pytest

from scoring.findings import Problem
from scoring.readers.point_reports import MAX_REPORTS, read_reports
from tests.support.tables import with_codes, write_table


def read(folder, text):
    return with_codes(lambda warn: read_reports(write_table(folder, text), warn))


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("序号,纬度（°N）,经度（°E）¶1,39.031,116.021", []),
        ("lon_deg;lat_deg¶116,021;39,031", []),
        ("经度,纬度¶116°01′15.6″E,北纬39度01分51.6秒", []),
        ("编号,经度,纬度¶#1号,116.021,39.031", []),
        ("序号,经度,纬度¶1,116.021,39.031¶2,,¶合计,1,", ["summary_row", "blank_row"]),
        ("39.031,116.021", ["columns_assumed"]),
        ("1,116.021,39.031", ["columns_assumed"]),
    ],
)
def test_forms_of_one_report(tmp_path, text, codes):
    assert read(tmp_path, text) == ([(Fraction("116.021"), Fraction("39.031"))], codes)


def test_a_header_alone_reports_nothing(tmp_path):
    assert read(tmp_path, "经度,纬度") == ([], [])


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("经度,纬度¶39.03,116.02", "Line 2 .* not swapped"),
        ("经度,纬度¶116.02,39.03¶未找到,39.03", "Line 3 .* “未找到” is no longitude"),
        ("经度,纬度¶116.02,", "Line 2 .* latitude is blank"),
        ("经度（GCJ-02）,纬度（GCJ-02）¶116.02,39.03", "gcj-02"),
        ("87.6,43.8", "no heading for longitude, latitude"),
        pytest.param("经度,纬度" + "¶116.02,39.03" * (MAX_REPORTS + 1), "over 1000 reports", id="limit"),
    ],
)
def test_refusals_name_the_cause(tmp_path, text, why):
    with pytest.raises(Problem, match=why):
        read(tmp_path, text)
