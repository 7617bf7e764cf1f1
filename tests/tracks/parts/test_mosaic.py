"""Coverage of a 100 × 80 m area, at 0.5 m a pixel with 10 m to spare all round."""

from xml.etree import ElementTree

import numpy as np
import pytest
import rasterio
from affine import Affine
from pyproj import CRS
from rasterio.warp import calculate_default_transform, reproject

from scoring.findings import Problem
from scoring.measuring import Given
from tests.support.images import write_image
from tests.support.layers import PLOT, Plot
from tracks.parts.layers import TARGET_AREA
from tracks.parts.mosaic import COVERAGE, COVERAGE_PCT, ORTHOMOSAIC

WEST_STRIP = np.s_[..., :, :40]  # 10 % of the area, and it reaches the image's edge
INNER = np.s_[..., 60:100, 100:140]  # 5 %
ALPHA = {"photometric": "rgb", "alpha": "yes"}


def placement(plot=PLOT):
    corner, across, down = plot.coordinates([(-10, 90), (-9.5, 90), (-10, 89.5)])
    return Affine(*np.column_stack([across - corner, down - corner, corner]).ravel())


def ground(*patches, bands=3):
    pixels = np.random.default_rng(0).integers(90, 120, (bands, 200, 240), np.uint8)
    for where, level in patches:
        pixels[where] = level
    return pixels


def shown(*gaps):
    mask = np.full((200, 240), 255, np.uint8)
    for gap in gaps:
        mask[gap] = 0
    return mask


def mosaic(folder, pixels, name="m.tif", **options):
    return write_image(folder / name, pixels, placement(), PLOT.epsg, **options)


def given(path, plot=PLOT):
    return Given({TARGET_AREA: plot.corners(), ORTHOMOSAIC: path})


def pct(path, plot=PLOT):
    return float(COVERAGE.take(given(path, plot)).figures[COVERAGE_PCT])


def world_file(transform):
    x, y = transform @ (0.5, 0.5)
    return "".join(f"{number!r}\r\n" for number in (transform.a, transform.d, transform.b, transform.e, x, y))


@pytest.mark.parametrize(
    ("where", "level", "plain", "marked"),
    [
        (WEST_STRIP, 0, 90, 90),
        (WEST_STRIP, 12, 90, 90),
        (WEST_STRIP, 13, 100, 100),
        (WEST_STRIP, 255, 90, 90),
        (WEST_STRIP, 243, 90, 90),
        (WEST_STRIP, 242, 100, 100),
        (np.s_[:2, :, :40], 0, 100, 100),
        (INNER, 0, 95, 100),
        (INNER, 255, 95, 100),
        (INNER, 1, 100, 100),
        (INNER, 254, 100, 100),
    ],
)
def test_collars_and_inner_patches(tmp_path, where, level, plain, marked):
    pixels = ground((where, level))

    assert pct(mosaic(tmp_path, pixels)) == plain
    assert pct(mosaic(tmp_path, np.vstack([pixels, shown()[None]]), **ALPHA)) == marked
    assert pct(mosaic(tmp_path, pixels, mask=shown())) == marked
    assert pct(mosaic(tmp_path, pixels, nodata=77)) == marked


@pytest.mark.parametrize("marked_by", ["alpha", "grey alpha", "mask", "m.tif.msk", "M.MSK", "nodata", "aux", "nan"])
def test_every_way_to_mark_a_gap(tmp_path, marked_by):
    mask, blanked = shown(WEST_STRIP, INNER), ground((WEST_STRIP, 77), (INNER, 77))
    pixels, options = {
        "alpha": (np.vstack([ground(), mask[None]]), ALPHA),
        "grey alpha": (np.vstack([ground(bands=1), mask[None]]), {"alpha": "yes"}),
        "mask": (ground(), {"mask": mask, "compress": "jpeg", "photometric": "ycbcr"}),
        "nodata": (blanked, {"nodata": 77}),
        "aux": (blanked, {}),
        "nan": (np.where(mask, ground() / 255, np.nan).astype(np.float32), {}),
    }.get(marked_by, (ground(), {}))
    path = mosaic(tmp_path, pixels, **options)
    if marked_by.lower().endswith(".msk"):
        write_image(tmp_path / marked_by, mask[None])
    if marked_by == "aux":
        band = "<PAMRasterBand band='1'><NoDataValue>7.7E+01</NoDataValue></PAMRasterBand>"
        (tmp_path / "m.tif.aux.xml").write_text(f"<PAMDataset>{band}</PAMDataset>")

    assert pct(path) == 85


def test_nodata_in_one_band_and_faint_alpha_are_real_pixels(tmp_path):
    assert pct(mosaic(tmp_path, ground((np.s_[0], 0)), nodata=0)) == 100
    assert pct(mosaic(tmp_path, ground((np.s_[3], 1), bands=4), **ALPHA)) == 100


