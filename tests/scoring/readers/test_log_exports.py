"""Sensor logs laid out as loggers and apps export them, and the choice among their columns. All are synthetic."""

from fractions import Fraction

import pytest

from scoring.findings import Problem
from scoring.readers.sensor_log import NOISE, TEMPERATURE, VIBRATION, read_log
from tests.support.tables import open_keys, shown_by, with_codes, write_table, write_workbook
from tracks.parts.tables import TEMPERATURE_TABLE, VIBRATION_TABLE

G = Fraction("9.80665")
CELSIUS, FAHRENHEIT = (26, 27, 30), ("78.8", "80.6", "86")
WARMING = list(zip((0, 10, 20), CELSIUS, strict=True))


def log(head, row, tail=""):
    rows = (
        row.format(n=n + 1, s=f"{10 * n:02}", c=CELSIUS[n], f=FAHRENHEIT[n], other=20 - n, db=60 + n) for n in range(3)
    )
    return "¶".join([head, *rows, tail])


def read(path, quantity=TEMPERATURE, **read_as):
    found, codes = with_codes(lambda warn: read_log(path, quantity, warn, read_as))
    seconds = found.times.seconds
    return [(at - seconds[0], *reading) for at, reading in zip(seconds, found.readings, strict=True)], codes


def shown(path, quantity=TEMPERATURE, **read_as):
    return shown_by(lambda warn, show: read_log(path, quantity, warn, read_as, show))


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("时间,设定温度(℃),实测温度", "{s},28,{c}"),
        ("Time,Setpoint (°C),Temp1", "{s},28,{c}"),
        ("Time,Temperature (set),Temperature", "{s},28,{c}"),
        ("time,settemp,airtemp", "{s},28,{c}"),
        ("Time,Dew Point(°C),Temp1,Heat Index(°C)", "{s},{other},{c},31"),
        ("Time,Temp running mean,Probe temp", "{s},{other},{c}"),
        ("Time,Temp Max,Temp,Temp Min", "{s},40,{c},{other}"),
        ("time,cpu_temp,sensor_temp_f", "{s},55,{f}"),
        ("时间,角度(度),1#温度", "{s},{other},{c}"),
        ("时间,探头温度℉", "{s},{f}"),
        ("Time,Temp1,Temp2,Temp3", "{s},,{c},{c}"),
        ("timestamp,elapsed,temp", "17920552{s},{s},{c}"),
        ("Date Time\tDew Point\tTemp", "2026-10-15 09:08:{s}\t{other}\t{c}"),
        ("# time temp rh", "{s} {c} 45"),
        ("Timestamp,Temperature_Fahrenheit,Relative_Humidity", "2026-10-15 09:08:{s},{f},45"),
        ("Part Number: synthetic¶High Temperature Alarm: 80 °C¶Date/Time,Unit,Value", "15/10/26 9:08:{s} AM,F,{f}"),
        ("Start Time:,09:08:00,Max Temp:,30¶Sample Time,Probe Temp", "09:08:{s},{c}"),
        (
            'Plot Title: a¶#,"Date Time, GMT+08:00","Temp, °F (LGR S/N: 1, SEN S/N: 1, LBL: a)",Stopped (LGR S/N: 1)',
            "{n},10/15/26 09:08:{s} PM,{f},",
        ),
        ('#,Date,"Time, GMT-07:00","Temp, ?F (LGR S/N: 1)"', "{n},10/15/26,09:08:{s} AM,{f}"),
        ("#,Date-Time (CST),Ch: 1 - Temperature   (°F),Dew Point (°F)", "{n},10/15/2026 09:08:{s},{f},50"),
        ("#,日期 时间 GMT+08:00,温度 °C", "{n},10/15/26 上午09时08分{s}秒,{c}"),
        ("", '{{"t": {n}0, "cabin": {{"temp": {c}}}}}'),
        ("", "header:¶  stamp:¶    sec: 17920552{s}¶    nanosec: 50¶  frame_id: a¶temperature: {c}¶variance: 0.0¶---"),
    ],
)
def test_the_plain_column_of_temperatures_is_taken(tmp_path, head, row):
    assert read(write_table(tmp_path, log(head, row))) == (WARMING, [])


