import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]


def distribution(requirement):
    return re.match(r"[\w-]+", requirement)[0].lower().replace("_", "-")


def imported_in(folder):
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def test_every_library_that_the_product_imports_is_declared():
    declared = {*map(distribution, PROJECT["dependencies"] + EXTRAS["gym"] + EXTRAS["postgres"])}
    libraries = set(imported_in(ROOT / "app")) - sys.stdlib_module_names - {"readon"}
    providers = packages_distributions()
    assert "sqlalchemy" in libraries
    assert {
        name for name in libraries if declared.isdisjoint(map(distribution, providers[name]))
    } == set()


def test_every_requirement_has_a_floor():
    requirements = PROJECT["dependencies"] + [each for extra in EXTRAS.values() for each in extra]
    assert [each for each in requirements if ">=" not in each] == []