def test_a_collar_runs_on_behind_a_transparent_margin(tmp_path):
    pixels = np.vstack([ground((np.s_[..., 10:190, 10:40], 5)), shown(np.s_[:, :10])[None]])

    assert pct(mosaic(tmp_path, pixels, **ALPHA)) == 90


@pytest.mark.parametrize(
    "options",
    [
        {"blockysize": 1},
        {"tiled": True, "blockxsize": 16, "blockysize": 16, "compress": "lzw", "predictor": 2},
        {"bigtiff": "yes", "endianness": "big", "compress": "deflate"},
        {"interleave": "band", "compress": "packbits"},
        {"compress": "zstd"},
        {"driver": "COG", "blocksize": 128},
    ],
)
def test_every_layout(tmp_path, options):
    assert pct(mosaic(tmp_path, ground((WEST_STRIP, 4), (INNER, 0)), **options)) == 85


@pytest.mark.parametrize("level", [0, 255])
@pytest.mark.parametrize("tiled", [True, False])
def test_a_collar_that_jpeg_has_smeared(tmp_path, level, tiled):
    pixels = ground((np.s_[..., :43], level))
    path = mosaic(tmp_path, pixels, compress="jpeg", photometric="ycbcr", tiled=tiled)

    assert pct(path) == pytest.approx(88.5, abs=0.5)


@pytest.mark.parametrize("white", [255, 4095, 65_535])
@pytest.mark.parametrize("level", [6, 255])
def test_sixteen_bits_however_many_are_used(tmp_path, white, level):
    pixels = (ground((WEST_STRIP, level), (INNER, 6)) * (white / 255)).round().astype(np.uint16)

    assert pct(mosaic(tmp_path, pixels)) == 90


def dark_crop(dtype, level, bands=3):
    tint = np.array([0.6, 1, 0.5])[:bands, None, None] if bands > 1 else 1
    return (np.random.default_rng(0).uniform(0.7, 1.3, (bands, 200, 240)) * tint * level).astype(dtype)


@pytest.mark.parametrize("glint", [np.s_[..., 120:123, 60:63], np.s_[..., 110:170, 60:200]], ids=["spot", "roof"])
@pytest.mark.parametrize(
    ("dtype", "level", "bright", "bands"),
    [
        ("uint16", 1500, 40_000, 3),
        ("uint16", 1500, 40_000, 1),
        ("uint16", 150, 4000, 3),
        ("uint16", 3600, 65_000, 3),
        ("int16", 500, 20_000, 3),
        ("float32", 0.06, 2.5, 3),
        ("float32", 0.02, 0.9, 3),
        ("float64", 80, 1e6, 3),
    ],
)
def test_a_glint_sets_no_scale_and_is_no_hole(tmp_path, dtype, level, bright, bands, glint):
    pixels = dark_crop(dtype, level, bands)
    pixels[WEST_STRIP], pixels[glint] = 0, bright

    assert pct(mosaic(tmp_path, pixels)) == 90


@pytest.mark.parametrize("declared", [True, False])
@pytest.mark.parametrize(
    ("dtype", "level", "nodata"),
    [
        *(("uint16", 1500, nodata) for nodata in (0, 4095, 9999, 32_767, 50_000, 65_535)),
        *(("int16", 500, nodata) for nodata in (-32_768, -9999, 32_767)),
        ("uint32", 1500, 2**32 - 1),
        *(("float32", 0.03, nodata) for nodata in (-10_000, -3.4e38, 3.4e38, 255, 65_535, np.nan, np.inf, -np.inf)),
    ],
)
def test_a_nodata_value_sets_no_scale_and_is_lost_ground(tmp_path, dtype, level, nodata, declared):
    pixels = dark_crop(dtype, level)
    pixels[..., :160], pixels[..., 60:100, 170:210] = nodata, nodata

    assert pct(mosaic(tmp_path, pixels, nodata=nodata if declared else None)) == 25


def test_bright_soil_at_the_edge_of_a_dark_crop_is_no_white_collar(tmp_path):
    pixels = dark_crop("uint16", 600)
    pixels[WEST_STRIP] = np.random.default_rng(1).integers(20_000, 30_000, (3, 200, 40))

    assert pct(mosaic(tmp_path, pixels)) == 100


def test_a_wide_noisy_collar_is_not_taken_for_a_dark_crop(tmp_path):
    pixels = dark_crop("uint16", 30_000)
    pixels[..., :200] = np.random.default_rng(1).integers(0, 2000, (3, 200, 200))

    assert pct(mosaic(tmp_path, pixels)) == 10