@pytest.mark.parametrize(
    ("head", "row", "tail", "code"),
    [
        ("time,temp¶Seconds since the start,Air at the stretcher in °F", "{s},{f}", "", "description_row"),
        ("TIMESTAMP,RECORD,AirTemp¶TS,RN,Deg C¶,,Smp", "2026-10-15 09:08:{s},{n},{c}", "", "description_row"),
        ("time,temp", "09:08:{s},{c}", "09:08:30,NaN", "blank_row"),
        ("time,sensor_id,temp", "{s},A{n},{c}", "", "several_sensors"),
        ("time,temp", "09:08:{s},{c}", "09:0", "cut_short"),
        ("Logger¶Unit:F¶Sample Rate:10", "15-10-2026,09:08:{s}, {f}, F", "", "columns_assumed"),
    ],
)
def test_repairs_are_warned_of(tmp_path, head, row, tail, code):
    assert read(write_table(tmp_path, log(head, row, tail))) == (WARMING, [code])


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Time,LAeq,LAeq_dt", "{s},50,{db}"),
        ('"Time (s)","Sound pressure level (dB)"', "{n}.0E1,{db}"),
        ("时间,累计Leq(dB),瞬时声级(dB)", "{s},50,{db}"),
        ("Time,Current(A),RSSI (dB),dBA", "{s},2,70,{db}"),
    ],
)
def test_the_plain_column_of_noise_is_taken(tmp_path, head, row):
    assert read(write_table(tmp_path, log(head, row)), NOISE) == ([(0, 60), (10, 61), (20, 62)], [])


def test_a_sound_level_meters_closing_summary_is_no_reading(tmp_path):
    head = "\tDate\tTime\tTimer\tLAeq_dt\tLAeq\tLAFmax_dt¶\t[YYYY-MM-DD]\t[hh:mm:ss]\t[hh:mm:ss]\t[dB]\t[dB]\t[dB]"
    row = "\t2026-10-15\t09:08:{s}\t00:00:{s}\t{db}\t50\t70"
    tail = f"# Broadband LOG Results over whole log period¶{head}¶{row.format(s=30, db=99)}¶#CheckSum¶\t0A1B"
    path = write_table(
        tmp_path, log(f"# Time¶\tStart:\t2026-10-15, 09:08:00¶# Broadband LOG Results¶{head}", row, tail)
    )

    assert read(path, NOISE) == ([(0, 60), (10, 61), (20, 62)], ["summary_row"])


@pytest.mark.parametrize(
    ("head", "row", "scale"),
    [
        ("time,gFx,gFy,gFz,TgF", "0,1,2,-2,3", G),
        ("time,seconds_elapsed,z,y,x", "1792055280000000000,0,-2,2,1", 1),
        (
            f"Time (s),{','.join(f'Linear Acceleration {a} (m/s^2)' for a in 'xyz')},Absolute acceleration (m/s^2)",
            "0,1,2,-2,3",
            1,
        ),
        (
            f"%time,{','.join(f'field.{k}.{a}' for k in ('orientation', 'linear_acceleration') for a in 'xyz')}",
            "0,9,9,9,1,2,-2",
            1,
        ),
        ("时间,片上时间(),加速度X(g),加速度Y(g),加速度Z(g),角速度X(°/s),角度X(°)", "9:00:00,2000-00-00,1,2,-2,9,9", G),
        (
            f"loggingTime(txt),{','.join(f'accelerometerAcceleration{a}(G)' for a in 'XYZ')},motionGravityX(G)",
            "0,1,2,-2,9",
            G,
        ),
        (f"timestamp,gyro_rad[0],{','.join(f'accelerometer_m_s2[{n}]' for n in range(3))}", "0,9,1,2,-2", 1),
        ("epoc (ms),elapsed (s),x-axis (g),y-axis (g),z-axis (g)¶1792055279000,0,,,", "1792055280000,1,1,2,-2", G),
        ("millis,imu_acc_mg_x,imu_acc_mg_y,imu_acc_mg_z", "0,1,2,-2", G / 1000),
        (";Title, synthetic¶;Start_time, 2026-10-15, 09:08:00¶;Headers, time,Ax,Ay,Az", "0,1,2,-2¶;shutdown", 1),
        (
            "FMT, 1, 2, IMU, QBfff, TimeUS,I,AccX,AccY,AccZ¶FMT, 2, 2, BAT, Qf, TimeUS,Volt",
            "BAT, 1, 9¶IMU, 5, 0, 1, 2, -2",
            1,
        ),
    ],
)
def test_three_axes_as_imus_and_phones_head_them(tmp_path, head, row, scale):
    assert read(write_table(tmp_path, f"{head}¶{row}"), VIBRATION)[0] == [(0, scale, 2 * scale, -2 * scale)]


