"""The forms of the tables that are handed in, what `read_as` can settle, and the repairs that reading can make."""

from collections.abc import Mapping

from scoring.fields import FileForm
from scoring.reading import SETTINGS
from scoring.text import Text

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_SIZES = "sheet hidden_rows pool number length length_unit width width_unit weight weight_unit"
_READINGS = "sheet hidden_rows time time_unit date value unit"


def _settings(keys: str) -> Mapping[str, Text]:
    return {key: SETTINGS[key] for key in keys.split()}


def _table(name: str, label: Text, blank: str, keys: str, more: tuple[str, ...] = ()) -> FileForm:
    return FileForm(name, label, _SUFFIXES + more, blank, _settings(keys))


PATH_READ_AS = _settings("sheet hidden_rows list lon lat end_lon end_lat unit time number")


SPECIES_TABLE = _table(
    "species_table",
    Text(
        "Table (CSV or Excel): species, count, length, width, weight",
        "表格（CSV 或 Excel）：鱼种、数量、体长、体宽、体重",
    ),
    "鱼种 Species,数量 Count,体长 Length (cm),体宽 Width (cm),体重 Weight (g)",
    f"species count {_SIZES}",
)
COUNTS_TABLE = _table(
    "counts_table",
    Text("Table (CSV or Excel): pool, count", "表格（CSV 或 Excel）：养殖池、数量"),
    "养殖池 Pool,数量 Count",
    "sheet hidden_rows pool count species",
)
SIZES_TABLE = _table(
    "sizes_table",
    Text(
        "Table (CSV or Excel): pool, number, length, width, weight",
        "表格（CSV 或 Excel）：养殖池、编号、体长、体宽、体重",
    ),
    "养殖池 Pool,编号 No.,体长 Length (cm),体宽 Width (cm),体重 Weight (g)",
    _SIZES,
)
REPORTS_TABLE = _table(
    "reports_table",
    Text("Table (CSV or Excel): longitude, latitude", "表格（CSV 或 Excel）：经度、纬度"),
    "经度 Longitude,纬度 Latitude",
    "sheet hidden_rows lon lat",
)
_LOG = Text("Sensor log (CSV or Excel): time, reading", "传感器记录（CSV 或 Excel）：时间、读数")
TEMPERATURE_TABLE = _table("temperature_table", _LOG, "时间 Time,温度 Temperature (°C)", _READINGS, (".log",))
NOISE_TABLE = _table("noise_table", _LOG, "时间 Time,噪声 Noise (dB)", _READINGS, (".log",))
VIBRATION_TABLE = _table(
    "vibration_table", _LOG, "时间 Time,X (m/s²),Y (m/s²),Z (m/s²)", f"{_READINGS} x y z", (".log",)
)

BLANK_ROW = {"blank_row": Text("Rows with no figures were left out.", "没有数据的行未计入。")}
SUMMARY_ROW = {"summary_row": Text("Rows of totals or means were left out.", "合计行或平均值行未计入。")}
COLUMNS_ASSUMED = {
    "columns_assumed": Text(
        "The table has no header, so its columns were read by position.", "表格没有表头，各列按位置读取。"
    )
}
WORKBOOK_WARNINGS = {
    "hidden_rows": Text(
        "A workbook has hidden rows or columns. The message says whether they count.",
        "工作簿中有隐藏的行或列，是否计入见提示。",
    ),
    "cells_unchecked": Text(
        "In an xls workbook, error cells look blank and hidden rows cannot be told from others.",
        "xls 工作簿中的错误值与空白无法区分，隐藏行也无法识别。",
    ),
}
DESCRIPTION_ROW = {
    "description_row": Text("Rows of words under the header were left out.", "表头下方的文字说明行未计入。")
}
SEVERAL_SENSORS = {
    "several_sensors": Text(
        "A log's rows name more than one sensor or channel. All of them count.",
        "记录中的各行来自多个传感器或通道，均已计入。",
    )
}
PATH_FORM_WARNINGS = {
    "degrees_converted": Text(
        "The coordinates were in another notation, such as degrees and minutes, and were turned into degrees.",
        "坐标采用度分等其他写法，已换算为十进制度。",
    ),
    "ends_joined": Text(
        "Each row of the plan holds the start and the end of a pass. Both were read, in that order.",
        "规划路径每行含一条作业线的起点和终点，已依次读取。",
    ),
    "other_path": Text(
        "The file holds rows of both the plan and the drive. Those of the other path were left out.",
        "文件中同时含有规划路径和实际路径的行，不属于本项的行未计入。",
    ),
    "fix_not_measured": Text(
        "The receiver marks some positions as estimated, entered by hand or simulated. They count like the others.",
        "接收机将部分定位标记为推算、手工输入或模拟，这些点照常计入。",
    ),
    "bytes_skipped": Text(
        "Binary messages or noise between the NMEA sentences were passed over.",
        "NMEA 语句之间的二进制报文或乱码已略过。",
    ),
    **DESCRIPTION_ROW,
    **WORKBOOK_WARNINGS,
}
