"""300 simulated participants at once, over HTTP, against a real server of two processes."""

import asyncio
import html
import re
import ssl
import sys
from collections import Counter, defaultdict
from contextlib import closing
from pathlib import Path
from random import Random

import httpx2
import pytest

from readon.play.services import Services
from readon.settings import Settings
from readon.studies.registry import Studies
from tests.support.databases import sql
from tests.support.server import Server
from tests.support.study_data import exported
from tests.support.study_files import factor, study_file

# 300 do not fill the eight groups or divide among them, so the cap cannot do the balancing.
ARRIVALS, GROUPS, EACH = 300, 8, 39
STUDY = study_file(
    '[rounds]\npractice = 0\nper_cell = 1\n[base]\narticles = 2\nfeedback = "none"\n'
    + factor("time", "between", "budget", [2, 3])
    + factor("noise", "between", "hint_noise", [0, 0.3, 0.6, 1])
    + '[platforms.prolific]\nfinished_code = "DONE"\nrefused_code = "N"\nscreened_out_code = "S"',
    slug="crowd",
    target=GROUPS * EACH,
    hard_cap=True,
)
MARKING_SERVER = (sys.executable, "-m", "tests.support.marking_server")
ROOT = str(Path(__file__).parents[2])
FRAGMENT = {"HX-Request": "true", "HX-Request-Type": "partial"}
NO_CERTIFICATES = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)  # Loading them 300 times takes seconds.


def hidden_fields(page):
    return dict(re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', page.text))


class Visitor:
    """Knows only what the pages show. Every fifth one drops out after a move."""

    def __init__(self, url, number):
        self.id, self.drops_out, self.rng = f"sim{number}", number % 5 == 0, Random(number)
        self.acknowledged = []
        self.http = httpx2.AsyncClient(
            base_url=url, verify=NO_CERTIFICATES, trust_env=False, timeout=60, follow_redirects=True
        )

    async def send(self, address, form=None, headers=None):
        """Never tries again: a crowd of this size must queue, and not be refused."""
        method = "GET" if form is None else "POST"
        answer = await self.http.request(method, address, data=form, headers=headers)
        assert answer.status_code in (200, 409), answer.url
        return answer

    async def arrive(self):
        self.page = await self.send(f"/s/crowd?PROLIFIC_PID={self.id}&STUDY_ID=s&SESSION_ID=t")

    async def consent(self):
        action = html.unescape(re.search(r'action="([^"]*/consent[^"]*)"', self.page.text)[1])
        self.page = await self.send(action, hidden_fields(self.page) | {"agree": "yes"})

    async def take_part(self):
        for _ in ("instructions", "round"):
            self.page = await self.send("/s/crowd/step", hidden_fields(self.page))
        moves = f"{self.page.url.path}/moves"
        while legal := self.legal_moves():
            move = self.rng.choices(legal, [3 if move == "read" else 1 for move in legal])[0]
            form = hidden_fields(self.page) | {
                "move": move,
                "decision_ms": self.rng.randrange(9999),
            }
            copies = 2 if self.rng.random() < 0.1 else 1  # A double click.
            answers = await asyncio.gather(
                *(self.send(moves, form, FRAGMENT) for _ in range(copies))
            )
            assert {answer.status_code for answer in answers} == {200}
            self.acknowledged.append((form["seq"], move, str(form["decision_ms"])))
            self.page = answers[0]
            if self.drops_out:
                return
        if onward := self.page.headers.get("HX-Redirect"):
            debrief = await self.send(onward)
        else:
            debrief = await self.send(moves, {"move": "close"})
        ending = await self.send("/s/crowd/step", hidden_fields(debrief))
        assert "submissions/complete?cc=DONE" in ending.text

    def legal_moves(self):
        buttons = re.findall(r'<button[^>]* value="(read|skip)"([^>]*)>', self.page.text)
        return [move for move, rest in buttons if "disabled" not in rest]


async def together(visitors, action):
    await asyncio.gather(*map(action, visitors))


def let_an_hour_pass(db):
    sql(db, "UPDATE participant SET last_seen_ms = last_seen_ms - 3600000")
    sql(db, "UPDATE move SET at_ms = at_ms - 3600000")


async def recruit(server):
    """Waves of arrivals until the study is full. Returns all who got a place."""
    admitted, invited, size = [], 0, ARRIVALS
    while size:
        wave = [Visitor(server.url, invited + number) for number in range(size)]
        try:
            await together(wave, Visitor.arrive)
            await together(wave, Visitor.consent)
            if not invited:
                sizes = sql(server.db, "SELECT count(*) FROM participant GROUP BY group_key")
                assert sorted(sizes) == [(37,)] * 4 + [(38,)] * 4
            placed = [visitor for visitor in wave if visitor.page.status_code == 200]
            assert sum('data-step="full"' in each.page.text for each in wave) == size - len(placed)
            assert len(placed) == (size - 3 if invited else size)
            await together(placed, Visitor.take_part)
        finally:
            await together(wave, lambda visitor: visitor.http.aclose())
        admitted, invited = admitted + placed, invited + size
        let_an_hour_pass(server.db)
        missing = GROUPS * EACH - sum(not visitor.drops_out for visitor in admitted)
        size = missing and missing + 3  # Three too many race for the last places.
    return admitted


def naive_score(moves, rates_by_article):
    article = chunk = score = 0
    for move in moves:
        if move == "read":
            score, chunk = score + rates_by_article[article][chunk], chunk + 1
        else:
            article, chunk = article + 1, 0
    return score


@pytest.mark.slow
def test_a_crowd_is_balanced_refilled_and_exported_move_for_move(db, tmp_path):
    with closing(Services(Settings(db=str(db)))) as services:
        Studies(services).create(STUDY)
        with Server(
            db, "--workers", "2", command=MARKING_SERVER, env={"PYTHONPATH": ROOT}
        ) as server:
            visitors = asyncio.run(recruit(server))
        tables = exported(services.database, "crowd", tmp_path / "export", simulated=True)

    people = tables["participants"]
    assert len(people) == len(visitors) and {row["kind"] for row in people} == {"simulated"}
    finished = Counter(row["group"] for row in people if row["status"] == "finished")
    assert [*finished.values()] == [EACH] * GROUPS
    assert 0.18 < sum(row["status"] == "abandoned" for row in people) / len(people) < 0.22

    query = (
        "SELECT code, external_id FROM participant JOIN platform_identity ON participant_id = id"
    )
    ids = dict(sql(db, query))
    assert Counter(
        (ids[row["participant"]], row["seq"], row["move"], row["decision_ms"])
        for row in tables["moves"]
    ) == Counter((visitor.id, *move) for visitor in visitors for move in visitor.acknowledged)

    moves, rates = defaultdict(list), defaultdict(dict)
    for row in sorted(tables["moves"], key=lambda row: int(row["seq"])):
        moves[row["game"]].append(row["move"])
    for row in tables["articles"]:
        rates[row["game"]][int(row["article"])] = [*map(float, row["rates"].split())]
    scores = {row["game"]: float(row["score"]) for row in tables["games"] if row["score"]}
    assert len(scores) == GROUPS * EACH and len(set(scores.values())) > 10
    assert scores == {game: naive_score(moves[game], rates[game]) for game in scores}
