"""Someone at Firefox. Playwright drives only its own build of it, so this uses WebDriver."""

from contextlib import contextmanager

from selenium.common.exceptions import WebDriverException
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

WAIT_S = 60
_PLACE = """return document.readyState == "complete" && [
    performance.timeOrigin, document.querySelector("[name=seq]")?.value ?? null]"""


class FirefoxVisitor:
    def __init__(self, driver, site_url, log):
        self.driver, self.site_url, self._log = driver, site_url, log

    def open(self, path):
        self.driver.get(self.site_url + path)

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def one(self, selector):
        return self.until(lambda: self.all(selector), selector)[0]

    def until(self, condition, what):
        wait = WebDriverWait(self.driver, WAIT_S, 0.05, [WebDriverException])
        return wait.until(lambda _: condition(), f"waited in vain for {what}")

    @contextmanager
    def going_on(self):
        """Wait until the block has led to another turn or another page."""
        before = self.until(self._place, "the page to load")
        yield
        self.until(lambda: self._place() not in (False, before), "the next turn or page")

    def _place(self):
        return self.driver.execute_script(_PLACE)

    def button(self, label):
        return self.driver.find_element(By.XPATH, f"//button[normalize-space()='{label}']")

    def click(self, element):
        with self.going_on():
            element.click()

    def press(self, key):
        with self.going_on():
            ActionChains(self.driver).send_keys(key).perform()

    def play_round(self, act):
        """Read all that can be read, and close the round. `act` makes a move; all are returned."""
        moves = []
        while self.one("#skip").get_attribute("value") != "close":
            moves.append("skip" if self.one("#read").get_attribute("aria-disabled") else "read")
            act(moves[-1])
            if not self.all("#skip"):  # A skip past the last story needs no closing.
                return moves
        act("skip")
        return moves

    def script_errors(self):
        lines = self._log.read_text(errors="replace").splitlines()
        return [line for line in lines if f"JavaScript error: {self.site_url}" in line]
