"""A study with one short round, and a simulated participant who knows only what its pages show."""

import html
import re
from contextlib import closing

from readon.play.services import Services
from readon.settings import Settings
from readon.studies.registry import Studies
from tests.support.databases import migrated
from tests.support.study_files import factor, study_file
from tests.support.traffic import hidden_fields, legal_moves

COMPLETION_CODE = "DONE42"


def short_study(slug, target=4, **top):
    """Four groups."""
    return study_file(
        '[rounds]\npractice = 0\nper_cell = 1\n[base]\narticles = 3\nfeedback = "none"\n'
        + factor("time", "between", "budget", [2, 3])
        + factor("noise", "between", "hint_noise", [0, 0.5])
        + f'[platforms.prolific]\nfinished_code = "{COMPLETION_CODE}"\n'
        + 'refused_code = "NO42"\nscreened_out_code = "OUT42"',
        slug=slug,
        target=target,
        **top,
    )


def launch(db, slug, target=4, **top):
    with closing(Services(Settings(db=str(migrated(db))))) as services:
        studies = Studies(services)
        studies.create(short_study(slug, target, **top))
        studies.set_status(slug, "open")


def invitation(slug, platform_id):
    return f"/s/{slug}?PROLIFIC_PID={platform_id}&STUDY_ID=study&SESSION_ID=session"


class Participant:
    def __init__(self, http, slug, platform_id):
        self.http, self.page = http, http.get(invitation(slug, platform_id))

    @property
    def step(self):
        found = re.search('data-step="(.*?)"', self.page.text)
        return found[1] if found else "game"

    def press_on(self):
        """Send the page's form, and stay on the page if that fails."""
        form = hidden_fields(self.page) | {"agree": "yes"}
        if self.step == "game":
            form["move"] = [*legal_moves(self.page), "close"][0]
        action = html.unescape(re.search('<form[^>]* action="(.*?)"', self.page.text)[1])
        answer = self.http.post(action, data=form)
        if answer.status_code in (200, 409):
            self.page = answer
        return answer

    def go_on(self, until="finished"):
        for _ in range(30):
            if self.step in (until, "full"):
                return self
            assert (answer := self.press_on()).status_code in (200, 409), answer.text
        raise AssertionError(f"stuck at {self.step}")
