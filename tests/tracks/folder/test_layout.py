"""track.yaml, and the files that it names."""

import pytest

from scoring.findings import Problem
from tests.support.folders import CASES, rows_of
from tracks.folder.layout import MAX_TRACK_FILE_BYTES, open_folder

HEAD = "rulebook: tomato-picking\n"
TRACK = HEAD + "teams:\n  - name: 甲队\n    inputs: {time_s: 800, sound: 10}\n"


def folder_with(tmp_path, text, name="track.yaml"):
    folder = tmp_path / "track"
    folder.mkdir()
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder


VARIANTS = {
    "bom": TRACK.encode("utf-8-sig"),
    "utf-16": TRACK.encode("utf-16"),
    "gbk": TRACK.encode("gbk"),
    "crlf": TRACK.replace("\n", "\r\n"),
    "no-break spaces": TRACK.replace(" ", "\u00a0"),
    "document marks": f"---\n{TRACK}...\n---\n",
    "full-width digits": TRACK.replace("800", "８００"),
    "clock time": TRACK.replace("800", "0:13:20"),
    "leading zero": TRACK.replace("10", "010"),
    "quoted": TRACK.replace("800", "'800'"),
    "capitals": TRACK.replace("tomato", "Tomato") + "    status: Finished\n",
    "blank values": TRACK + "    division:\n    files:\nrulings: {truss_count: }\nreference: ~\n",
    "json": '{"rulebook": "tomato-picking", "teams": [{"name": "甲队", "inputs": {"time_s": 800, "sound": 10}}]}',
    "merge key": HEAD + "teams:\n- {name: x, status: dns, inputs: &usual {time_s: 800, sound: 1}}\n"
    "- {name: 甲队, inputs: {<<: *usual, sound: 10}}\n",
}


@pytest.mark.parametrize("text", VARIANTS.values(), ids=VARIANTS)
def test_every_way_of_writing_gives_the_same_result(tmp_path, text):
    row = rows_of(folder_with(tmp_path, text))["甲队"]

    assert (row["scores"]["A1"], row["total"]) == ("40.00", "100.00")


def test_names_are_not_taken_for_other_types(tmp_path):
    names = ["no", "007", "1.10", "2026-05-01", "10:00"]
    text = HEAD + "teams:\n" + "".join(f"- name: {name}\n" for name in names)

    assert [run.team for run in open_folder(folder_with(tmp_path, text)).runs] == names


def test_a_division_in_two_spellings_is_one_division(tmp_path):
    text = HEAD + "teams: [{name: a, division: Youth}, {name: b, division: youth}, {name: c, division: adult}]"

    assert [run.division for run in open_folder(folder_with(tmp_path, text)).runs] == ["Youth", "Youth", "adult"]


ALIASES = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 10}]\n" for n in range(9))
DEEP_ALIASES = "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(30))
BROKEN = {
    "empty": ("", "is empty"),
    "only comments": ("# nothing\n", "must be a mapping"),
    "binary": (b"\x89PNG\x01\x02\xff\xff", "is not text"),
    "too large": (b"#" * (MAX_TRACK_FILE_BYTES + 1), "over the limit of 8 MB"),
    "tab": (TRACK.replace("    inputs", "\tinputs"), "line 4: this is not valid YAML"),
    "forbidden character": (HEAD + "title: \x7f\n", "line 2 holds a character"),
    "two documents": (TRACK + "---\n" + TRACK, "line 5: a second document"),
    "duplicate key": (TRACK.replace("sound", "time_s"), "line 4: “time_s” appears twice"),
    "duplicate team": (TRACK + "  - name: ' 甲队'\n", "team no. 2: “甲队” is listed twice"),
    "no name": (TRACK + "  - status: dns\n", "team no. 2: name: is missing"),
    "unknown key": (TRACK + "titel: x\n", "“titel” is unknown. Did you mean title"),
    "unknown team key": (TRACK.replace("inputs", "input"), "team no. 1: “input” is unknown"),
    "unknown rulebook": ("rulebook: tomato\n", "“tomato” is unknown"),
    "unknown version": (TRACK + "rulebook_version: 9\n", "Version 9"),
    "unknown ruling": (TRACK + "rulings: {trim: total}\n", "rulings: “trim” is unknown"),
    "unknown choice": (TRACK + "rulings: {truss_count: ripe}\n", "Use one of: all, sound"),
    "unknown reference": (TRACK + "reference: {rice: x}\n", "“rice” is unknown"),
    "missing reference": ("rulebook: evac-search\n", "reference.casualties"),
    "teams as a mapping": (HEAD + "teams: {name: x}\n", "teams must be a list"),
    "list as a key": (HEAD + "[a]: b\n", "line 2: a key must be a plain name"),
    "deep": (HEAD + "title: " + "[" * 21 + "]" * 21 + "\n", "nested over 20 levels"),
    "very deep": (HEAD + "title: " + "[" * 5000 + "]" * 5000, "line 2: .*nest"),
    "deep by aliases": (DEEP_ALIASES, "nested over 20 levels"),
    "wide by aliases": (ALIASES, "over 500,000 values"),
    "long by aliases": (f"a: &a {'x' * 100_000}\nb: [{'*a, ' * 200}]", "over 500,000 values"),
    "alias of itself": ("a: &a [*a]\n", "no finished anchor"),
}


