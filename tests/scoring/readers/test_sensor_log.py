from datetime import datetime, time, timedelta
from fractions import Fraction

import pytest

from scoring.findings import Problem
from scoring.readers.sensor_log import NOISE, TEMPERATURE, VIBRATION, read_log
from tests.support.tables import with_codes, write_table, write_workbook

WARMING = [(0, 26), (10, 27), (20, 30)]
G = Fraction("9.80665")
EVENING = datetime.fromisoformat("2026-05-01 23:59:50")


def read(path, quantity=TEMPERATURE):
    log, codes = with_codes(lambda warn: read_log(path, quantity, warn))
    seconds = log.times.seconds
    return [(at - seconds[0], *reading) for at, reading in zip(seconds, log.readings, strict=True)], codes


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("Time,T¶0,26¶10,27¶20,30", []),
        ("t,T(°C)¶0,26¶10,27¶20,30", []),
        ("time_ms,temp_f¶0,78.8¶10000,80.6¶20000,86", []),
        ("时间,数值,单位¶0,78.8,°F¶10,80.6,°F¶20,86,°F", []),
        ("序号,北京时间,环境温度(℃),舱内温度(℃)¶1,9:00:00,5,26¶2,9:00:10,5,27¶3,9:00:20,5,30", []),
        ("时间;温度¶23:59:50;26,0¶00:00:00;27,0¶00:00:10;30,0", []),
        ("时间 温度¶2026-05-01 09:00:00 26¶2026-05-01 09:00:10 27¶2026-05-01 09:00:20 30", []),
        ("日期 时间 温度¶2026-05-01 09:00:00 26¶2026-05-01 09:00:10 27¶2026-05-01 09:00:20 30", []),
        ("日期,时间,温度¶2026-05-01,23:59:50,26¶,00:00:00,27¶,00:00:10,30", []),
        ("日期,时间,温度¶2026-05-01 00:00:00,23:59:50,26¶2026-05-02 00:00:00,00:00:00,27¶,00:00:10,30", []),
        ("时间,状态,温度¶0,ok,26¶10,max,27¶20,ok,30", []),
        ("时间,温度¶20,30¶10,27¶0,26", []),
        ("时间,温度¶085950,26¶090000,27¶090010,30", []),
        ("时间,温度¶95950,26¶100000,27¶100010,30", ["clock_assumed"]),
        ("时间,温度¶0,26¶20,30¶10,27", ["rows_sorted"]),
        ("时间,温度¶10,27¶0,26¶20,30", ["rows_sorted"]),
        ("时间,温度¶00:00:00,27¶23:59:50,26¶00:00:10,30", ["rows_sorted"]),
        ("时间,温度¶0,26¶5,¶10,27¶20,30¶平均,27.67", ["summary_row", "blank_row"]),
        ("0,26¶10,27¶20,30", ["columns_assumed"]),
        ("温度记录¶09:00:00;26,0¶09:00:10;27,0¶09:00:20;30,0", ["columns_assumed"]),
    ],
)
def test_forms_of_one_log(tmp_path, text, codes):
    assert read(write_table(tmp_path, text)) == (WARMING, codes)


@pytest.mark.parametrize(
    "cells",
    [
        lambda s: [None, EVENING + timedelta(seconds=s)],
        lambda s: [None, time(9, 0, s, 500_000)],
        lambda s: [None, timedelta(seconds=s)],
        lambda s: [None, 1_777_626_000_000 + 1000 * s],
        lambda s: [(EVENING + timedelta(seconds=s)).date(), (EVENING + timedelta(seconds=s)).time()],
    ],
    ids=["date and time", "time", "duration", "epoch", "date beside time"],
)
def test_a_workbooks_date_and_time_cells(tmp_path, cells):
    rows = [["日期", "时间", "温度"], *([*cells(s), value] for s, value in WARMING)]
    assert read(write_workbook(tmp_path, {"记录": rows})) == (WARMING, [])


@pytest.mark.parametrize(
    "header",
    [
        "时间,X(g),Y(g),Z(g)",
        "time,acc_x_g,acc_y_g,acc_z_g",
        "时间,X方向加速度（g）,Y方向加速度（g）,Z方向加速度（g）",
        "时间,加速度(X)(g),加速度(Y)(g),加速度(Z)(g)",
        "时间,X,Y,Z(g)",
        "时间,加速度(g),,¶,X,Y,Z",
        "时间,X,Y,Z¶s,g,g,g",
        "振动记录（g）¶时间,X,Y,Z",
    ],
)
def test_three_axes_in_g(tmp_path, header):
    assert read(write_table(tmp_path, f"{header}¶0,1,-2,2"), VIBRATION) == ([(0, G, -2 * G, 2 * G)], [])


def test_axes_in_brackets(tmp_path):
    path = write_table(tmp_path, "时间,加速度(X),加速度(Y),加速度(Z)¶0,1,2,2")
    assert read(path, VIBRATION) == ([(0, 1, 2, 2)], [])


def test_a_loggers_setting_is_not_the_unit_of_its_readings(tmp_path):
    assert read(write_table(tmp_path, "量程(g),16¶时间,X,Y,Z¶0,1,2,2"), VIBRATION) == ([(0, 1, 2, 2)], [])


def test_one_file_serves_all_three_sensors(tmp_path):
    path = write_table(tmp_path, "时间,温度(℃),噪声(dB(A)),ax,ay,az,gx,gy,gz¶0,27,70,1,2,2,9,9,9")
    assert [read(path, each)[0] for each in (TEMPERATURE, NOISE, VIBRATION)] == [[(0, 27)], [(0, 70)], [(0, 1, 2, 2)]]


@pytest.mark.parametrize(
    ("quantity", "text", "why"),
    [
        (TEMPERATURE, "时间,温度¶0,26¶10,ERR", "Line 3 .* “ERR” is not a number"),
        (TEMPERATURE, "时间,温度¶0,26¶10,max", "Line 3 .* “max” is not a number"),
        (TEMPERATURE, "时间,温度¶0,26¶10,-999", "Line 3 .* impossible"),
        (TEMPERATURE, "时间,温度¶0,26¶,27", "Line 3 .* not a time"),
        (TEMPERATURE, "时间,温度¶1.7776E+12,26¶1.77761E+12,27", "Line 2 .* not a time"),
        (TEMPERATURE, "时间,温度¶0,26¶09:00:10,27", "Line 3 .* one notation"),
        (TEMPERATURE, "时间,温度¶0,26¶10,26¶20,26¶0,27¶10,27", "Line 5 .* jumps back"),
        (TEMPERATURE, "时间,温度¶12:59:50,26¶1:00:00,26¶1:00:10,26", "Line 3 .* jumps back"),
        (TEMPERATURE, "时间,温度¶59:50.0,26¶00:00.0,26¶00:10.0,26", "Line 3 .* jumps back"),
        (TEMPERATURE, "时间,噪声(dB)¶0,70¶10,71", "no heading for temperature"),
        (NOISE, "Time,LAeq (dB),LAFmax (dB)¶0,70,75", "could both be noise"),
        (VIBRATION, "时间,X,Y¶0,1,2", "two axes"),
        (VIBRATION, "时间,X,Y,Z¶0,1,,2", "Line 2 .* Y is blank"),
    ],
)
def test_refusals_name_the_line_and_the_cause(tmp_path, quantity, text, why):
    with pytest.raises(Problem, match=why):
        read(write_table(tmp_path, text), quantity)
