"""The figure of the pattern edition: its reference, images, inputs and measures. `figure_images` does the work."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from scoring.compounds import ListOf, Record
from scoring.fields import CornersOf, FileForm, FileSlot, FixedRuling, Input, Measure, Need, ReferenceFile
from scoring.findings import Finding
from scoring.kinds import Number
from scoring.measuring import Given, Measured, Measurement
from scoring.run import Run
from scoring.text import Text
from tracks.parts import tillage
from tracks.parts.images import PHOTO
from tracks.parts.layers import LAYER


def check_reference(given: Given) -> None:
    from tracks.parts import figure_images

    tillage.check_ground(given)
    figure_images.read_target(given)


def _check_image(given: Given) -> Text:
    from tracks.parts import figure_images

    return figure_images.describe(given, AFTER_IMAGE if AFTER_IMAGE in given else BEFORE_IMAGE)


def _check_mask(given: Given) -> Text:
    from tracks.parts import figure_images

    return figure_images.describe_mask(given)


def _take(given: Given) -> Measured:
    from tracks.parts import figure_images

    return figure_images.take_figure(given)


def _share(name: str, label: Text) -> Measure[Fraction]:
    return Measure(name, label, Number(most=100, unit="%"))


FIGURE = ReferenceFile("figure", Text("Target figure", "标准作业效果矢量图"), LAYER)

BEFORE_IMAGE = FileSlot(
    "before_image",
    Text("Image before the run", "作业前图像"),
    PHOTO,
    _check_image,
    Need.OPTIONAL,
    cues=("作业前", "耕前", "赛前", "before"),
    from_organiser=True,
)
AFTER_IMAGE = FileSlot(
    "after_image",
    Text("Image after the run", "作业后图像"),
    PHOTO,
    _check_image,
    Need.OPTIONAL,
    cues=("作业后", "耕后", "赛后", "after"),
    from_organiser=True,
)
TILLED_MASK = FileSlot(
    "tilled_mask",
    Text("Referee's mask of the tilled ground", "裁判标注的已耕区域"),
    FileForm("mask", Text("Black and white PNG", "黑白 PNG 图像"), (".png",)),
    _check_mask,
    Need.OPTIONAL,
    from_organiser=True,
    by_referee=True,
)
IMAGE_CORNERS = Input(
    "image_corners",
    Text("Corners of the work area in the photo", "作业区域边界点在照片中的位置"),
    ListOf(ListOf(Number(-200_000, 200_000, unit="px"), length=2, labels=(Text.of("x"), Text.of("y"))), least=3),
    Need.OPTIONAL,
    hint=Text(
        "Only for a photo with no georeference: the pixel of each corner, in the corners' order, from the top left.",
        "仅用于没有地理参考的照片：按边界点的顺序填写各点的像素坐标，原点在左上角。",
    ),
    corners_of=CornersOf(AFTER_IMAGE, tillage.WORK_AREA),
)
PATTERN = Input(
    "pattern",
    Text("Figure scores from an outside evaluator", "外部图案评估系统的得分"),
    Record(
        {
            "sim": (Text("Similarity", "字符相似度"), Number(most=30)),
            "pos": (Text("Proportion and position", "字符比例与位置"), Number(most=30)),
            "mat": (Text("Pixel match", "像素匹配程度"), Number(most=40)),
        }
    ),
    Need.OPTIONAL,
    hint=Text("If entered, these count and the images are not measured.", "填写后以此为准，不再测量图像。"),
)

TILLED = _share("tilled_pct", Text("Background tilled, t", "背景已耕比例 t"))
SHAPE_IOU = _share("shape_iou_pct", Text("Mean IoU of the characters' shapes", "字符形状的平均交并比"))
BOX_IOU = _share("box_iou_pct", Text("Mean IoU of the characters' bounding boxes", "字符外接矩形的平均交并比"))
MATCH_IOU = _share("match_iou_pct", Text("IoU of untilled ground and the figure", "未耕区域与目标图形的交并比"))

MEASUREMENT = Measurement(
    "figure",
    version=2,
    take=_take,
    yields=(TILLED, SHAPE_IOU, BOX_IOU, MATCH_IOU),
    needs=(AFTER_IMAGE,),
    also=(BEFORE_IMAGE, TILLED_MASK, IMAGE_CORNERS, FIGURE, *tillage.REFERENCE),
    unless=(PATTERN,),
    heavy=True,
)


def check(run: Run) -> Iterator[Finding]:
    if AFTER_IMAGE not in run and PATTERN not in run:
        message = Text(
            "The image after the run is missing. Hand it in, or enter an outside evaluator's figure scores.",
            "缺少作业后图像。请提交该图像，或录入外部图案评估系统的得分。",
        )
        yield Finding("missing", message, AFTER_IMAGE.name)


RULINGS = (
    FixedRuling(
        Text("The method of the figure score", "图案得分的计算方法"),
        Text(
            "The rules name three parts but no method, so this method is FieldJudge's own. It has been tried on "
            "synthetic images and on composites of real aerial textures, but not on photos of a contest. A referee's "
            "mask of the tilled ground replaces the machine's, and an outside evaluator's scores replace both.",
            "规则只列出三个分项而未规定算法，本方法由 FieldJudge 自行制定，已用合成图像和真实航拍纹理的拼合图像验证，"
            "尚未用比赛实拍照片验证。如有裁判标注的已耕区域，则以标注为准；如录入外部图案评估系统的得分，则以录入值为准。",
        ),
    ),
    FixedRuling(
        Text("Tilled ground", "已耕区域的判定"),
        Text(
            "Each cell of a 0.1 m grid is classed by how soil and cover look in that photo. Examples of cover are "
            "ground unchanged since before the run, characters that stand out, and the ground around the work area; "
            "the target draws no border. Patches under 1 m² are dropped, marks under 0.7 m wide are taken for wheel "
            "marks, and ground under a machine follows the ground beside it. A referee's mask counts as painted.",
            "在 0.1 米网格上，按该照片中土壤与地表覆盖物的外观逐格判定。覆盖物的样本取自作业前后未变化的地面、"
            "轮廓清晰的字符和作业区域周边的地面；边界不依据目标图形划定。小于 1 平方米的斑块不计，"
            "宽度不足 0.7 米的痕迹视为车辙，被农机遮挡的地面按相邻地面判定。裁判的标注按原样计分。",
        ),
    ),
    FixedRuling(
        Text("The factor t", "系数 t"),
        Text(
            "Each part is multiplied by t, the tilled share of the target's background. The figure stands in relief, "
            "so without t an untouched field would earn points.",
            "各分项均乘以 t，即目标图形背景中已耕部分的比例。图形为“阳刻”，若不乘 t，完全未作业的地块也会得分。",
        ),
    ),
    FixedRuling(
        Text("Which ground belongs to a character", "字符的归属"),
        Text(
            "For Psim and Ppos, untilled strips under 1 m wide are removed, so that a missed strip does not stretch a "
            "character. What remains belongs to the nearest character within 5 m; a character with nothing counts 0.",
            "计算 Psim 和 Ppos 时，先去除宽度不足 1 米的未耕条带，以免漏耕条带把字符拉长。"
            "其余未耕区域归入 5 米以内最近的字符；没有对应区域的字符计 0。",
        ),
    ),
)

WARNINGS = {
    "figure_doubtful": Text(
        "The figure score may be some points off, because the photo can be read in more than one way. A referee should "
        "check the tilled ground against the photo, and correct it where it is wrong.",
        "照片有多种可能的判读，图案得分可能有数分的偏差。请裁判对照照片核对已耕区域，有误之处予以修正。",
    ),
    "corners_doubtful": Text(
        "The figure would match far better if the photo were turned, so its corners may start at the wrong one.",
        "照片旋转后与目标图形明显更吻合，角点的起始位置可能有误。",
    ),
}