@pytest.mark.parametrize(("text", "words"), BROKEN.values(), ids=BROKEN)
def test_a_broken_track_file_is_refused_with_its_cause(tmp_path, text, words):
    with pytest.raises(Problem, match=words):
        open_folder(folder_with(tmp_path, text))


@pytest.mark.parametrize(
    ("change", "field"),
    [("sonud: 1", "sonud"), ("sound: 1,200", "200"), ("sound：1", "sound：1"), ("sound: ten", "sound")],
)
def test_a_slip_in_one_team_stops_that_team_alone(tmp_path, change, field):
    rows = rows_of(folder_with(tmp_path, TRACK + f"  - name: 乙队\n    inputs: {{time_s: 5, {change}}}\n"))

    assert [problem["field"] for problem in rows["乙队"]["problems"]] == [field]
    assert rows["甲队"]["total"] == "100.00"


def test_no_single_slip_of_the_hand_gives_anything_but_a_result_or_a_problem(tmp_path):
    text = (CASES / "drone-formation-rulings" / "track.yaml").read_text(encoding="utf-8")[:700]
    folder, refused = folder_with(tmp_path, ""), []
    for place in range(0, len(text), 3):
        (folder / "track.yaml").write_text(text[:place] + "[{:-&*'\n"[place % 8] + text[place + 1 :], encoding="utf-8")
        try:
            rows_of(folder)
        except Problem:
            refused.append(place)
    assert 0 < len(refused) < len(text) // 3


@pytest.fixture
def opened(tmp_path):
    folder = folder_with(tmp_path, TRACK, "Track.YAML")
    (tmp_path / "outside.csv").write_text("synthetic")
    (folder / "a").mkdir()
    for name in ("Café.csv", "rice.shp"):
        (folder / "a" / name).write_text("synthetic")
    links = {"out.csv": "../outside.csv", "up": "..", "in.csv": "a/Café.csv", "loop": "loop"}
    for name, target in (links | {"a/rice.prj": "../../outside.csv"}).items():
        (folder / name).symlink_to(target)
    return open_folder(folder)


@pytest.mark.parametrize("name", ["a/Café.csv", "a\\Café.csv", "./A/CAFE\u0301.CSV", "a/../a/Café.csv", "in.csv"])
def test_a_name_from_another_system_finds_its_file(opened, name):
    assert opened.locate(name).samefile(opened.root / "a" / "Café.csv")


@pytest.mark.parametrize(
    "name",
    [
        "../outside.csv",
        "..\\outside.csv",
        "{parent}/outside.csv",
        "C:\\a.csv",
        "out.csv",
        "up/outside.csv",
        "a/rice.shp",
    ],
)
def test_no_name_link_or_sidecar_reaches_outside_the_folder(opened, name):
    with pytest.raises(Problem, match="inside the track folder"):
        opened.locate(name.format(parent=opened.root.parent))


@pytest.mark.parametrize("name", ["b.csv", "a", "loop", "x" * 300, "a\0", ["a"]], ids=lambda name: repr(name)[:9])
def test_what_is_no_file_is_a_problem(opened, name):
    with pytest.raises(Problem) as raised:
        opened.locate(name)

    assert raised.value.finding.code == "no_file"


def test_the_track_file_itself_may_not_be_a_link_to_outside(tmp_path):
    inner = folder_with(tmp_path, TRACK) / "inner"
    inner.mkdir()
    (inner / "track.yaml").symlink_to("../track.yaml")

    with pytest.raises(Problem, match="inside the track folder"):
        open_folder(inner)
