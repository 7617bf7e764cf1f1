import numpy as np
import pytest

from scoring.findings import Problem
from scoring.readers._memo import remembering
from scoring.readers.path import read_path
from scoring.readers.sensor_log import NOISE, TEMPERATURE, read_log
from tests.support.paths import Ground, dense, save, written
from tests.support.tables import write_table

GROUND = Ground()
POINTS = GROUND.degrees(dense(GROUND.route(), step_m=0.1)[:40]).round(9)
LOG = "time (ms),temp (°F),noise,temp2¶0,80,60,1¶2000,81,61,2¶1000,82.5,62,3"


def entries(folder):
    """An entry that is written again is another file."""
    return {entry.name: entry.stat().st_ino for entry in folder.iterdir()}


def path_of(file, site=GROUND.site, **more):
    said = []
    path = read_path(file, site, said.append, None, said.append, **more)
    return path.name, path.metres.tolist(), path.written.tolist(), path.decimals, [each.dump() for each in said]


def log_of(file, quantity=TEMPERATURE, value=2):
    said = []
    return read_log(file, quantity, said.append, {"value": value}, said.append), [each.dump() for each in said]


@pytest.fixture(params=["path", "log"])
def read(request, tmp_path):
    if request.param == "path":
        return lambda: path_of(save(tmp_path / "path.yaml", written(POINTS[:, ::-1])))
    return lambda: log_of(write_table(tmp_path, LOG))


def test_a_kept_parse_gives_the_same_result_warnings_and_reading(tmp_path, read):
    fresh = read()
    with remembering(tmp_path / "memo"):
        first, kept = read(), entries(tmp_path / "memo")
        second = read()

    assert first == second == fresh
    assert len(fresh[-1]) == 2
    assert len(kept) == 1
    assert entries(tmp_path / "memo") == kept


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: data[:-1] + bytes([data[-1] ^ 1])]
)
def test_a_damaged_entry_is_read_again(tmp_path, read, damage):
    with remembering(tmp_path / "memo"):
        first = read()
        (entry,) = (tmp_path / "memo").iterdir()
        whole = entry.read_bytes()
        entry.write_bytes(damage(whole))

        assert read() == first
        assert entry.read_bytes() == whole


def test_a_folder_that_cannot_be_made_only_costs_the_parse(tmp_path, read):
    (tmp_path / "memo").touch()
    with remembering(tmp_path / "memo"):
        kept = read()

    assert kept == read()


def test_nothing_is_kept_outside_the_block(tmp_path, read):
    with remembering(tmp_path / "memo"):
        pass
    read()

    assert not (tmp_path / "memo").exists()


def test_all_that_a_parse_depends_on_is_in_its_key(tmp_path):
    file, log = save(tmp_path / "path.yaml", written(POINTS)), write_table(tmp_path, LOG)
    with remembering(tmp_path / "memo"):
        path_of(file)
        with pytest.raises(Problem, match="off the site"):
            path_of(file, Ground(longitude=116.04).site)
        assert len(path_of(save(file, written(POINTS[:30])))[1]) == 30
        assert path_of(file.rename(tmp_path / "other.yaml"))[0] == "other.yaml"
        assert log_of(log, value=3)[0].readings != log_of(log, value=2)[0].readings
        with pytest.raises(Problem, match="unclear"):
            log_of(log, NOISE, value=2)


def test_a_plan_and_a_drive_share_a_parse_only_if_they_read_alike(tmp_path):
    plain = save(tmp_path / "plain.yaml", written(POINTS))
    rows = "".join(f"{x},{y},{x + 1e-6},{y}\n" for x, y in POINTS)
    both = save(tmp_path / "both.csv", f"target_lon,target_lat,actual_lon,actual_lat\n{rows}")
    with remembering(tmp_path / "memo"):
        assert path_of(plain, planned=True) == path_of(plain)
        assert len(entries(tmp_path / "memo")) == 1
        assert np.allclose(np.subtract(path_of(both)[2], path_of(both, planned=True)[2]), (1e-6, 0), atol=1e-10)
