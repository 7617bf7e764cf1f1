"""Draws the cage rack of a poultry run. The picture shows the secret layout."""

from dataclasses import replace
from functools import partial

from scoring.evidence.picture import LINE_HEIGHT, MARGIN, WIDTH, Picture
from scoring.evidence.styles import BLACK, BLANK, CIRCLE, CROSS, GREY, TRIANGLE, WHITE, Marker
from scoring.measuring import Evidence
from scoring.run import Run
from scoring.text import Text
from tracks.parts.cages import POSITIONS, TIERS, Search, barren_hens, cage_name, dead_hens

_TITLE = Text("The cage rack", "笼位识别结果")
_ACROSS = 20
_LEFT = 54
_CAGE_WIDTH, _CAGE_HEIGHT = (WIDTH - _LEFT - MARGIN) / _ACROSS, 36
_BLOCK_HEIGHT = LINE_HEIGHT + len(TIERS) * _CAGE_HEIGHT + MARGIN
_SIGN_GAP = 11.5

_DEAD_FOUND, _DEAD_MISSED = TRIANGLE, replace(TRIANGLE, fill=WHITE, width=1.2)
_BARREN_FOUND, _BARREN_MISSED = replace(CIRCLE, fill=BLACK), replace(CIRCLE, fill=WHITE)
_LOST = replace(BLANK, fill=GREY.fill)


def cage_rack(run: Run) -> list[Evidence]:
    return [Evidence("cages", _TITLE, partial(_draw, dead_hens(run), barren_hens(run)))]


def _draw(dead: Search, barren: Search, language: str) -> str:
    picture = Picture(language, len(POSITIONS) // _ACROSS * _BLOCK_HEIGHT, _TITLE)
    for position in POSITIONS:
        block, column = divmod(position - 1, _ACROSS)
        x, top = _LEFT + column * _CAGE_WIDTH, block * _BLOCK_HEIGHT + LINE_HEIGHT
        picture.text(x + _CAGE_WIDTH / 2, top - LINE_HEIGHT / 2, f"{position:02d}", "middle")
        for tier in TIERS:
            cage, y = cage_name(tier, position), top + (tier - 1) * _CAGE_HEIGHT
            if column == 0:
                picture.text(x - 4, y + _CAGE_HEIGHT / 2, Text("Tier {n}", "第 {n} 层").format(n=tier), "end")
            picture.box(x, y, _CAGE_WIDTH, _CAGE_HEIGHT, _LOST if dead.missed(cage) or barren.missed(cage) else BLANK)
            signs = _signs(dead, barren, cage)
            for index, sign in enumerate(signs):
                down = _CAGE_HEIGHT / 2 + (index - (len(signs) - 1) / 2) * _SIGN_GAP
                picture.markers([(x + _CAGE_WIDTH / 2, y + down)], sign)
    picture.key(_DEAD_FOUND, Text("Dead hen found", "死鸡：已标记"))
    picture.key(_DEAD_MISSED, Text("Dead hen missed", "死鸡：漏检"))
    picture.key(CROSS, Text("False mark", "误标"))
    picture.key(_BARREN_FOUND, Text("Non-laying hen found", "绝产鸡：已标记"))
    picture.key(_BARREN_MISSED, Text("Non-laying hen missed", "绝产鸡：漏检"))
    picture.key(_LOST, Text("Cage where points were lost", "失分笼位"))
    return picture.svg()


def _signs(dead: Search, barren: Search, cage: str) -> list[Marker]:
    return [
        *[_DEAD_FOUND] * dead.found(cage),
        *[_DEAD_MISSED] * dead.missed(cage),
        *[_BARREN_FOUND] * barren.found(cage),
        *[_BARREN_MISSED] * barren.missed(cage),
        *([CROSS] if dead.false(cage) or barren.false(cage) else []),
    ]
