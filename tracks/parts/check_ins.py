"""What the published rules of each track ask for at check-in."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from scoring.check_in import CheckIn, Entrant, Question
from scoring.compounds import MapOf
from scoring.findings import Finding
from scoring.kinds import Count, Flag, Number, Words
from scoring.readers.headings import word_key
from scoring.text import Text

_METRES = Number(above=0, most=20, unit="m")


def _confirmed(name: str, label: Text) -> Question[bool]:
    return Question(name, label, Flag(), meets=bool)


_TILLER = Text("Width of the rotary tiller", "旋耕机具幅宽")
TILLAGE_DRAFT = CheckIn(
    [
        Question(
            "tiller_width_m",
            _TILLER,
            _METRES,
            Text("Every team uses a tiller of 1.80 m.", "统一挂载幅宽 1.80 米的旋耕机具。"),
            lambda width: width == Fraction("1.8"),
        )
    ]
)
TILLAGE_PATTERN = CheckIn(
    [
        Question("tiller_width_m", _TILLER, _METRES, Text("Any width; 1.80 m is advised.", "幅宽不限，建议 1.80 米。")),
        _confirmed("monitor_fitted", Text("The organiser's receiver is fitted", "已安装主办方的卫星定位监测设备")),
    ]
)
UAV_SURVEY = CheckIn(
    [
        Question(
            "registered",
            Text("The proof of the drone's real-name registration was shown", "已提交无人机实名登记证明"),
            Flag(),
            Text("A drone that is not registered may not compete.", "未登记者不得参赛。"),
            bool,
        ),
        Question("registration", Text("Registration number", "实名登记号"), Words(60), optional=True),
        _confirmed("corners_given", Text("The team has been given the 4 corners", "已领取 4 个经纬度边界点")),
    ]
)
LASER_WEEDING = CheckIn(
    [
        Question(
            "wheel_gap_m",
            Text("Distance between the wheels' inner sides", "轮距内侧宽度"),
            _METRES,
            Text("The lane's width W is twice this.", "作业区宽度 W 为该值的 2 倍。"),
        ),
        _confirmed("emergency_stop", Text("A physical stop cuts drive and lasers", "物理急停可切断动力及激光模块")),
        _confirmed("laser_safe", Text("The laser's power meets the safety standard", "激光功率符合国家安全规范")),
    ]
)
TOMATO_PICKING = CheckIn(
    [
        _confirmed("one_arm", Text("The robot picks with a single arm", "采用单臂采摘形式")),
        _confirmed("autonomous", Text("It drives, detects and picks by itself", "具备自主导航、识别与采摘能力")),
    ]
)
POULTRY_INSPECTION = CheckIn(
    [
        Question(
            "width_m",
            Text("Greatest width of the robot", "机身最大宽度"),
            _METRES,
            Text("At most 0.85 m.", "不得超过 0.85 米。"),
            lambda width: width <= Fraction("0.85"),
        ),
        Question(
            "height_m",
            Text("Height of the robot", "整机高度"),
            _METRES,
            Text("At most 2.8 m.", "不得超过 2.8 米。"),
            lambda height: height <= Fraction("2.8"),
        ),
        _confirmed("endurance", Text("It runs for 15 minutes or more", "续航不少于 15 分钟")),
        _confirmed("recorder", Text("It records its path and findings", "配备作业数据记录模块")),
    ]
)
FISH_SURVEY = CheckIn(
    [
        _confirmed("one_system", Text("The device is one complete system", "设备为独立完整的一台（套）系统")),
        _confirmed("harmless", Text("It harms neither the water nor the fish", "不影响水质及鱼类健康")),
    ]
)

_AGES = {"junior": range(10, 14), "youth": range(14, 18), "adult": range(18, 121)}
_PILOTS = Question(
    "pilots",
    Text("Pilots and their ages", "运动员及其周岁年龄"),
    MapOf(Words(), Count(1, 120), most=50),
    Text("5 pilots fly, and up to 2 more are substitutes.", "上场运动员 5 人，替补至多 2 人。"),
    lambda pilots: 5 <= len(pilots) <= 7,
    per_member=True,
)


def _check_pilots(entrant: Entrant, rivals: Sequence[Entrant]) -> Iterator[Finding]:
    ages, members = _AGES.get(entrant.division or ""), {word_key(member) for member in entrant.members}
    if ages is None:
        yield Finding("no_division", Text("The team is in none of the three divisions.", "该队不属于三个组别之一。"))
    for name, age in (entrant.get(_PILOTS) or {}).items():
        if ages is not None and age not in ages:
            message = Text("{name} is {age}, outside the team's division.", "{name} {age} 周岁，不符合该队的组别。")
            yield Finding("wrong_age", message.format(name=name, age=age), _PILOTS.name)
        if members and word_key(name) not in members:
            message = Text("{name} is not among the team's members.", "{name} 不在该队的报名名单中。")
            yield Finding("not_a_member", message.format(name=name), _PILOTS.name)


DRONE_FORMATION = CheckIn(
    [
        _PILOTS,
        Question("leader", Text("Team leader", "领队"), Words(), optional=True),
        Question("coach", Text("Coach", "教练员"), Words(), optional=True),
        Question(
            "drones",
            Text("Quadcopters, spares included", "四旋翼无人机数量（含备用机）"),
            Count(most=100),
            Text("5 fly, and up to 2 more are spares.", "参赛 5 架，备用机至多 2 架。"),
            lambda drones: 5 <= drones <= 7,
        ),
        _confirmed("certified", Text("The drones are certified and passed their test", "器材已通过认证和检查测试")),
        _confirmed("lead_marked", Text("The lead drone is clearly marked", "长机与僚机有明显的标识区别")),
        Question("bonus_declared", Text("The team declares the bonus task", "该队申报自选加分任务"), Flag()),
    ],
    _check_pilots,
)

_PLATFORM = Question("platform", Text("Model of the platform", "无人平台型号"), Words())
_ADAPTED = Question(
    "adapted",
    Text("It is an adaptation or a functional improvement of that model", "属于该型号的适应性或功能性改进"),
    Flag(),
    Text("Otherwise no two teams may use the same model.", "除此之外，各队不得使用同一型号的平台。"),
)


def _check_sharing(entrant: Entrant, rivals: Sequence[Entrant]) -> Iterator[Finding]:
    if not entrant.members:
        message = Text("The team has no members listed, so none can be checked.", "该队未登记队员，无法核对是否共用。")
        yield Finding("no_members", message)
    for rival in rivals:
        theirs = {word_key(member) for member in rival.members}
        for member in (member for member in entrant.members if word_key(member) in theirs):
            message = Text("{name} is also a member of {rival}.", "{name} 同时是{rival}的队员。")
            yield Finding("shared_member", message.format(name=member, rival=rival.team))
        stock = [word_key(each[_PLATFORM]) for each in (entrant, rival) if _PLATFORM in each and not each.get(_ADAPTED)]
        if len(stock) == 2 and stock[0] == stock[1]:
            message = Text("{rival} uses the same model of platform.", "{rival}使用同一型号的无人平台。")
            yield Finding("shared_platform", message.format(rival=rival.team), _PLATFORM.name)


def evacuation(*, operators: int) -> CheckIn:
    on_field = Question(
        "operators",
        Text("Operators on the field", "上场操作人员人数"),
        Count(1, 100),
        Text("At most {n}.", "不得超过 {n} 人。").format(n=operators),
        lambda count: count <= operators,
    )
    vertical = _confirmed(
        "vertical", Text("One drone, which takes off and lands vertically", "无人机 1 架，可垂直起降")
    )
    return CheckIn([_PLATFORM, _ADAPTED, vertical, on_field], _check_sharing, circle="evacuation")
