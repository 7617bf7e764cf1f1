import pytest

from scoring.findings import Problem
from tests.support.tables import codes_of, score_tables

SPECIES = "鱼种,数量,体长,体宽,体重"
SIZES = "养殖池,体长,体宽,体重"
TRUE = {
    "species": f"{SPECIES}¶草鱼,10,30,5,400¶花鲈,10,30,5,400¶加州鲈,10,30,5,400",
    "counts": "养殖池,数量¶2,200¶3,100",
    "sizes": f"{SIZES}¶2,30,5,400¶3,40,10,1000",
}


def row_of(folder, files=None, inputs=None, true=None, **track):
    team = {"inputs": {"time_s": 4000} | (inputs or {}), "files": TRUE | (files or {})}
    return score_tables(folder, "fish-survey", {"A": team}, reference_tables=TRUE | (true or {}), **track)["A"]


def test_every_line(tmp_path):
    files = {
        # Errors of 10 % cost 1.4 of 2, and the misnamed species all 8 and one wrong name: 7 + 6.6 + 8.
        "species": f"{SPECIES}¶Ctenopharyngodon idella,11,30,5,400¶花鲈,10,30.9,5,400¶鲤,10,30,5,400",
        "counts": "养殖池,数量¶2,190¶3,107",
        "sizes": f"{SIZES}¶2,30,5,400¶2,33,5,400¶3,40,8,1045",
    }
    teams = {
        "A": {"inputs": {"time_s": 4000, "interventions": 3}, "files": files},
        "B": {"inputs": {"time_s": 3000}, "files": TRUE},
        "C": {"inputs": {"time_s": 5400, "interventions": 9}, "files": TRUE},
    }
    rows = score_tables(tmp_path, "fish-survey", teams, reference_tables=TRUE)
    assert {key: float(points) for key, points in rows["A"]["scores"].items()} == {
        "A1": 21.6,
        "A2": 10,
        "A3": 13,
        "A4": 0,
        "A5": 18.5,
        "A": 63.1,
        "Bt": 47.5,
        "Ba": 25,
        "B": 72.5,
    }
    assert [rows[name]["total"] for name in teams] == ["65.92", "100.00", "79.00"]


@pytest.mark.parametrize(("ruling", "points"), [("proportional", "14.50"), ("floor", "15.00"), ("ceil", "14.00")])
def test_part_of_a_step(tmp_path, ruling, points):
    row = row_of(tmp_path, {"counts": "养殖池,数量¶2,209¶3,103"}, rulings={"partial_step": ruling})
    assert row["scores"]["A2"] == points


@pytest.mark.parametrize(("last", "points"), [("31.00", "15.00"), ("31.01", "14.00")])
def test_means_are_not_rounded_before_they_are_compared(tmp_path, last, points):
    # 30.9 is exactly 3 % out, and 30.90333… is over.
    sizes = f"{SIZES}¶2,30.8,5,400¶2,30.9,5,400¶2,{last},5,400¶3,40,10,1000"
    assert row_of(tmp_path, {"sizes": sizes}, rulings={"partial_step": "ceil"})["scores"]["A3"] == points


def test_two_true_species_are_scaled_to_24_points_and_aliases_count(tmp_path):
    true = {"species": f"{SPECIES}¶草鱼,10,30,5,400¶鳜,10,30,5,400"}
    files = {"species": f"{SPECIES}¶桂鱼,10,30,5,400"}
    row = row_of(tmp_path, files, true=true, reference={"aliases": {"鳜": ["桂鱼"]}})
    assert row["scores"]["A1"] == "19.00"


def test_an_absent_pool_is_100_percent_out(tmp_path):
    row = row_of(tmp_path, {"counts": "养殖池,数量¶2,200"})
    assert (row["scores"]["A2"], row["scores"]["A"], codes_of(row)) == ("0.00", "84.00", ["missing_pool"])


