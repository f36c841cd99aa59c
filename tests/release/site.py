"""A database with a collection and the study files, and facts about what it exports.

The files in studies/ together use every released key. Their hashes are recorded, so leave them as
they are and put a new key in a new file.
"""

import csv
import json
import os
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

from fastapi.testclient import TestClient
from openpyxl import load_workbook
from typer.testing import CliRunner

from readon.cli.main import app as commands
from readon.web.app import create_app

STUDIES = Path(__file__).with_name("studies")


class Site:
    def __init__(self, folder):
        self.folder, self._environment = folder, {"READON_DB": str(folder / "readon.db")}
        articles = folder / "articles.jsonl"
        articles.write_text("".join(json.dumps(_article(n)) + "\n" for n in range(12)))
        self.run("import", articles, "--collection", "news")

    def run(self, *arguments):
        # An export lowers the priority of its process, which here runs all later tests too.
        with patch("os.setpriority", create=True):
            done = CliRunner().invoke(
                commands, [*map(str, arguments)], env=self._environment, catch_exceptions=False
            )
        assert done.exit_code == 0, done.output
        return done.stdout

    def create(self, study):
        return json.loads(self.run("study", "create", STUDIES / f"{study}.toml", "--json"))

    @contextmanager
    def client(self):
        with patch.dict(os.environ, self._environment), TestClient(create_app()) as client:
            yield client


def _article(number):
    return {
        "id": f"story-{number}",
        "headline": f"Bridge {number} reopens",
        "hint": 5,
        "rates": [5, number + 1],
        "chunks": [f"Bridge {number} opened on Monday.", f"Repairs took {number + 2} years."],
        "source": "The Post",
        "url": f"https://example.org/{number}",
        "category": "Local",
        "recall": [
            {"chunk": 1, "question": "When?", "options": ["Monday", "May"], "answer": "Monday"}
        ],
    }


def study_facts(site):
    for file in STUDIES.glob("*.toml"):
        yield f"study {file.name} | hash {site.create(file.stem)['hash']}"


def export_facts(site):
    yield from _study_export(site)
    for suffix in ("csv", "tsv", "xlsx", "jsonl"):
        table = site.folder / f"news.{suffix}"
        site.run("collection", "export", "news", "--out", table)
        yield from _file(f"export collection.{suffix}", table)
    with site.client() as client:
        game = client.post("/games", data={"preset": "standard", "seed": "1"}).url.path
        trace, seq = {"over": False}, 0
        while not trace["over"]:
            client.post(f"{game}/moves", data={"seq": seq, "move": "skip"}, follow_redirects=False)
            trace, seq = client.get(f"{game}/trace.json").json(), seq + 1
            assert len(trace["moves"]) == seq
        yield from _keys("export trace.json | $", trace)
        table = site.folder / "trace.csv"
        table.write_bytes(client.get(f"{game}/trace.csv").content)
        yield from _file("export trace.csv", table)


def _study_export(site):
    slug = site.create("small")["slug"]
    site.run("study", "simulate", slug, "--dropout", 0, "--careless", 0)
    for variant, flags in {"plain": [], "public": ["--public"], "excel": ["--excel"]}.items():
        out = site.folder / variant
        site.run("study", "export", slug, "--simulated", "--out", out, *flags)
        for file in filter(Path.is_file, out.rglob("*")):
            name = file.relative_to(out).as_posix()
            yield from _file(f"export study {variant} {name}", file)
    site.run("study", "export", slug, "--key", site.folder / "key.csv")
    yield from _file("export study key file", site.folder / "key.csv")


def _file(subject, file):
    yield subject
    if file.suffix == ".xlsx":
        yield from (f"{subject} | column {cell.value}" for cell in load_workbook(file).active[1])
        return
    text = file.read_text(encoding="utf-8-sig")
    first_line = text.partition("\n")[0]
    if delimiter := {".csv": ",", ".tsv": "\t"}.get(file.suffix):
        (header,) = csv.reader([first_line], delimiter=delimiter)
        yield from (f"{subject} | column {name}" for name in header)
    elif file.suffix == ".jsonl":
        yield from _keys(f"{subject} | $", json.loads(first_line))
    elif file.suffix == ".json":
        yield from (f"{subject} | $.{key}" for key in json.loads(text))


def _keys(subject, value):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{subject}.{key}"
            yield from _keys(f"{subject}.{key}", inner)
    elif isinstance(value, list):
        for inner in value:
            yield from _keys(f"{subject}[]", inner)
