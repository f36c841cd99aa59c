import doctest
import re
from pathlib import Path

import pytest

from readon.settings import Settings

ROOT = Path(__file__).resolve().parents[1]
README, BENCHMARKS = ROOT / "README.md", ROOT / "benchmarks/README.md"
PAGES = [README, BENCHMARKS, *sorted((ROOT / "docs").glob("*.md"))]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def prose_of(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def anchors_of(page):
    """One for each heading, as GitHub makes them."""
    headings = re.findall(r"^#+ (.+)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors_of(target))


@pytest.mark.parametrize("name", Settings.model_fields)
def test_every_setting_is_documented(name):
    assert f"`READON_{name.upper()}`" in (ROOT / "docs/operating.md").read_text()


def test_every_page_is_listed_in_the_readme():
    readme = README.read_text()
    assert [page for page in PAGES if f"({name_of(page)})" not in readme] == [README]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_a_file_and_a_heading(page):
    links = re.findall(r"\]\((?!https?:)([^)\s]+)", prose_of(page))
    assert [link for link in links if not leads_somewhere(page, link)] == []


def test_every_runnable_benchmark_is_named_with_its_command():
    scripts = BENCHMARKS.parent.glob("*.py")
    runnable = {script.stem for script in scripts if '"__main__"' in script.read_text()}
    named = re.findall(r"python (?:-m )?benchmarks[./](\w+)", BENCHMARKS.read_text())
    assert set(named) == runnable


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "\n>>> " in page.read_text()], ids=name_of
)
def test_python_examples_run(page):
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (outcome.failed, outcome.attempted > 0) == (0, True)
