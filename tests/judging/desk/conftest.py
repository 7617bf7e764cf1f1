import re

import pytest

from competition import roster
from tests.support.events import client_of, imported, official
from tests.support.folders import CASES


@pytest.fixture
def desk(event):
    return client_of(official(event, "desk"))


@pytest.fixture
def empty_track(event):
    """`empty_track(case)` has the case's reference, and 甲队 and 乙队, who have not run."""

    def make(case):
        track = imported(event, case, keep=())
        for team in track.teams.all():
            roster.remove_team(team=team, reason="Not needed", by=None)
        for number, (name, organisation) in enumerate((("甲队", "合成水稻规划研究所"), ("乙队", "合成农业大学")), 1):
            roster.register_team(
                track=track, name=name, organisation=organisation, draw_number=number, plot=str(number + 2), by=None
            )
        return track

    return make


@pytest.fixture
def tillage(empty_track):
    return empty_track("tillage-draft")


@pytest.fixture
def paths():
    """A stick of 甲队, named as the rules ask."""
    names = {"规划3号地块合成水稻规划研究所.yaml": "plan.yaml", "实际3号地块合成水稻规划研究所.yaml": "a.yaml"}
    return {name: (CASES / "tillage-draft" / source).read_bytes() for name, source in names.items()}


@pytest.fixture
def two_receivers():
    """甲队's actual path as `lon2` and `lat2`, beside a pair of columns that lies some centimetres off."""
    points = re.findall(r": (116\.\d+), (39\.\d+),", (CASES / "tillage-draft" / "a.yaml").read_text())
    rows = [f"{1777597200 + n},{float(x) + 1e-6:.8f},{float(y) + 1e-6:.8f},{x},{y}" for n, (x, y) in enumerate(points)]
    return "\n".join(["time,lon1,lat1,lon2,lat2", *rows, ""]).encode()
