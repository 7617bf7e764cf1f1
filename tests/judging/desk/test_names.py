import pytest

from competition.models import Team
from judging.desk.listing import grouped, sift
from judging.desk.team_names import guess_team
from scoring.findings import Problem
from tracks.registry import get_rulebook

TEAMS = [
    Team(pk=1, name="甲队", organisation="合成农业大学", draw_number=1, plot="3"),
    Team(pk=2, name="乙队", organisation="合成农业大学", draw_number=2, plot="12号地块"),
    Team(pk=3, name="丙队", organisation="合成农业大学（工学院）", draw_number=3, plot="A-01"),
    Team(pk=4, name="Ace", organisation="Synthetic Farm Robotics", draw_number=14, plot="5"),
    Team(pk=5, name="Team 1", organisation=""),
]
SURVEY = get_rulebook("uav-survey").files


@pytest.mark.parametrize(
    ("path", "team"),
    [
        ("实际3号地块合成农业大学.yaml", "甲队"),
        ("规划+12+合成农业大学.yaml", "乙队"),
        ("规划十二号地块合成农业大学.yaml", "乙队"),
        ("实际地块０３合成农业大学.yaml", "甲队"),
        ("实际A1合成农业大学(工学院).yaml", "丙队"),
        ("U盘/02合成农业大学/地块.shp", "乙队"),
        ("2号合成农业大学.zip/01_rice.shp", "乙队"),
        ("合成农业大学乙队.zip", "乙队"),
        ("14_synthetic_farm_robotics/ortho.tif", "Ace"),
        ("20260501_ACE_rice.shp", "Ace"),
        ("team1/counts.csv", "Team 1"),
        ("实际5号地块.yaml", "Ace"),
    ],
)
def test_the_names_in_the_rules_give_the_team(path, team):
    assert guess_team([path], TEAMS).team.name == team


@pytest.mark.parametrize(
    ("paths", "likely"),
    [
        (["合成农业大学.zip"], ["甲队", "乙队"]),
        (["实际5号地块合成农业大学.yaml"], ["甲队", "乙队", "Ace"]),
        (["03 Synthetic Farm Robotics.zip"], ["Ace", "丙队"]),
        (["实际3号地块合成农业大学.yaml", "实际12号地块合成农业大学.yaml"], ["甲队", "乙队"]),
        (["甲队.csv", "ace.csv"], ["甲队", "Ace"]),
        (["02.zip"], ["乙队"]),
        (["surface.shp", "team12.csv", "2号池.csv"], []),
    ],
)
def test_the_desk_is_asked_when_names_are_unclear_or_at_odds(paths, likely):
    guess = guess_team(paths, TEAMS)
    assert (guess.team, [team.name for team in guess.likely]) == (None, likely)


def test_sidecars_stay_with_the_file_beside_them():
    paths = ["a/r.v2.SHP", "a/R.v2.prj", "b/r.v2.dbf", "o.tif", "o.tif.aux.xml", "o.tfw"]
    assert grouped(paths) == {"a/r.v2.SHP": ["a/R.v2.prj"], "b/r.v2.dbf": [], "o.tif": ["o.tfw", "o.tif.aux.xml"]}


def test_raw_photos_films_and_litter_are_not_copied():
    photos = {f"raw/DJI_{number:04}.TIF": 10**7 for number in range(2000)}
    results = {"ortho.tif": 2**31, "rice.shp": 1, "rice.prj": 1, "weeds.kml": 1}
    taken, left_out = sift(photos | results | {"film.mp4": 10**9, "._rice.shp": 1, "$RECYCLE.BIN/x.shp": 1}, SURVEY)
    assert (taken, sorted(left_out)) == (sorted(results), ["film.mp4", *photos])


def test_a_whole_disk_is_refused_with_advice():
    with pytest.raises(Problem, match="only the folder with the results"):
        sift({f"{chr(0x4E00 + number)}.shp": 1 for number in range(301)}, SURVEY)
