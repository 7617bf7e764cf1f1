"""A referee's mask in place of the classifier. The grid is 580 cells square, and the work area starts at cell 90."""

from io import BytesIO

import numpy as np
import pytest
from PIL import Image

from scoring.findings import Problem
from scoring.measures.tilled import TILLED, UNTILLED
from scoring.measures.tilled_mask import mask_from_png, mask_to_png
from scoring.measuring import Given
from tests.support.images import GREEN, Scene
from tracks.parts import figure, figure_images
from tracks.parts.figure import AFTER_IMAGE, TILLED_MASK


def with_mask(given, folder, data):
    (folder / "mask.png").write_bytes(data)
    return Given({**given.values, TILLED_MASK: folder / "mask.png"})


def png(pixels):
    file = BytesIO()
    Image.fromarray(pixels).save(file, "PNG")
    return file.getvalue()


def painted():
    """The letters T and L as they are read, and a speck of 0.25 m² that the classifier would drop."""
    tilled = np.ones((580, 580), bool)
    tilled[170:210, 130:260] = tilled[170:410, 175:215] = False
    tilled[170:410, 330:370] = tilled[370:410, 330:450] = False
    tilled[100:105, 100:105] = False
    return tilled


@pytest.mark.parametrize("photo", ["readable", "broken"])
def test_the_mask_counts_as_painted_whatever_the_photo(tmp_path, photo):
    given = with_mask(Scene(margin_m=0.2).given(tmp_path, before=False), tmp_path, mask_to_png(painted()))
    if photo == "broken":
        given[AFTER_IMAGE].write_bytes(b"no image")
    measured = figure.MEASUREMENT.take(given)

    assert [float(share) for share in measured.figures.values()] == [99.98, 100, 100, 99.9]
    assert given.warnings == []
    assert "a referee marked" in measured.evidence[-2].draw("en")
    assert TILLED_MASK.check(given).en == "1,340 m² marked as tilled"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (mask_to_png(np.ones((400, 580), bool)), "580 × 400 pixels, but the grid over the work area is 580 × 580"),
        (png(np.full((580, 580), 128, np.uint8)), "grey"),
        (png(np.zeros((580, 580, 4), np.uint8)), "transparent"),
        (mask_to_png(painted())[:80], "not a readable PNG"),
        (b"", "not a readable PNG"),
    ],
    ids=["size", "grey", "transparent", "cut short", "empty"],
)
def test_a_mask_that_cannot_be_right_is_refused(tmp_path, data, words):
    given = with_mask(Scene().given(tmp_path, before=False), tmp_path, data)

    for work in (figure.MEASUREMENT.take, TILLED_MASK.check):
        with pytest.raises(Problem, match=words) as raised:
            work(given)
        assert raised.value.field == "tilled_mask"


def test_a_mask_from_a_browser_is_read_too():
    pixels = np.dstack([255 * painted()] * 3 + [np.full((580, 580), 255)]).astype(np.uint8)

    assert (mask_from_png(png(pixels), (580, 580)) == painted()).all()


def test_the_canvas_gives_the_figures_that_the_measurement_does(tmp_path):
    given = Scene(cover=GREEN).given(tmp_path)
    canvas = figure_images.canvas(given)

    assert figure_images.measures(canvas.target, canvas.inside, canvas.tilled) == figure.MEASUREMENT.take(given).figures
    assert canvas.after[190, 200].argmax() == canvas.before[300, 300].argmax() == 1
    assert canvas.after[300, 300].argmax() == 0


def test_a_few_samples_class_the_scene_again(tmp_path):
    given = Scene().given(tmp_path, before=False)
    samples = np.zeros((580, 580), np.uint8)
    # The opposite of what the machine would say, so that only the samples can have taught it.
    samples[290:310, 250:300], samples[180:200, 150:220] = UNTILLED, TILLED
    canvas = figure_images.canvas(given, samples)

    assert (canvas.tilled != painted())[canvas.inside].mean() > 0.99
