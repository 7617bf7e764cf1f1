"""The pictures of fish tables, sensor logs and reported positions say what was scored."""

from xml.etree import ElementTree

import pytest

from tests.support.folders import CASES
from tracks.folder.layout import open_folder
from tracks.folder.scorer import score_folder


@pytest.mark.parametrize(
    ("case", "name", "english", "chinese"),
    [
        ("fish-survey", "counts", ["Pool 3", "107", "+7%", "−5%"], ["3 号池", "标准值"]),
        ("fish-survey", "species", ["草鱼", "+4.50%"], ["体长（cm）"]),
        ("evac-search", "reports", ["1: 5.02 m", "3: missed", "Report of a decoy"], ["3 号：漏报", "干扰目标"]),
        ("evac-life-support", "temperature", ["26 to 30 °C", "Within the band"], ["26～30 °C"]),
        ("evac-life-support", "noise", ["Energy mean"], ["能量平均值"]),
        ("evac-elite", "noise", ["Peak"], ["峰值"]),
        ("evac-elite", "vibration", ["Peak", "m/s²"], ["加速度大小"]),
    ],
)
def test_pictures_carry_their_figures_in_both_languages(case, name, english, chinese):
    pictures = score_folder(open_folder(CASES / case), with_evidence=True).evidence["乙队"]
    picture = next(each for each in pictures if each.name == name)
    for language, expected in (("en", english), ("zh", chinese)):
        words = " ".join(ElementTree.fromstring(picture.draw(language)).itertext())
        assert [each for each in expected if each not in words] == []
