"""The picture, chart and map that all evidence is drawn with."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely

from scoring.evidence.charts import Axis, Chart
from scoring.evidence.maps import Map
from scoring.evidence.picture import WIDTH, Picture, round_step, text_width, wrap
from scoring.evidence.styles import CROSS, DASHED, HATCH, SOLID
from scoring.text import Text


def texts(svg):
    return [text.text for text in ElementTree.fromstring(svg).findall("{*}text")]


def drawn(svg, style):
    """The points of the first path that is as wide as `style`."""
    data = ElementTree.fromstring(svg).find(f"{{*}}path[@stroke-width='{style.width}']").get("d")
    return np.array(re.findall(r"[ML](\S+) ([-\d.]+)", data), dtype=float)


def test_words_stay_text_in_the_language_asked_for():
    picture = Picture("zh", 20, Text.of('"><script>'))
    picture.text(0, 0, "</text><script>\x00&")
    picture.key(HATCH, Text("Missed", "漏检"))
    picture.key(HATCH, Text("Missed", "漏检"))

    assert texts(picture.svg()) == ["</text><script> &", "漏检"]
    assert ElementTree.fromstring(picture.svg()).get("aria-label") == '"><script>'


@pytest.mark.parametrize("words", ["a long note " * 20, "很长的说明，" * 20, "x" * 300], ids=["en", "zh", "unbroken"])
def test_wrapping_loses_nothing_and_fits(words):
    lines = list(wrap(words, 200))

    assert "".join(lines).replace(" ", "") == words.replace(" ", "")
    assert all(text_width(line) <= 200 and line[0] != "，" for line in lines)


def test_steps_are_round():
    assert [round_step(least) for least in (0.011, 1, 1.1, 3, 51)] == [0.02, 1, 2, 5, 100]


def test_a_long_curve_is_thinned_but_keeps_its_peak():
    ys = np.zeros(20_000)
    ys[12_345], ys[5] = 9, np.nan
    chart = Chart("en", Axis("x"), Axis("y"))
    chart.line(range(len(ys)), ys, SOLID)

    points = drawn(chart.svg(), SOLID)

    assert len(points) < 4 * WIDTH + 10
    share = (points[points[:, 1].argmin(), 0] - points[0, 0]) / np.ptp(points[:, 0])
    assert share == pytest.approx(12_345 / 20_000, abs=0.001)


def test_a_held_value_lasts_until_the_next():
    chart = Chart("en", Axis("x"), Axis("y"))
    chart.line([0, 1], [0, 1], SOLID, held=True)

    start, corner, end = drawn(chart.svg(), SOLID)

    assert (corner[0], corner[1]) == (end[0], start[1])


@pytest.mark.parametrize("values", [[], [0], [5, 5], [-1e12, 1e12], [np.inf]])
def test_a_chart_of_degenerate_values_still_has_ticks(values):
    chart = Chart("en", Axis("x"), Axis("y"))
    chart.markers(values, values, CROSS)

    assert len(texts(chart.svg())) >= 6


def test_a_map_is_north_up_and_true_to_its_scale_bar():
    drawing = Map("en", [shapely.box(500_000, 4_000_000, 500_100, 4_000_040)])
    drawing.line([[500_000, 4_000_000], [500_020, 4_000_020]], SOLID)
    svg = drawing.svg()

    start, end = drawn(svg, SOLID)
    half_bar = re.search(r'd="M(\S+) [\d.]+L(\S+) [^"]*" fill="#333"', svg)

    assert texts(svg) == ["20 m", "N"]
    bar = 2 * (float(half_bar[2]) - float(half_bar[1]))
    assert end - start == pytest.approx([bar, -bar], abs=0.2)


def test_a_wild_fix_is_cut_off_at_the_edge_of_the_map():
    drawing = Map("en", [shapely.box(0, 0, 100, 40)])
    drawing.line([[0, 0], [100, 40], [1e7, 0], [np.nan, 0]], DASHED)

    assert np.abs(drawn(drawing.svg(), DASHED)).max() < 2 * WIDTH
