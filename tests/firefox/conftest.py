import os
import shutil

import pytest
from selenium import webdriver

from tests.firefox.visitor import FirefoxVisitor
from tests.support.databases import migrated
from tests.support.server import Server


def program(variable, *names):
    found = os.environ.get(variable) or next(filter(None, map(shutil.which, names)), None)
    return found or pytest.fail(f"{names[0]} is not on the path: install it, or set {variable}")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Server(migrated(tmp_path_factory.mktemp("site") / "readon.db")) as server:
        yield server


@pytest.fixture(scope="module")
def firefox(site):
    options = webdriver.FirefoxOptions()
    options.binary_location = program("READON_FIREFOX", "firefox-esr", "firefox")
    options.add_argument("-headless")
    log = site.folder / "firefox.log"
    # With the driver named, Selenium downloads nothing.
    geckodriver = program("READON_GECKODRIVER", "geckodriver")
    service = webdriver.FirefoxService(geckodriver, log_output=str(log))
    with webdriver.Firefox(options, service) as driver:
        yield FirefoxVisitor(driver, site.url, log)


@pytest.fixture
def visitor(firefox, tmp_path):
    """A newcomer. The test fails on a script error, and leaves a picture of its last page."""
    firefox.open("/")
    firefox.driver.delete_all_cookies()
    earlier = len(firefox.script_errors())
    yield firefox
    firefox.driver.save_full_page_screenshot(str(tmp_path / "last.png"))
    assert firefox.script_errors()[earlier:] == []
