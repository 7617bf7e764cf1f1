"""The forms of the tables that teams and referees hand in, and the repairs that reading them can make."""

from scoring.fields import FileForm
from scoring.text import Text

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


def _table(name: str, label: Text, blank: str, more: tuple[str, ...] = ()) -> FileForm:
    return FileForm(name, label, _SUFFIXES + more, blank)


SPECIES_TABLE = _table(
    "species_table",
    Text(
        "Table (CSV or Excel): species, count, length, width, weight",
        "表格（CSV 或 Excel）：鱼种、数量、体长、体宽、体重",
    ),
    "鱼种 Species,数量 Count,体长 Length (cm),体宽 Width (cm),体重 Weight (g)",
)
COUNTS_TABLE = _table(
    "counts_table",
    Text("Table (CSV or Excel): pool, count", "表格（CSV 或 Excel）：养殖池、数量"),
    "养殖池 Pool,数量 Count",
)
SIZES_TABLE = _table(
    "sizes_table",
    Text(
        "Table (CSV or Excel): pool, number, length, width, weight",
        "表格（CSV 或 Excel）：养殖池、编号、体长、体宽、体重",
    ),
    "养殖池 Pool,编号 No.,体长 Length (cm),体宽 Width (cm),体重 Weight (g)",
)
REPORTS_TABLE = _table(
    "reports_table",
    Text("Table (CSV or Excel): longitude, latitude", "表格（CSV 或 Excel）：经度、纬度"),
    "经度 Longitude,纬度 Latitude",
)
_LOG = Text("Sensor log (CSV or Excel): time, reading", "传感器记录（CSV 或 Excel）：时间、读数")
TEMPERATURE_TABLE = _table("temperature_table", _LOG, "时间 Time,温度 Temperature (°C)", (".log",))
NOISE_TABLE = _table("noise_table", _LOG, "时间 Time,噪声 Noise (dB)", (".log",))
VIBRATION_TABLE = _table("vibration_table", _LOG, "时间 Time,X (m/s²),Y (m/s²),Z (m/s²)", (".log",))

BLANK_ROW = {"blank_row": Text("Rows with no figures were left out.", "没有数据的行未计入。")}
SUMMARY_ROW = {"summary_row": Text("Rows of totals or means were left out.", "合计行或平均值行未计入。")}
COLUMNS_ASSUMED = {
    "columns_assumed": Text(
        "The table has no header, so its columns were read by position.", "表格没有表头，各列按位置读取。"
    )
}
