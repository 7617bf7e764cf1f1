"""Ten times the teams, ledger or points, against the smaller size in the same run.

    python -m benchmarks.scaling

Times are CPU seconds, the least of several rounds. The exit status is 1 if a goal is missed.
"""

import gc
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from tests.support import installation, paths
from tracks.parts import tillage_paths

installation.prepare()

from competition.models import Track  # noqa: E402
from judging.entry.service import Entry, enter  # noqa: E402
from judging.ledger.reader import current_state  # noqa: E402
from judging.standings.results import track_results  # noqa: E402
from judging.transfer.live_check import check_track  # noqa: E402
from tests.support import events  # noqa: E402

GOAL, SAVE_GOAL = 12, 1.2
ROUNDS = 7
Work = Callable[[], object]


def scored_track(teams: int, taps: int = 0) -> Track:
    track = events.new_track(events.new_event(), teams=[f"合成队 {n}" for n in range(teams)])
    inputs, runs = events.case_team("laser-weeding", "甲队")["inputs"], [team.run for team in track.teams.all()]
    entries = [Entry(runs[n % teams], {"time_s": n + 1}) for n in range(taps)]
    entries += [Entry(run, inputs | {"time_s": 900 + n}, confirm=True) for n, run in enumerate(runs)]
    assert {receipt.outcome for receipt in enter(track=track, entries=entries, by=None)} == {"saved"}
    return track


def saving(track: Track) -> Work:
    """A correction that moves every team's time points, with the snapshot that follows it."""
    run, seen, times = track.teams.all()[0].run, current_state(track)["seq"], count(100)

    def save() -> None:
        entry = Entry(run, {"time_s": next(times)}, reason="Synthetic.", seen=seen)
        assert enter(track=track, entries=[entry], by=None)[0].outcome == "saved"

    return save


def measuring(folder: Path, points: int) -> Work:
    ground = paths.Ground(passes=55, length_m=130)
    route = ground.route()
    planned = paths.follow(route, np.linspace(0, paths.length_of(route), points))
    actual = paths.drive(route, lambda distances: 0.04, count=points)
    files = [
        paths.save(folder / f"{name}{points}.yaml", paths.written(ground.degrees(path)))
        for name, path in (("planned", planned), ("actual", actual))
    ]
    return lambda: tillage_paths.take_tracking(paths.given_files(ground, *files))


def timed(work: Work) -> float:
    gc.collect()
    start = time.process_time()
    work()
    return time.process_time() - start


def holds(name: str, small: Work, large: Work, goal: float = GOAL) -> bool:
    before, after = np.min([[timed(small), timed(large)] for _ in range(ROUNDS)], axis=0)
    print(f"{name}: {1000 * before:.1f} ms, then {1000 * after:.1f} ms: {after / before:.2f} × (goal {goal} ×)")
    return bool(after <= goal * before)


def main() -> int:
    installation.make_database()
    few, many = scored_track(20), scored_track(200)
    short, long = scored_track(20, 2_000), scored_track(20, 20_000)
    with TemporaryDirectory() as folder:
        held = [
            holds("Scoring 20 and 200 teams", partial(track_results, few), partial(track_results, many)),
            holds("A save with 20 and 200 teams", saving(few), saving(many)),
            holds("Verifying 2,000 and 20,000 records", partial(check_track, short), partial(check_track, long)),
            holds("A save after 2,000 and 20,000 records", saving(short), saving(long), SAVE_GOAL),
            holds("Paths of 14,400 and 144,000 points", *(measuring(Path(folder), n) for n in (14_400, 144_000))),
        ]
    installation.drop_database()
    return int(not all(held))


if __name__ == "__main__":
    sys.exit(main())
