import random
import struct

import numpy as np
import pytest
import rasterio
from affine import Affine
from PIL import Image as Pillow

from scoring.findings import Problem
from scoring.readers import raster
from scoring.readers.georeference import is_georeferenced
from scoring.readers.image import open_image
from tests.support.images import save_photo, write_image

PIXELS = np.random.default_rng(0).integers(30, 220, (3, 48, 64), np.uint8)
PLACE = (Affine(1, 0, 415_000, 0, -1, 4_320_000), 32650)
FORMS = {
    "plain.tif": {"mask": PIXELS[0] > 50},
    "lzw.tif": {"compress": "lzw", "tiled": True, "blockxsize": 16, "blockysize": 16},
    "jpeg.tif": {"compress": "jpeg", "bigtiff": "yes"},
    "a.jpg": {"driver": "JPEG"},
    "a.png": {"driver": "PNG"},
}


def read(path):
    with open_image(path) as image:
        image.probe()
        return image.read(slice(0, image.height), slice(0, image.width))


@pytest.mark.parametrize("name", FORMS)
def test_a_damaged_file_gives_a_problem_or_a_result_and_a_cut_one_a_problem(tmp_path, name):
    path, chance = write_image(tmp_path / name, PIXELS, **FORMS[name]), random.Random(1)
    whole = path.read_bytes()
    for _ in range(30):
        path.write_bytes(whole[: chance.randrange(len(whole) - 20)])
        with pytest.raises(Problem):
            read(path)
        data = bytearray(whole)
        for at in (chance.randrange(250), chance.randrange(len(whole))):
            data[at] = chance.randrange(256)
        path.write_bytes(data)
        try:
            with open_image(path) as image:
                rows, stretches = next(image.windows())
                assert image.read(rows, stretches[0]).colour.dtype == np.uint8
        except Problem as problem:
            assert name in problem.message.zh  # noqa: PT017


def before(marker, padding, *, last=False):
    def pad(data):
        at = (data.rindex if last else data.index)(marker)
        return data[:at] + padding + data[at:]

    return pad


def samsung_scan(data):
    at = data.index(b"\xff\xda") + 11
    return data[:at] + bytes(3) + data[at + 3 :]


ODD_JPEGS = {
    "padding between markers": (before(b"\xff\xdb", bytes(7)), {}),
    "text before the scan": (before(b"\xff\xda", b"pad\xff\x00"), {}),
    "scan parameters of zero": (samsung_scan, {}),
    "an unknown JFIF revision": (lambda data: data.replace(b"JFIF\0\1", b"JFIF\0\2"), {}),
    "padding at the end": (before(b"\xff\xd9", bytes(40), last=True), {}),
    "padding before a restart": (before(b"\xff\xd1", bytes(40)), {"restart_marker_rows": 1}),
    "padding between scans": (before(b"\xff\xc4", bytes(40), last=True), {"progressive": True}),
}


@pytest.mark.parametrize("oddity", ODD_JPEGS)
def test_a_sound_jpeg_at_which_libjpeg_warns_is_read_and_a_broken_one_is_not(tmp_path, oddity):
    path, (change, options) = tmp_path / "a.jpg", ODD_JPEGS[oddity]
    Pillow.fromarray(PIXELS.transpose(1, 2, 0)).save(path, quality=95, **options)
    sound, odd = read(path).colour, change(path.read_bytes())
    path.write_bytes(odd)

    assert (read(path).colour == sound).all()
    assert path.read_bytes() == odd
    for broken in (odd[:-900], odd[:-900] + b"\xff\xd9", odd[:-900] + bytes(900)):
        path.write_bytes(broken)
        with pytest.raises(Problem, match=r"a\.jpg is damaged"):
            read(path)


def test_a_lost_sector_in_a_jpeg_is_told_from_flat_ground(tmp_path):
    path, flat = tmp_path / "a.jpg", np.full((800, 800, 3), 128, np.uint8)
    flat[-8:, -8:] = 30
    Pillow.fromarray(flat).save(path, optimize=True)
    assert bytes(512) in path.read_bytes()
    assert read(path).colour[0, 0, 0] == 128

    Pillow.fromarray(PIXELS.transpose(1, 2, 0)).save(path, quality=95)
    path.write_bytes(path.read_bytes()[:-1500] + bytes(800) + path.read_bytes()[-700:])
    with pytest.raises(Problem, match="damaged"):
        read(path)


@pytest.mark.parametrize("compress", ["lzw", "deflate", "jpeg"])
def test_a_block_of_zeros_from_a_broken_copy_is_no_black_ground(tmp_path, compress):
    path = write_image(tmp_path / "a.tif", PIXELS, *PLACE, compress=compress, tiled=True, blockxsize=16, blockysize=16)
    with rasterio.open(path) as file:
        start, size = (int(file.get_tag_item(f"BLOCK_{item}_1_1", "TIFF", 1)) for item in ("OFFSET", "SIZE"))
    data = path.read_bytes()
    path.write_bytes(data[:start] + bytes(size) + data[start + size :])

    with pytest.raises(Problem, match="damaged"):
        read(path)


