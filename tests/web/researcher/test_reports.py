import io
import threading
from zipfile import ZipFile

import pytest

from readon.errors import Unavailable
from readon.store.studies.reports import begin_run
from readon.studies.flow import Arrival
from readon.studies.researchers import reports
from tests.support.databases import sql
from tests.support.research import join, prolific
from tests.support.studies import SLUG

STUDY = f"/research/studies/{SLUG}"
LIST, REPORT = f"{STUDY}/reports", f"{STUDY}/reports/1/real"


def wait_for_runs():
    for thread in threading.enumerate():
        if thread.name == "report":
            thread.join()


@pytest.fixture
def held(monkeypatch):
    """Stands in for the fitting, which ends when `go` is set."""

    def fit(*_):
        fit.calls += 1
        fit.begun.set()
        fit.go.wait()
        return b"the archive"

    fit.calls, fit.begun, fit.go = 0, threading.Event(), threading.Event()
    monkeypatch.setattr(reports, "in_interpreter", fit)
    yield fit
    fit.go.set()
    wait_for_runs()


def test_a_report_is_made_read_and_outdated(site, researcher):
    codes = [site.code(site.take_part(prolific(f"p{n}"))) for n in range(2)]
    assert "There is no report" in researcher.get(REPORT).text
    researcher.post(REPORT)
    wait_for_runs()
    assert "Nobody has arrived" in researcher.get(LIST).text
    page = researcher.get(REPORT).text
    assert "A small study" in page and "<svg" in page
    assert "<style" not in page and " style=" not in page
    assert "figure" in researcher.get(f"{LIST}/style.css").text
    scores = researcher.get(f"{REPORT}/scores").text
    assert [scores.count(f">{code}</a>") for code in codes] == [2, 2]
    names = ZipFile(io.BytesIO(researcher.get(f"{REPORT}/files").content)).namelist()
    assert {"report.html", "results/cells.csv"} <= set(names)
    log = researcher.get(f"{STUDY}/log").text
    for did in ("Asked for a", "Opened the", "Downloaded the"):
        assert f"{did} report (real data of version 1)" in log
    site.take_part(prolific("late"))
    for address in (LIST, REPORT, f"{REPORT}/scores"):
        assert "data have changed since" in researcher.get(address).text
    stranger = join(researcher, site.invite("second"))
    assert {stranger.get(REPORT).status_code, stranger.post(REPORT).status_code} == {404}
    assert researcher.post(f"{LIST}/1/pilot").status_code == 404


def test_a_second_press_starts_no_second_run(site, researcher, held):
    site.take_part(prolific("a"))
    researcher.post(REPORT)
    researcher.post(REPORT)
    assert "is being made" in researcher.get(LIST).text
    held.go.set()
    wait_for_runs()
    researcher.post(REPORT)
    wait_for_runs()
    assert held.calls == 1


@pytest.mark.parametrize("how", ["erased", "withdrawn"])
@pytest.mark.parametrize("during_the_run", [False, True])
def test_whoever_leaves_is_in_no_kept_report(site, researcher, held, how, during_the_run):
    site.take_part(prolific("stays"))
    token = site.take_part(prolific("leaves"))
    researcher.post(REPORT)
    held.begun.wait()
    if not during_the_run:
        held.go.set()
        wait_for_runs()
        assert researcher.get(f"{REPORT}/files").content == b"the archive"
    if how == "erased":
        researcher.post(f"{STUDY}/participants/{site.code(token)}/erase")
    else:
        site.flow.withdraw(token)
    held.go.set()
    wait_for_runs()
    assert not sql(site.db, "SELECT kind FROM study_report")
    assert "There is no report" in researcher.get(LIST).text


def test_a_dead_or_failed_run_is_told_and_can_be_tried_again(site, researcher, monkeypatch):
    def killed(*_):
        raise Unavailable("the worker process was stopped")

    monkeypatch.setattr(reports, "in_interpreter", killed)
    site.take_part(prolific("a"))
    [state] = reports.report_states(site.services, site.studies.get(SLUG).study.id)
    with site.services.database.write_connection() as connection:
        begin_run(connection, state.key, "another server's", site.now_ms)
    assert "is being made" in researcher.get(LIST).text
    site.now_ms += 61_000
    assert "stopped without a result" in researcher.get(LIST).text
    researcher.post(REPORT)
    wait_for_runs()
    page = researcher.get(LIST).text
    assert "failed: the worker process was stopped" in page and "Make the report" in page


def test_the_list_shows_lab_ids_and_no_others(site, researcher):
    site.take_part(Arrival("real", "lab", "seat-7", {}))
    site.take_part(prolific("paid-person"))
    page = researcher.get(f"{STUDY}/participants").text
    assert "<bdi>seat-7</bdi>" in page and "paid-person" not in page
