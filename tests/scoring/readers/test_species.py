import pytest

from scoring.readers.species import SpeciesNames


@pytest.mark.parametrize(
    ("name", "species"),
    [
        ("CTENOPHARYNGODON  IDELLUS", "草鱼"),
        ("草鱼（Ctenopharyngodon idella）", "草鱼"),
        ("Ctenopharyngodon idella (Valenciennes, 1844)", "草鱼"),
        ("大口黑鲈（加州鲈）", "加州鲈"),
        ("加州鲈鱼", "加州鲈"),
        ("micropterus_salmoides", "加州鲈"),
        ("L. maculatus / 花鲈", "花鲈"),
        ("Epinephelus moara x E. lanceolatus", "云龙石斑"),
        ("Epinephelus fuscoguttatus♀×Epinephelus lanceolatus♂", "珍珠龙胆石斑"),
        ("Epinephelus lanceolatus", "Epinephelus lanceolatus"),
        ("鲈鱼", "鲈鱼"),
        ("Grass Carp", "草鱼"),
        ("grass_carps", "草鱼"),
        ("Grass carp Ctenopharyngodon idella", "草鱼"),
        ("Large-mouth bass (Micropterus salmoides)", "加州鲈"),
        ("LargeMouthBass", "加州鲈"),
        ("spotted seabass / 海鲈鱼", "花鲈"),
        ("Yunlong Grouper", "云龙石斑"),
        ("pearl gentian grouper", "珍珠龙胆石斑"),
        ("龙虎斑", "珍珠龙胆石斑"),
        ("hybrid grouper", "hybrid grouper"),
        ("smallmouth bass", "smallmouth bass"),
    ],
)
def test_names_of_the_rules_species(name, species):
    assert SpeciesNames().identify(name) == species


def test_aliases_add_names_to_known_and_new_species():
    names = SpeciesNames({"鳜": ["Siniperca chuatsi", "桂鱼"], "grass carp": ["草鱼"]})
    assert [names.identify(name) for name in ("桂鱼", "siniperca chuatsi", "Grass Carp")] == ["鳜", "鳜", "草鱼"]


def test_an_alias_comes_before_a_common_name():
    names = SpeciesNames({"Lateolabrax japonicus": ["Japanese sea bass"], "white amur": ["皖鱼"]})
    assert [names.identify(name) for name in ("Japanese sea bass", "皖鱼")] == ["Lateolabrax japonicus", "草鱼"]


def test_a_species_met_under_both_names_is_then_known_under_either():
    names = SpeciesNames()
    assert names.identify("鳜 Siniperca chuatsi") == names.identify("鳜") == names.identify("S. chuatsi")
    assert names.identify("鲤 (幼鱼)") != names.identify("鲫 (幼鱼)")
