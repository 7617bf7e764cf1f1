"""The keys and headings under which paths and their values are written."""

import re
from functools import lru_cache

from scoring.readers._choice import ACTUAL, INTENDED, Standing, Wording, contenders, has_word, words_of
from scoring.readers.headings import Column, find_headings, word_key
from scoring.readers.numbers import units
from scoring.text import Text

_DEGREES = units({"deg degree degrees 度 wgs84 dd m": 1})

LONGITUDE = Column(
    Text("longitude", "经度"),
    "lon|lng|long|longitude|gpslon|gpslng|gpslongitude|rtklon|jd|jingdu|经度|东经|经度坐标",
    _DEGREES,
    vague="x|e|east|easting|utmx|utme|东坐标|横坐标",
    wording=Wording(("longitudes?|lons?|lngs?|long|easting|经度",)),
    key="lon",
)
LATITUDE = Column(
    Text("latitude", "纬度"),
    "lat|latitude|gpslat|gpslatitude|rtklat|wd|weidu|纬度|北纬|纬度坐标",
    _DEGREES,
    vague="y|n|north|northing|utmy|utmn|北坐标|纵坐标",
    wording=Wording(("latitudes?|lats?|northing|纬度",)),
    key="lat",
)
NUMBER = Column(
    Text("point number", "序号"),
    "index|idx|no|seq|sequence|序号|点号",
    optional=True,
    vague="id|i|num|number|pointid|point|编号",
    key="number",
)
TIME = Column(
    Text("time", "时间"),
    "time|timestamp|datetime|时间|时间戳|时刻|日期时间|定位时间",
    optional=True,
    vague="t|ts|stamp|utc|gpstime|utctime|times|timestamps|timeus|timems|timeutc|header.stamp.sec|header.stamp.secs",
    key="time",
)
COLUMNS = (LONGITUDE, LATITUDE, NUMBER, TIME)

_POSITION = re.compile(r"pos|coord|loc|point|geometry|gps|gnss|fix|lonlat|lnglat|latlon|latlng|坐标|位置|经纬")
_PATH = re.compile(r"path|traj|track|route|waypoint|路径|轨迹|航点|路线")
_OTHER_GROUND = re.compile(
    r"bound|border|corner|fence|obstacle|polygon|outline|origin$|home|bbox|figure|^field$|area$|边界|角点|障碍|区域$|原点|图形"
)
_ELSEWHERE = (
    "home|base|origin|station|datum|bbox|center|centre|obstacle|prev|previous|last|next|lookahead|ahead|gcj|bd|start|end"
    "|begin|from|to|speed|vel|velocity|acc|accel|基站|原点|中心|障碍|预瞄|起点|终点"
)
_AIMED_AT = (
    f"{INTENDED}|wp|waypoint|dest|destination|nearest|closest|(?:cur|curr|current) (?:path|route)"
    "|航点|当前(?:路径|导航)点"
)
_LOGGED = "gps|gnss|rtk|fix|fixes|positions|poses|log|定位|记录"
_PLURALS = {"lons": "lon", "lngs": "lon", "longitudes": "lon", "lats": "lat", "latitudes": "lat"}


@lru_cache(maxsize=256)
def roles(keys: tuple[str, ...]) -> dict[Column, int]:
    """Which key stands for which column. A column that two keys name equally well is left out."""
    found = find_headings([_PLURALS.get(key.lower(), key) for key in keys], COLUMNS)
    columns = [column for column, _ in found]
    return {column: heading.index for column, heading in found if columns.count(column) == 1}


def names_a_position(key: str) -> bool:
    return bool(_POSITION.search(word_key(key)))


def names_a_path(key: str) -> bool:
    return bool(_PATH.search(word_key(key)))


def names_other_ground(key: str) -> bool:
    """Such as the field's boundary, which a plan may carry beside its path."""
    return bool(_OTHER_GROUND.search(word_key(key))) and not names_a_path(key)


def names_an_axis(key: str) -> bool:
    return any(column in roles((key,)) for column in (LONGITUDE, LATITUDE))


@lru_cache(maxsize=2)
def wording_for(*, planned: bool) -> Wording:
    """A target is what a plan holds, and what an actual path must never be taken from."""
    if planned:
        return Wording(aside=ACTUAL, other=_ELSEWHERE)
    return Wording(preferred=ACTUAL, other=f"{_ELSEWHERE}|{_AIMED_AT}")


def standing_in(wording: Wording, words: str, otherwise: Standing) -> Standing:
    """In a plan, an actual position yields to any other. So does a local `x` and `y`."""
    standing = wording.standing(words, otherwise)
    return min(standing, Standing.WEAK) if standing is Standing.ASIDE or otherwise is Standing.VAGUE else standing


def likeliest_lists(names: list[str], *, planned: bool) -> list[int]:
    """Of a file's named lists of points, by the rule for columns. A name such as `path` is the plainest."""
    wanted, unwanted = (INTENDED, ACTUAL) if planned else (ACTUAL, INTENDED)

    def standing(name: str) -> Standing:
        is_wanted, is_unwanted = (has_word(words_of(name), words) for words in (wanted, unwanted))
        if is_wanted != is_unwanted:
            return Standing.PREFERRED if is_wanted else Standing.OTHER
        is_logged = not planned and has_word(words_of(name), _LOGGED)
        return Standing.LIKELY if names_a_path(name) or is_logged else Standing.WEAK

    return contenders(dict(enumerate(map(standing, names))))