@pytest.mark.parametrize(("colour", "codes"), [((5, 11, 4), ["dark_mosaic"]), ((8, 8, 8), [])])
def test_a_tinted_collar_may_be_ground_and_is_warned_of(tmp_path, colour, codes):
    COVERAGE.take(seen := given(mosaic(tmp_path, ground((WEST_STRIP, np.reshape(colour, (3, 1, 1)))))))

    assert [warning.code for warning in seen.warnings] == codes


def test_the_desk_is_shown_the_frame_of_a_mosaic(tmp_path):
    ORTHOMOSAIC.check(seen := given(mosaic(tmp_path, dark_crop("uint16", 1500))))
    facts = {label.en: value.en for label, value in seen.readings[-1].facts}

    assert facts["Bands"] == "3, 16 bits"
    assert facts["Coordinate system"] == "WGS 84 / UTM zone 50N"
    assert facts["On the ground"] == "120.0 × 100.0 m, 50.0 cm a pixel"
    assert seen.readings[-1].sketch.lines == [[[0, 100], [120, 100], [120, 0], [0, 0], [0, 100]]]


def test_a_palette_is_judged_by_its_colours(tmp_path):
    palette = {0: (90, 120, 60, 255), 100: (0, 0, 0, 255)}
    pixels = ground((np.s_[:], 0), (WEST_STRIP, 100), bands=1)

    assert pct(mosaic(tmp_path, pixels, palette=palette, photometric="palette")) == 90


def test_ground_outside_the_image_is_lost(tmp_path):
    assert pct(mosaic(tmp_path, ground()[:, :100, :170])) == 37.5


@pytest.mark.parametrize("plot", [Plot(degrees=37), Plot(87.6, 43.8, 200), Plot(-58.4, -34.6, 90)])
def test_moving_or_turning_the_site_changes_nothing(tmp_path, plot):
    pixels = ground((WEST_STRIP, 4), (INNER, 0))[..., :200]

    assert pct(write_image(tmp_path / "m.tif", pixels, placement(plot), plot.epsg), plot) == 75


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("crs", [4326, 4490, 3857, 4527, 4548, 32649])
def test_any_coordinate_system(tmp_path, crs):
    with rasterio.open(mosaic(tmp_path, ground((INNER, 0)))) as source:
        transform, width, height = calculate_default_transform(source.crs, crs, 1200, 1000, *source.bounds)
        pixels = np.zeros((3, height, width), np.uint8)
        reproject(rasterio.band(source, (1, 2, 3)), pixels, dst_transform=transform, dst_crs=crs)

    assert pct(write_image(tmp_path / "other.tif", pixels, transform, crs)) == pytest.approx(95, abs=0.03)


@pytest.mark.parametrize(
    ("beside", "codes"),
    [
        ({"m.tfw": world_file(placement())}, ["crs_assumed"]),
        ({"M.TFW": world_file(placement()).replace(".", ","), "m.prj": CRS(32650).to_wkt("WKT1_ESRI")}, []),
        (
            {
                "m.tif.aux.xml": f"<PAMDataset><SRS>{CRS(32650).to_wkt()}</SRS><GeoTransform>"
                f"{', '.join(map(repr, placement().to_gdal()))}</GeoTransform></PAMDataset>"
            },
            [],
        ),
    ],
)
def test_a_georeference_beside_the_image(tmp_path, beside, codes):
    asked = given(write_image(tmp_path / "m.tif", ground((WEST_STRIP, 0))[..., :200]))
    for name, text in beside.items():
        (tmp_path / name).write_text(text, "utf-8-sig", newline="")

    assert COVERAGE.take(asked).figures[COVERAGE_PCT] == 80
    assert [warning.code for warning in asked.warnings] == codes


@pytest.mark.parametrize(
    ("transform", "crs", "words"),
    [
        (None, None, "no usable georeference"),
        (Affine.translation(900, 0) @ placement(), 32650, "wholly off the site, 790 m"),
        (placement(), 4326, "cannot be projected"),
    ],
)
def test_the_desk_refuses_a_mosaic_that_is_not_on_the_site(tmp_path, transform, crs, words):
    with pytest.raises(Problem, match=words) as raised:
        ORTHOMOSAIC.check(given(write_image(tmp_path / "m.tif", ground(), transform, crs)))
    assert raised.value.field == "orthomosaic"


def test_the_desk_hears_the_size(tmp_path):
    assert ORTHOMOSAIC.check(given(mosaic(tmp_path, ground()))).zh == "240 × 200 像素"


def test_the_picture_gives_the_loss(tmp_path):
    (picture,) = COVERAGE.take(given(mosaic(tmp_path, ground((WEST_STRIP, 0))))).evidence

    assert "Lost: 10.00 %, 1.20 mu" in ElementTree.fromstring(picture.draw("en")).itertext()
    assert "丢失 10.00%，1.20 亩" in ElementTree.fromstring(picture.draw("zh")).itertext()
