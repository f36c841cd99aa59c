from concurrent.futures import ThreadPoolExecutor

from readon.studies.analysis.findings import findings_of
from readon.studies.analysis.reading import read_export
from readon.studies.analysis.report import write_report
from tests.browser.player import DESKTOP, PHONE
from tests.browser.test_accessibility import problems
from tests.support.analysis import THRESHOLDS, export_study_of


def test_the_report_stands_alone_and_fits_a_phone_and_a_desktop(browser, tmp_path):
    with ThreadPoolExecutor() as pool:  # Playwright's event loop occupies this thread.
        made = pool.submit(export_study_of, tmp_path, THRESHOLDS[:5], careless=1, quitters=1)
    folder = made.result() / "plain"
    write_report(findings_of(read_export(folder)), folder)
    address, events = (folder / "report.html").as_uri(), []
    with browser.new_page() as page:
        page.on("request", lambda request: events.append(request.url))
        page.on("console", lambda message: events.append(message.text))
        page.goto(address)
        for viewport in (PHONE, DESKTOP):
            page.set_viewport_size(viewport)
            assert problems(page) == []
            assert page.locator("svg:visible").count() == 11
    assert events == [address]
