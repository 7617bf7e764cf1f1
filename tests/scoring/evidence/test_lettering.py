import base64
import io
import re
from xml.etree import ElementTree

from fontTools.ttLib import TTFont

from scoring.evidence.lettering import with_font
from scoring.evidence.picture import Picture
from scoring.measuring import Evidence
from scoring.text import Text
from tests.support.folders import ROOT

FONT = ROOT / "static" / "fonts" / "NotoSansSC-Regular.ttf"


def test_a_picture_carries_the_glyphs_of_its_own_words_and_no_others():
    picture = Picture("zh", 40)
    picture.text(0, 10, "喆<é🐟")
    picture.note("米")

    svg = with_font(Evidence("words", Text.of("Words"), lambda language: picture.svg()), FONT).draw("zh")

    style = ElementTree.fromstring(svg).find("{*}style").text
    font = TTFont(io.BytesIO(base64.b64decode(re.search(r"base64,(.*)\)", style)[1])))
    assert set(map(chr, font.getBestCmap())) == set("喆<é米")
    assert all(font["glyf"][name].numberOfContours > 0 for name in font.getBestCmap().values())
    assert font["head"].modified == TTFont(FONT, lazy=True)["head"].modified