@pytest.mark.parametrize("name", ["a.tif", "a.jpg", "b.tif.msk"])
def test_a_file_that_points_at_another_is_not_followed(tmp_path, name):
    real = write_image(tmp_path / "b.tif", PIXELS, *PLACE)
    source = f"<SimpleSource><SourceFilename>{real}</SourceFilename><SourceBand>1</SourceBand></SimpleSource>"
    band = f'<VRTRasterBand dataType="Byte" band="1">{source}</VRTRasterBand>'
    (tmp_path / name).write_text(f'<VRTDataset rasterXSize="64" rasterYSize="48">{band}</VRTDataset>')

    with pytest.raises(Problem, match=f"{name} is not a TIFF, JPEG or PNG"):
        read(tmp_path / name.removesuffix(".msk"))


def test_overviews_in_another_file_are_never_opened(tmp_path):
    path = write_image(tmp_path / "a.tif", PIXELS, *PLACE)
    other = write_image(tmp_path / "a.tif.ovr", PIXELS[:, ::2, ::2])
    with open_image(path) as image:
        assert image.dataset.files == [str(path)]

    with rasterio.open(path, "r+") as file:
        file.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=str(other))
    with pytest.raises(Problem, match="refers to another file"):
        read(path)


def test_an_entity_in_an_aux_file_is_not_followed(tmp_path):
    (tmp_path / "numbers").write_text("415000, 1, 0, 4320000, 0, -1")
    entity = f'<!DOCTYPE PAMDataset [<!ENTITY e SYSTEM "{tmp_path / "numbers"}">]>'
    (tmp_path / "a.tif.aux.xml").write_text(f"{entity}<PAMDataset><GeoTransform>&e;</GeoTransform></PAMDataset>")

    with pytest.raises(Problem, match=r"a\.tif\.aux\.xml, which belongs to the image, cannot be read"):
        read(write_image(tmp_path / "a.tif", PIXELS))


@pytest.mark.parametrize("text", ["1\n0\n0\n-1\n415000\n", "1\n0\n0\n-1\n415000\nnan", "a b c d e f"])
def test_a_broken_world_file_is_named(tmp_path, text):
    (tmp_path / "a.tfw").write_text(text)

    with pytest.raises(Problem, match=r"a\.tfw"), open_image(write_image(tmp_path / "a.tif", PIXELS)) as image:
        is_georeferenced(image)


def test_a_mask_of_another_size_is_refused(tmp_path):
    write_image(tmp_path / "a.tif.msk", PIXELS[:1, :10])

    with pytest.raises(Problem, match="is not the size of"):
        read(write_image(tmp_path / "a.tif", PIXELS))


def test_an_elevation_model_is_named(tmp_path):
    with pytest.raises(Problem, match="elevation model"):
        read(write_image(tmp_path / "a.tif", PIXELS[:1].astype(np.float32)))


@pytest.mark.parametrize(
    "limit", ["MAX_IMAGE_BYTES", "MAX_PIXELS", "MAX_SIDE", "MAX_BANDS", "MAX_BLOCK_BYTES", "MAX_BLOCK_ROW_PIXELS"]
)
def test_limits(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(raster, limit, 2)

    with pytest.raises(Problem) as raised:
        read(write_image(tmp_path / "a.tif", PIXELS))
    assert raised.value.finding.code == "limit"


def test_directories_in_a_loop_are_refused(tmp_path):
    (tmp_path / "a.tif").write_bytes(b"II*\0" + struct.pack("<IHI", 8, 0, 8))

    with pytest.raises(Problem, match="damaged"):
        read(tmp_path / "a.tif")


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("name", ["a.png", "a.tif"])
def test_a_pixel_is_found_where_a_browser_shows_it(tmp_path, name, orientation):
    path = save_photo(tmp_path / name, PIXELS.transpose(1, 2, 0), orientation)
    with open_image(path) as image:
        size, (column, row) = image.shown_size, image.from_shown(np.array([[10.5, 3.5]]))[0].astype(int)

    assert size == (64, 48)
    assert read(path).colour[:, row, column].tolist() == PIXELS[:, 3, 10].tolist()


@pytest.mark.parametrize("fault", [MemoryError(), OSError(5, "Input/output error"), RuntimeError("a time limit")])
def test_a_fault_of_the_machine_never_leaves_a_photo_unturned(tmp_path, monkeypatch, fault):
    def fail(*_):
        raise fault

    path = save_photo(tmp_path / "a.jpg", PIXELS.transpose(1, 2, 0), orientation=6)
    monkeypatch.setattr("PIL.Image.Exif.load", fail)
    with pytest.raises(type(fault)), raster.open_raster(path):
        pass