@pytest.mark.parametrize(
    ("inputs", "status", "codes"),
    [
        ({"time_s": 5401}, "dnf", []),
        ({"time_s": 6000, "pool_s": [2400, 2400, 600]}, "finished", []),
        ({"time_s": 6000, "pool_s": [2400, 2400, 601]}, "dnf", []),
        ({"time_s": 3000, "pool_s": [2401, 100, 100]}, "dnf", []),
        ({"time_s": 2999, "pool_s": [1000, 1000, 1000]}, "finished", ["pools_exceed_time"]),
    ],
)
def test_the_limits_are_on_working_time(tmp_path, inputs, status, codes):
    row = row_of(tmp_path, inputs=inputs)
    assert (row["status"], row["scores"]["Bt"]) == (status, "0.00" if status == "dnf" else "60.00")
    assert set(codes_of(row)) & {"pools_exceed_time"} == set(codes)


def test_a_bad_cell_stops_the_team_at_its_file(tmp_path):
    row = row_of(tmp_path, {"sizes": f"{SIZES}¶2,30,5,400¶3,未测,10,1000"})
    assert (row["status"], row["problems"][0]["field"]) == ("incomplete", "sizes")
    assert "Line 3 of sizes.csv" in row["problems"][0]["message"]


@pytest.mark.parametrize("counts", ["养殖池,数量¶2,200", "养殖池,数量¶2,200¶3,0"])
def test_a_true_figure_that_is_missing_or_0_is_a_broken_reference(tmp_path, counts):
    with pytest.raises(Problem, match="Pool 3 is missing or has a figure of 0"):
        row_of(tmp_path, true={"counts": counts})


def test_english_names_score_in_full(tmp_path):
    species = f"{SPECIES}¶Grass carp,10,30,5,400¶spotted sea bass,10,30,5,400¶Largemouth Bass,10,30,5,400"
    row = row_of(tmp_path, {"species": species})
    assert (row["scores"]["A1"], codes_of(row)) == ("34.00", [])


@pytest.mark.parametrize(
    ("slot", "table", "codes"),
    [
        ("sizes", f"{SIZES}¶2,300,50,400¶3,400,100,1000", ["implausible_sizes"]),
        ("sizes", f"{SIZES}¶2,0.3,0.05,400¶3,0.4,0.1,1000", ["implausible_sizes"]),
        ("sizes", f"{SIZES}¶2,30,5,0.4¶3,40,10,1", ["implausible_sizes"]),
        ("sizes", f"{SIZES}¶2,5,30,400¶3,10,40,1000", ["implausible_sizes"]),
        ("sizes", f"{SIZES}¶2,30,5,4000¶3,40,10,9000", ["table_doubtful"]),
        ("sizes", f"{SIZES}¶3,31,5,410¶2,41,10,990", ["table_doubtful"]),
        ("sizes", f"{SIZES}¶2,38,7,700¶3,55,8,1900", []),
        ("counts", "养殖池,数量¶2,104¶3,190", ["table_doubtful"]),
        ("counts", "养殖池,数量¶2,2000¶3,100", ["table_doubtful"]),
        ("counts", "养殖池,数量¶2,120¶3,60", []),
        ("species", f"{SPECIES}¶草鱼,10,300,50,400¶花鲈,10,30,5,400¶加州鲈,10,30,5,400", ["implausible_sizes"]),
        ("species", f"{SPECIES}¶草鱼,10,30,5,400¶花鲈,10,30,5,400¶bucketmouth,10,30,5,400", ["unknown_species"]),
        ("species", f"{SPECIES}¶草鱼,10,30,5,400¶花鲈,10,30,5,400¶云龙石斑,10,30,5,400", []),
        ("species", f"{TRUE['species']}¶鲤,10,30,5,400", []),
    ],
)
def test_a_misunderstanding_is_warned_of_without_a_figure_or_a_name_but_a_poor_run_is_not(tmp_path, slot, table, codes):
    row = row_of(tmp_path, {slot: table})
    said = " ".join(each["message"] + each["message_zh"] for each in row["warnings"])
    assert codes_of(row) == codes
    assert not any(char.isdigit() or char == "鲈" for char in said)