@pytest.mark.parametrize(
    "head",
    [
        "时间,环境温度,探头温度",
        "Time,Temperature,Temperature 2",
        "Time,Temperature (°C),Probe (°C)",
        "Time,Temp,Temp",
        "Time,Temp Max,Temp Avg",
        "Time,CH1,CH2",
        "Time,Setpoint (°C),CH2",
    ],
)
def test_a_doubtful_log_is_refused_with_its_candidates_and_can_be_settled(tmp_path, head):
    path = write_table(tmp_path, log(head, "{s},{other},{c}"))

    problem, choices, reading = shown(path)

    assert all(heading in problem.message.en and heading in problem.message.zh for heading in head.split(",")[1:])
    assert (problem.finding.code, open_keys(choices)) == ("ambiguous", ["value"])
    assert (reading.headings, reading.rows[0]) == (head.split(","), ["00", "20", "26"])
    assert set(choices) <= set(TEMPERATURE_TABLE.read_as)
    value = next(option.value for option in choices["value"].options if option.value in (3, head.split(",")[2]))
    assert read(path, value=value) == read(path, value=3) == (WARMING, [])


@pytest.mark.parametrize(
    ("head", "row", "read_as"),
    [
        ("a,b,c", "{other},{s},{f}", {"time": "B", "value": "c", "unit": "℉"}),
        ("Title¶a,b (°F),c", "{n}0000,{f},1", {"time": 1, "time_unit": "ms", "value": "b"}),
        ("", "{other},{s},{c},5,5", {"time": 2, "value": 3}),
        ("", "{s},{other},{c}", {"value": 3}),
        ("time,temp (°C)", "{s},{f}", {"unit": "°F"}),
        ("time,temp (probe)", "{s},{c}", {"unit": "°C"}),
    ],
)
def test_read_as_settles_columns_and_units(tmp_path, head, row, read_as):
    assert read(write_table(tmp_path, log(head, row)), **read_as)[0] == WARMING


@pytest.mark.parametrize(
    ("read_as", "key"),
    [({"value": "CH9"}, "value"), ({"value": 7}, "value"), ({"time": 2, "value": 2}, "value"), ({"unit": "V"}, "unit")],
)
def test_a_mistaken_read_as_is_refused_and_asked_again(tmp_path, read_as, key):
    problem, choices, _ = shown(write_table(tmp_path, log("time,temp", "{s},{c}")), **read_as)

    assert f"“{read_as[key]}”" in problem.message.en
    assert key in open_keys(choices)


@pytest.mark.parametrize(
    ("quantity", "head", "row", "unit"),
    [
        (TEMPERATURE, "time,temp", "80.6", "°F"),
        (TEMPERATURE, "time,temp_x10", "27", "°C"),
        (VIBRATION, "time,ax,ay,az", "0.02,0.01,0.99", "g"),
        (VIBRATION, "time,xacc,yacc,zacc", "20,10,-990", "mg"),
    ],
)
def test_figures_that_are_plainly_in_another_unit_are_not_read_in_the_usual_one(tmp_path, quantity, head, row, unit):
    path = write_table(tmp_path, "¶".join([head, *(f"{n},{row}" for n in range(12))]))

    assert open_keys(shown(path, quantity)[1]) == ["unit"]
    assert shown(path, quantity, unit=unit)[1]["unit"].taken == unit


