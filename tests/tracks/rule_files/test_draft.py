import pytest
import yaml

from scoring.text import Text
from tests.support.folders import CASES
from tracks.folder.layout import read_rules
from tracks.registry import get_rulebook, rulebook_ids
from tracks.rule_files._draft import christened, draft_of, rules_of
from tracks.rule_files.build import rulebook_of
from tracks.rule_files.differences import amendments, differences

PIN = {"extends": "laser-weeding", "extends_version": 1}
AMENDED = [
    PIN | {"limit_s": None, "lines": {"B": {"formula": "100"}, "C": None}, "total": "A + B", "ties": []},
    PIN | {"runs": 2, "lines": {"C": None}, "total": "max(A) + max(B)"},
    PIN | {"runs": 2, "lines": {"C": {"formula": "max(A)"}}, "total": "C"},
    PIN | {"decimals": 3, "lines": {"A": {"decimals": 2}}},
    PIN | {"inputs": {"crops_burned": {"kind": "number", "most": "7.5"}, "crops_total": {"default": "40"}}},
    PIN | {"measures": {"figure": {"label": "图案", "kind": "figure"}, "noise": {"label": "噪声", "kind": "noise"}}},
]


def reopened(rulebook):
    """As after the editor has opened it and downloaded it."""
    return read_rules(yaml.safe_dump(rules_of(draft_of(rulebook)), allow_unicode=True, sort_keys=False))


def row_of(draft, group, name):
    return next(row for row in draft[group] if row["name"] == name)


@pytest.mark.parametrize("rulebook_id", rulebook_ids())
def test_an_untouched_rulebook_amends_nothing(rulebook_id):
    rulebook = get_rulebook(rulebook_id)
    assert rules_of(draft_of(rulebook)) == {"extends": rulebook_id, "extends_version": rulebook.version}
    assert amendments(reopened(rulebook)) == []


@pytest.mark.parametrize("path", sorted(CASES.parent.rglob("rules.yaml")), ids=lambda path: path.parent.name)
def test_a_rule_file_comes_out_of_the_editor_as_it_went_in(path):
    rulebook = read_rules(path.read_text())
    assert differences(rulebook, reopened(rulebook)) == []


@pytest.mark.parametrize("rules", AMENDED)
def test_an_amendment_comes_out_as_it_went_in(rules):
    rulebook = rulebook_of(rules)
    assert amendments(rulebook) != []
    assert differences(rulebook, reopened(rulebook)) == []


def test_only_what_differs_is_stored_and_what_is_new_is_named_by_its_label():
    draft = draft_of(get_rulebook("laser-weeding"))
    row_of(draft, "lines", "A")["most"] = "90"
    draft["inputs"].append({"name": "new__1", "label": Text.of("越界次数").dump(), "kind": "tally"})
    draft["lines"].append({"name": "new__2", "label": Text.of("Out of bounds").dump(), "formula": "-2 * new__1"})
    draft["total"] = "A + new__2"
    assert rules_of(christened(draft, {})) == PIN | {
        "inputs": {"越界次数": {"label": "越界次数", "kind": "tally"}},
        "lines": {"A": {"most": "90"}, "out_of_bounds": {"label": "Out of bounds", "formula": "-2 * 越界次数"}},
        "total": "A + out_of_bounds",
    }


@pytest.mark.parametrize(("earlier", "name"), [("Falls", "falls"), ("Falls of the operator", "falls_2")])
def test_a_new_input_takes_over_earlier_entries_only_under_the_same_label(earlier, name):
    draft = draft_of(rulebook_of({"total": "0"}))
    draft["inputs"].append({"name": "new__1", "label": Text.of("Falls").dump(), "kind": "tally"})
    assert list(rules_of(christened(draft, {"falls": Text.of(earlier)}))["inputs"]) == [name]
