import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

from tests.support.folders import ROOT

PACKAGES = ("scoring", "tracks", "competition", "judging", "fieldjudge")


def spelling(requirement):
    return re.sub(r"[-_.]+", "-", re.match(r"[\w.-]+", requirement)[0]).lower()


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_all_that_the_source_imports_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = {spelling(each) for each in (*project["dependencies"], *project["optional-dependencies"]["s3"])}
    imported = {name for package in PACKAGES for path in (ROOT / package).rglob("*.py") for name in imported_by(path)}
    providers = packages_distributions()

    others = imported - {*PACKAGES, *sys.stdlib_module_names}
    assert "django" in others
    assert {name for name in others if declared.isdisjoint(map(spelling, providers.get(name, [name])))} == set()