def test_bare_axes_beside_a_vibration_may_be_a_position(tmp_path):
    path = write_table(tmp_path, "time,x,y,z,vibration¶0,30,40,0,2")

    _, choices, _ = shown(path, VIBRATION)

    assert open_keys(choices) == ["value"]
    assert set(choices) <= set(VIBRATION_TABLE.read_as)
    assert read(path, VIBRATION, value="vibration")[0] == [(0, 2)]
    assert read(path, VIBRATION, value="none")[0] == [(0, 30, 40, 0)]


def test_a_log_on_two_sheets_is_settled_by_its_sheet(tmp_path):
    path = write_workbook(tmp_path, {"2": [["t", "temp"], [0, 20]], "1": [["t", "temp"], *WARMING]})

    assert [option.value for option in shown(path)[1]["sheet"].options] == [2, 1]
    assert read(path, sheet=1) == (WARMING, [])


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ('t,temp¶0,26¶990,27¶"1,935",30', "1935"),
        ('t,temp¶0,26.5¶"1,000",27¶"1,935",30', "1935"),
        ("t;temp¶0;26,5¶1,000;27¶1,935;30", "1.935"),
        ("t;temp¶0,000;26¶1,000;27¶1,935;30", "1.935"),
        ("t;temp¶0;26,5¶990;27¶1.935;30", "1935"),
        ("t,temp¶0,26.5¶1.000,27¶1.935,30", "1.935"),
    ],
)
def test_a_mark_before_three_digits_is_read_as_the_rest_of_the_log_shows(tmp_path, text, last):
    rows, codes = read(write_table(tmp_path, text))

    assert (rows[-1], codes) == ((Fraction(last), 30), [])


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ('t,temp¶0,26¶"1,000",27¶"1,935",30', "Line 3 .* thousands separator"),
        ("Date Time,Set Temp¶2026-05-01 09:00:00,26¶2026-05-01 09:00:10,27", "no heading for temperature"),
        ("time,temp¶0,¶10,", "blank in every row"),
        ("Time Air Temp RH¶0 26 45¶10 27 45", "heading holds a space"),
    ],
)
def test_refusals(tmp_path, text, why):
    with pytest.raises(Problem, match=why):
        read(write_table(tmp_path, text))


def test_a_two_digit_year_passes_midnight_in_either_order(tmp_path):
    for first, second in (("05/01/26", "05/02/26"), ("01.05.26", "02.05.26"), ("26-05-01", "26-05-02")):
        path = write_table(tmp_path, f"time,temp¶{first} 23:59:50,26¶{second} 00:00:00,27¶{second} 00:00:10,30")
        assert read(path) == (WARMING, [])


def test_the_reading_says_what_was_taken(tmp_path):
    _, choices, reading = shown(write_table(tmp_path, log("Time,Dew (°F),Temp (°F)", "09:08:{s},50,{f}")))

    taken = {key: choice.taken for key, choice in choices.items() if choice.taken}
    facts = {label.en: value.en for label, value in reading.facts}
    assert taken == {"time": "Time", "value": "Temp (°F)", "unit": "°F"}
    assert facts == {"Unit": "°F", "Readings": "3", "Duration": "0.3 min", "Times": "09:08:00 to 09:08:20"}
    assert (reading.sketch.lines, reading.sketch.unit) == ([[[0, 26], [10, 27], [20, 30]]], "°C")


@pytest.mark.parametrize(
    "head",
    [
        "Time,Current temp setting,Temperature",
        "Time,cur_temp_ma,Temp",
        "时间,舱内外温差(℃),温度(℃)",
        "时间,当前控制温度,温度",
        "Time,Temperature Setting,PV",
        "Time,PV,Temp",
        "Time,DPT_Celsius,Temperature_Celsius",
        "Relative time (s),RH,Temp",
        "时间,温度,¶,设定,实际",
        "Time,Temperature,¶,Set,Actual",
    ],
)
def test_what_stands_beside_the_reading_is_passed_over(tmp_path, head):
    assert read(write_table(tmp_path, log(head, "{s},{other},{c}"))) == (WARMING, [])


@pytest.mark.parametrize("head", ["time,vibration_mm_s", "时间,振动 mm/s"])
def test_a_velocity_is_no_acceleration(tmp_path, head):
    with pytest.raises(Problem):
        read(write_table(tmp_path, log(head, "{s},5")), VIBRATION)
