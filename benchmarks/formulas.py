"""Scoring 200 teams by formulas, against the first release's arithmetic in Python on the same teams.

    python -m benchmarks.formulas

The first release comes from this clone's history. Times are CPU seconds, the least of seven. Both releases must give
the same ranks and points. The exit status is 1 if they do not, or if the formulas are slower.
"""

import json
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from tests.support import runs
from tracks.registry import all_rulebooks

FIRST_RELEASE = "e6eebeb"
TEAMS = 200
ROOT = Path(__file__).parents[1]
SCORER = """
import json, sys, timeit, time
from scoring.admission import set_up
from scoring.document import standings_document
from scoring.standings import rank_track
from tests.support.runs import Team, run_of
from tracks.registry import get_rulebook

results = {}
for name, (rulings, reference, teams) in json.load(sys.stdin).items():
    rulebook = get_rulebook(name)
    setup = set_up(rulebook, 1, {each.name: rulings[each.name] for each in rulebook.rulings}, reference)
    admitted = [run_of(setup, Team(**team)) for team in teams]
    score = lambda: standings_document(setup, "", rank_track(rulebook, admitted), public=True)["standings"]
    seconds = min(timeit.repeat(score, timer=time.process_time, number=1, repeat=7))
    keys = ("team", "status", "rank", "total", "scores", "tie_break")
    results[name] = seconds, [[row[key] for key in keys] for row in score()]
json.dump(results, sys.stdout)
"""


def tracks(seed: int) -> str:
    """Teams that both releases can take: with nothing that only a referee sets."""
    drawn = {}
    for rulebook in all_rulebooks():
        chance, teams = Random(f"{rulebook.id} {seed}"), []
        setup, later = runs.draw_setup(rulebook, chance), {"scored_from_monitor", "tilled_mask"}
        while len(teams) < TEAMS:
            teams += map(asdict, runs.draw_teams(rulebook, chance))
        for number, team in enumerate(teams):
            team["name"] = f"Team {number}"
            for group in ("inputs", "files"):
                team[group] = {name: value for name, value in team[group].items() if name not in later}
        reference = {
            part.name: part.kind.dump(setup[part]) if hasattr(part, "kind") else setup[part]
            for part in rulebook.reference
            if part in setup
        }
        drawn[rulebook.id] = {each.name: setup[each] for each in rulebook.rulings}, reference, teams[:TEAMS]
    return json.dumps(drawn)


def scored(folder: Path, given: str) -> dict[str, list]:
    done = subprocess.run(
        [sys.executable, "-c", SCORER], cwd=folder, input=given, text=True, stdout=subprocess.PIPE, check=True
    )
    return json.loads(done.stdout)


def main() -> int:
    given = tracks(int(sys.argv[1]) if len(sys.argv) > 1 else 0)
    with TemporaryDirectory() as folder:
        packed = subprocess.check_output(["git", "archive", FIRST_RELEASE, "scoring", "tracks", "tests"], cwd=ROOT)
        subprocess.run(["tar", "x"], input=packed, cwd=folder, check=True)
        then, now = scored(Path(folder), given), scored(ROOT, given)
    missed = False
    for name, (seconds, rows) in now.items():
        ratio, same = seconds / then[name][0], rows == then[name][1]
        missed |= ratio > 1 or not same
        print(f"{name:20} {1000 * seconds:6.1f} ms, {ratio:.2f} × the first release", "" if same else "DIFFERS")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
