"""The search qualifier's reported positions, typed or in a table, and which targets they hit."""

from collections.abc import Sequence
from fractions import Fraction

from scoring.compounds import ListOf, LonLat, MapOf, Position
from scoring.fields import FileSlot, Input, Measure, Need, ReferenceValue
from scoring.findings import Finding, Problem
from scoring.kinds import Count, Number, Words
from scoring.measuring import Evidence, Given, Measured, Measurement
from scoring.text import Text
from tracks.parts.tables import BLANK_ROW, COLUMNS_ASSUMED, REPORTS_TABLE, SUMMARY_ROW, WORKBOOK_WARNINGS

REACH_M = 10
_COARSE_DECIMALS = 4
_MAX_SPREAD_M = 12_000


def _read(given: Given) -> Sequence[Position]:
    from scoring.readers.point_reports import read_reports

    with given.reading(REPORTS_FILE) as path:
        return read_reports(path, given.warn, given.read_as(REPORTS_FILE), given.show)


def _check_file(given: Given) -> Text:
    return Text("{n} reports", "{n} 个上报坐标").format(n=len(_read(given)))


CASUALTIES = ReferenceValue(
    "casualties", Text("Casualties' positions", "伤员目标坐标"), ListOf(LonLat(), least=1, most=100)
)
DECOYS = ReferenceValue("decoys", Text("Decoys' positions", "干扰目标坐标"), ListOf(LonLat(), most=100))
REPORTS = Input(
    "reports",
    Text("Reported positions", "上报的伤员坐标"),
    ListOf(LonLat()),
    Need.OPTIONAL,
    hint=Text("Leave out if they are handed in as a file.", "以文件提交的无需填写。"),
    confidential=True,
)
REPORTS_FILE: FileSlot = FileSlot(
    "reports",
    Text("Table of reported positions", "上报坐标表"),
    REPORTS_TABLE,
    _check_file,
    Need.OPTIONAL,
    cues=("report", "casualt", "coord", "上报", "伤员", "坐标"),
)

ERRORS_M = Measure(
    "casualty_errors_m",
    Text("Error of the best report, by casualty", "各伤员的最小坐标误差"),
    MapOf(Words(), Number(unit="m")),
    confidential=True,
)
REPORTED = Measure("reports_made", Text("Reports", "上报坐标数"), Count(), shown_only=True)
FOUND = Measure("casualties_found", Text("Casualties found", "搜寻到的伤员数"), Count(), shown_only=True)
DECOYS_REPORTED = Measure("decoys_reported", Text("Decoys reported", "上报的干扰目标数"), Count())

WARNINGS = {
    "many_reports": Text("There are more reports than targets.", "上报的坐标数多于目标总数。"),
    "far_reports": Text(
        "The positions may be written in the wrong way. Check that they are decimal degrees, longitude first, in "
        "WGS84 and not GCJ-02.",
        "上报坐标的写法可能有误。请确认使用十进制度、经度在前，且坐标系是 WGS84 而不是 GCJ-02。",
    ),
    "coarse_reports": Text(
        "No position has more than 4 decimals. That is a grid of about 11 m, and full points need 5 m.",
        "上报坐标的小数均不超过 4 位，分辨率约为 11 米，而得满分须在 5 米以内。",
    ),
    "reports_twice": Text(
        "Reports were both typed and handed in as a file. The typed ones count.",
        "上报坐标既有录入又有文件，以录入的为准。",
    ),
    **COLUMNS_ASSUMED,
    **SUMMARY_ROW,
    **BLANK_ROW,
    **WORKBOOK_WARNINGS,
}


def check_reference(given: Given) -> None:
    from scoring.measures.reports import nearest_targets

    earlier: list[Position] = []
    for part in (CASUALTIES, DECOYS):
        for n, target in enumerate(given[part], 1):
            distance_m = nearest_targets([target], earlier)[0].distance_m if earlier else 1
            if not 0 < distance_m <= _MAX_SPREAD_M:
                same = Text("no. {n} repeats another target. Correct it.", "第 {n} 项与另一个目标重合。请改正。")
                far = Text(
                    "no. {n} lies over {km} km from the targets before it. Check them for a typing error.",
                    "第 {n} 项与之前的目标相距超过 {km} 千米。请检查是否录入有误。",
                )
                with given.blaming(part):
                    raise Problem((far if distance_m else same).format(n=n, km=_MAX_SPREAD_M // 1000))
            earlier.append(target)


def _measure(given: Given) -> Measured:
    from scoring.measures._misplaced import why_misplaced
    from scoring.measures.reports import nearest_targets

    # A form may send an empty list for reports that come as a file.
    reports = given.get(REPORTS) or (_read(given) if REPORTS_FILE in given else ())
    casualties, decoys = given[CASUALTIES], given[DECOYS]
    nearest = nearest_targets(reports, [*casualties, *decoys])
    hits = [each for each in nearest if each.distance_m <= REACH_M]
    best: dict[int, Fraction] = {hit.target: hit.distance_m for hit in sorted(hits, key=lambda hit: -hit.distance_m)}
    errors_m = {target: distance_m for target, distance_m in best.items() if target < len(casualties)}
    cause = why_misplaced(reports, [*casualties, *decoys], REACH_M)
    coarse = all((degrees * 10**_COARSE_DECIMALS).denominator == 1 for report in reports for degrees in report)
    for code, applies in {
        "many_reports": len(reports) > len(casualties) + len(decoys),
        "far_reports": cause,
        "coarse_reports": coarse and any(each.distance_m > REACH_M / 2 for each in nearest),
        "reports_twice": given.get(REPORTS) and REPORTS_FILE in given,
    }.items():
        if applies:
            given.warn(Finding(code, WARNINGS[code]))
    title = Text("Reports and targets", "上报坐标与目标")

    def draw(language: str) -> str:
        from scoring.evidence.reports import reports_map

        owners = [each.target if each.distance_m <= REACH_M else None for each in nearest]
        owned = list(zip(reports, owners, strict=True))
        return reports_map(
            language,
            title,
            casualties=casualties,
            decoys=decoys,
            reports=owned,
            errors_m=errors_m,
            reach_m=REACH_M,
            note=cause,
        )

    return Measured(
        {
            ERRORS_M: {str(target + 1): error_m for target, error_m in errors_m.items()},
            REPORTED: len(reports),
            FOUND: len(errors_m),
            DECOYS_REPORTED: len(best) - len(errors_m),
        },
        [Evidence("reports", title, draw)],
    )


_YIELDS = (REPORTED, FOUND, DECOYS_REPORTED, ERRORS_M)
MEASUREMENTS = (
    Measurement("typed_reports", 2, _measure, _YIELDS, needs=(REPORTS,), also=(REPORTS_FILE, CASUALTIES, DECOYS)),
    Measurement("reports", 2, _measure, _YIELDS, needs=(REPORTS_FILE,), also=(CASUALTIES, DECOYS), unless=(REPORTS,)),
)
