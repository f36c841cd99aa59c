"""A database that the release wrote, as tests/fixtures/make_released_lab.py describes."""

import csv
import io
import json
import zipfile
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from readon.settings import Settings
from readon.web.app import create_app
from tests.support.formats import load_dump
from tests.support.research import join

DUMP = Path(__file__).parents[2] / "fixtures" / "released-lab.sql"
RECORDED = json.loads(DUMP.with_suffix(".json").read_text("utf-8"))
STUDY, COLLECTION = "/research/studies/notices", "/research/collections/view?name=notices"


@pytest.fixture
def lab(tmp_path):
    settings = Settings(db=str(load_dump(DUMP, tmp_path / "lab.db")))
    app = create_app(settings, lambda: RECORDED["made_ms"] + 3_600_000)
    with TestClient(app, follow_redirects=False) as client:
        yield client


def test_its_password_opens_its_study_collection_and_export(lab):
    assert 'name="account"' not in lab.get("/research/login").text
    assert lab.post("/research/login", data={"password": RECORDED["password"]}).status_code == 303
    assert RECORDED["hash"] in lab.get(STUDY).text
    assert lab.get(f"{STUDY}/versions/1").text == RECORDED["source"]
    assert "Notice 5" in lab.get(COLLECTION).text
    archive = zipfile.ZipFile(io.BytesIO(lab.get(f"{STUDY}/data/plain?simulated=1").content))
    tables = {Path(name).name: archive.read(name).decode() for name in archive.namelist()}
    compared = 0
    for name, text in RECORDED["export"].items():
        then, now = (list(csv.DictReader(io.StringIO(each))) for each in (text, tables[name]))
        assert [{column: row[column] for column in then[0]} for row in now] == then, name
        compared += len(then)
    assert compared > 10


def test_its_session_goes_on_as_the_administrator_who_owns_everything(lab):
    lab.cookies.set("readon_researcher", RECORDED["session"])
    colleague = join(lab, lab.post("/research/accounts", data={"name": "second"}))
    for page in (STUDY, COLLECTION):
        assert "You own this" in lab.get(page).text
        assert colleague.get(page).status_code == 404
