import numpy as np
import pytest
import shapely
from pyproj import CRS

from scoring.findings import Problem
from scoring.readers.crs import parse_crs, place
from tests.support.layers import PLOT, Plot

POINTS = shapely.points([(10, 10), (90, 70)])
# Tiananmen is at 116.39123, 39.90733 in WGS84, and at 116.39747, 39.90873 in GCJ-02.
BEIJING, GCJ02_SHIFT = Plot(116.39123, 39.90733), (0.00624, 0.00140)


def placed(shapes, crs, site=PLOT.site, **options):
    found = []
    metres, _ = place(shapes, crs and CRS(crs), site, "a.shp", found.append, **options)
    return shapely.get_coordinates(metres), [warning.code for warning in found]


def assert_true_place(metres, plot=PLOT):
    np.testing.assert_allclose(metres, shapely.get_coordinates(plot.placed(POINTS)), atol=0.001, rtol=0)


@pytest.mark.parametrize("code", [4326, 4490, 32650, 32649, 3857, 4527, 4548, 4547, 4498, 4509])
@pytest.mark.parametrize("dialect", ["WKT1_ESRI", "WKT1_GDAL", "WKT2_2019"])
def test_a_declared_system_is_followed(code, dialect):
    metres, codes = placed(PLOT.placed(POINTS, code), parse_crs(CRS(code).to_wkt(dialect)))

    assert_true_place(metres)
    assert codes == []


@pytest.mark.parametrize(
    "text",
    [
        "epsg:32650",
        "urn:ogc:def:crs:EPSG::32650",
        "http://www.opengis.net/def/crs/EPSG/0/32650",
        "+proj=utm +zone=50 +datum=WGS84",
        CRS("EPSG:32650+5773").to_wkt("WKT1_GDAL"),
    ],
)
def test_other_notations(text):
    assert_true_place(placed(PLOT.placed(POINTS), parse_crs(text))[0])


@pytest.mark.parametrize(
    "text",
    ["", "rubbish", "EPSG:99999", 'LOCAL_CS["x",UNIT["m",1]]']
    + [f"+proj=longlat +ellps=GRS80 +nadgrids={grids}" for grids in ("a.gsb", "@null,a.gsb", "@null.gsb")],
)
def test_an_unusable_definition_is_none(text):
    assert parse_crs(text) is None


@pytest.mark.parametrize(
    ("plot", "code"),
    [(PLOT, code) for code in (4326, 32650, 4527, 4548, 4498)]
    + [(Plot(114.3, 30.5), code) for code in (4526, 4547, 4498, 4509)]
    + [(Plot(-58.4, -34.6), 32721)],
)
def test_without_a_system_the_one_that_fits_is_taken(plot, code):
    metres, codes = placed(plot.placed(POINTS, code), None, plot.site)

    assert_true_place(metres, plot)
    assert codes == ["crs_assumed"]


def test_near_the_equator_utm_and_gauss_krueger_cannot_be_told_apart():
    plot = Plot(117.1, 0.5)
    with pytest.raises(Problem, match=r"more than one fits: WGS84 UTM 50N, CGCS2000"):
        placed(plot.placed(POINTS), None, plot.site)


@pytest.mark.parametrize(("code", "declared"), [(4326, 4326), (4326, None), (4548, 4548), (4527, None)])
def test_swapped_axes_are_put_right(code, declared):
    swapped = shapely.transform(PLOT.placed(POINTS, code), lambda points: points[:, ::-1])
    metres, codes = placed(swapped, declared)

    assert_true_place(metres)
    assert "axes_swapped" in codes
    with pytest.raises(Problem):
        placed(swapped, declared, may_swap=False)


@pytest.mark.parametrize(
    ("code", "declared", "words"),
    [
        (32650, 4326, "cannot be projected.*would fit WGS84 UTM 50N"),
        (4527, 4548, "cannot be projected.*would fit.*zone 39"),
        (4548, 32650, r"wholly off the site, 1,6\d\d m away.*would fit.*meridian 117"),
        (3857, None, "neither WGS84, UTM nor Gauss-Krüger"),
    ],
)
def test_a_wrong_system_is_refused_with_the_one_that_would_fit(code, declared, words):
    with pytest.raises(Problem, match=words):
        placed(PLOT.placed(POINTS, code), declared)


def test_one_point_that_cannot_be_projected_is_not_dropped():
    with pytest.raises(Problem, match="such as 116, 139"):
        placed(np.append(PLOT.placed(POINTS, 4326), shapely.Point(116, 139)), 4326)


@pytest.mark.parametrize("declared", [4326, None])
def test_gcj02_is_named_only_when_the_offset_is_its_own(declared):
    for sign in (1, -1):
        moved = shapely.points(shapely.get_coordinates(BEIJING.placed(POINTS, 4326)) + np.multiply(sign, GCJ02_SHIFT))
        with pytest.raises(Problem) as raised:
            placed(moved, declared, BEIJING.site)
        assert ("GCJ-02" in raised.value.message.zh) == (sign == 1)


def test_gcj02_that_still_reaches_a_large_site_is_a_warning():
    site = PLOT.site.around(BEIJING.corners(east=500, north=200))
    moved = BEIJING.coordinates([(x, 50) for x in range(0, 500, 20)], 4326) + GCJ02_SHIFT

    assert placed(shapely.points(moved), 4326, site)[1] == ["gcj02_offset"]


def test_an_old_datum_is_pointed_out():
    assert placed(PLOT.placed(POINTS, 2384), 2384)[1] == ["old_datum"]
