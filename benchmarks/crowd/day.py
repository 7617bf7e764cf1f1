"""The synthetic event: a judge who keeps correcting a time, and a mosaic that keeps being measured."""

import itertools
import uuid
from pathlib import Path

import httpx
import shapely

from benchmarks import mosaic
from competition.models import Event
from competition.signin.keys import sign_in_path
from judging import broker
from judging.jobs.models import Job
from judging.ledger.reader import current_state
from judging.ledger.writer import writing
from judging.transfer.importer import import_folder
from tests.support.boards import finish
from tests.support.events import new_track, official
from tests.support.folders import write_track
from tests.support.layers import PLOT, write_layer
from tests.support.server import eventually
from tracks.folder.layout import open_folder

TEAMS = 12


class Judge:
    """Each save changes the fastest time, and with it nearly every total of the track."""

    def __init__(self, event: Event, client: httpx.Client) -> None:
        names = [f"合成第 {number} 队" for number in range(1, TEAMS + 1)]
        self.track = new_track(event, teams=names)
        for number, name in enumerate(names):
            finish(self.track, name, 1000 + 100 * number)
        self._run = self.track.teams.get(name=names[0]).run.pk
        self._seen = current_state(self.track)["seq"]
        self._times_s = itertools.cycle((700, 800, 900))
        self._client = client
        client.get(sign_in_path(official(event, "judge")), follow_redirects=True)
        client.headers["X-CSRFToken"] = client.cookies["csrftoken"]

    def save(self) -> None:
        entry = {"uid": str(uuid.uuid4()), "run": self._run, "seen": self._seen, "reason": "Synthetic correction"}
        batch = {"device": "benchmark", "entries": [entry | {"values": {"time_s": next(self._times_s)}}]}
        answer = self._client.post(f"/api/v1/tracks/{self.track.pk}/entries/", json=batch).raise_for_status()
        (receipt,) = answer.json()["receipts"]
        if receipt["outcome"] != "saved":
            raise RuntimeError(f"The save was not taken: {receipt}")
        self._seen = receipt["seq"]


class Survey:
    def __init__(self, event: Event, folder: Path) -> None:
        folder.mkdir()
        mosaic.write(folder / "mosaic.tif", "lzw")
        write_layer(folder / "area.shp", [shapely.box(10, 10, 90, 90)])
        write_layer(folder / "points.shp", [shapely.Point(50, 50)])
        self._margins_m = itertools.count(1, 0.01)
        layers = dict.fromkeys(("field", "rice", "lodging"), "area.shp") | dict.fromkeys(
            ("gaps", "weeds"), "points.shp"
        )
        team = {"name": "合成队", "inputs": {"time_s": 3000, "flight_s": 900}, "files": {"orthomosaic": "mosaic.tif"}}
        reference = {**self._new_area(), "tolerance_m": 0.15, **layers}
        write_track(folder, {"rulebook": "uav-survey", "title": "合成巡田", "reference": reference, "teams": [team]})
        self._track = import_folder(open_folder(folder), event=event)
        self._heavy = self._track.jobs.filter(queue=broker.HEAVY)

    def is_being_measured(self) -> bool:
        return self._heavy.filter(state=Job.State.RUNNING).exists()

    def keep_measuring(self) -> None:
        """When the measure has ended, a slightly smaller target area starts it again."""
        if self._heavy.filter(state=Job.State.FAILED).exists():
            raise RuntimeError("The mosaic could not be measured.")
        if not self._heavy.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING]).exists():
            with writing(self._track, by=None) as ledger:
                ledger.append("reference.set", {"reference": self._new_area()})
        eventually(self.is_being_measured)

    def _new_area(self) -> dict[str, list[list[float]]]:
        corners = PLOT.corners(next(self._margins_m), 1, 199, 199)
        return {"target_area": [[float(degrees) for degrees in corner] for corner in corners]}
