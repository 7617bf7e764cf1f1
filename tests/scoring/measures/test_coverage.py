import numpy as np
import pytest
import shapely
from scipy import ndimage

from scoring.measures import coverage
from scoring.readers import image as image_module
from scoring.readers.image import open_image
from tests.support.images import write_image


@pytest.mark.parametrize("seed", range(20))
def test_reading_in_pieces_agrees_with_labelling_the_whole_image(tmp_path, monkeypatch, seed):
    chance = np.random.default_rng(seed)
    monkeypatch.setattr(image_module, "_WINDOW_PIXELS", 600)
    monkeypatch.setattr(coverage, "_STRIP_PIXELS", int(chance.integers(1, 900)))
    # Near this share of dark pixels, patches wind far up and down before they meet the edge.
    levels = chance.choice(np.uint8([0, 8, 250, 100]), (70, 90), p=(0.05, 0.4, 0.1, 0.45))
    layout = {"tiled": True, "blockxsize": 16, "blockysize": 16} if seed % 2 else {"blockysize": 3}
    area = shapely.Polygon(np.array([(5, 5), (85, 5), (45, 35), (85, 65), (5, 65)]) + chance.uniform(-4, 4, (5, 2)))
    patches, _ = ndimage.label(np.pad(levels != 100, 1, constant_values=True))
    lost = (patches[1:-1, 1:-1] == patches[0, 0]) | (levels == 0)
    rows, columns = np.indices(levels.shape) + 0.5

    with open_image(write_image(tmp_path / "a.tif", levels[None], **layout)) as image:
        found = coverage.measure_coverage(image, lambda metres: metres, area)

    assert found.pct == pytest.approx(100 * (1 - lost[shapely.contains_xy(area, columns, rows)].mean()))
    west, south, east, north = found.bounds
    down, across = np.indices(found.missing.shape) + 0.5
    x, y = west + across * (east - west) / across.shape[1], north - down * (north - south) / len(down)
    framed = shapely.contains_xy(area, x, y)
    assert (found.missing[framed] == lost[y[framed].astype(int), x[framed].astype(int)]).all()
