import re
from dataclasses import replace
from html import unescape
from itertools import takewhile

import pytest
from fastapi.testclient import TestClient

from readon.content.rounds import generate
from readon.game.coaching import fitted_coaching, preset_coaching
from readon.game.feed import Article, Feed
from readon.game.kinds import Origin
from readon.game.moves import Move
from readon.game.observation import observe
from readon.game.state import replay
from readon.play.calendar import closes_ms
from readon.play.games.opening import Opening
from readon.play.games.stored_games import load_record, moves_in
from readon.play.results import profile as profiles
from readon.scoring.review import review_game
from readon.settings import Settings
from readon.strategies.base import play_through
from readon.strategies.coach import coach_for
from readon.web.app import create_app
from readon.web.identity import COOKIE
from tests.support.databases import migrated

DAY = "2026-03-02"
TELLS, COACHING = generate("tells", 3), preset_coaching("tells")
COACH = coach_for(COACHING, TELLS)


def greedy(seen):
    return Move.READ if Move.READ in seen.legal else Move.SKIP


def skipper(seen):
    return Move.SKIP


class Reader:
    def __init__(self, choose):
        self.choose = choose


class Visitor:
    def __init__(self, client, now):
        self.client, self.now, self.play = client, now, client.app.state.services
        self.token = self.play.players.create()
        client.cookies.set(COOKIE, self.token)

    def open(self, feed=TELLS, origin="seed", coaching=COACHING, **more):
        opening = Opening(feed, Origin(origin), coaching, feed.preset, **more)
        return self.play.opener.open(self.play.players.require(self.token), opening).id

    def finish(self, game, choose=greedy):
        turn = self.play.games.turn(self.token, game)
        while not turn.seen.over:
            move = choose(turn.seen)
            turn = self.client.portal.call(self.play.moves.make, self.token, game, turn.seq, move)
        return game

    def record(self, game):
        return load_record(self.play.database, self.token, game)

    def page(self, address, **query):
        reply = self.client.get(address, params=query)
        assert reply.status_code == 200, reply.text
        return unescape(reply.text)

    def retry(self, game, seq):
        return self.client.post(f"/games/{game}/retry", data={"seq": seq})


@pytest.fixture
def me(db):
    now = [closes_ms(DAY) - 3_600_000]
    with TestClient(create_app(Settings(db=str(migrated(db))), lambda: now[0])) as client:
        yield Visitor(client, now)


def split_of(page):
    found = re.findall(r'<dd id="\S+">(?:<span>(.)</span>)?([\d.]+)</dd>', page)
    return [float(digits) * (-1 if sign == "−" else 1) for sign, digits in found]


def totals(page):
    return [float(total) for total in re.findall(r'class="total">([\d.]+)', page)]


def test_the_split_adds_up_and_every_move_shows_its_regret(me):
    game = me.finish(me.open())
    result, page = me.page(f"/games/{game}/result"), me.page(f"/games/{game}/review")
    expected, lost, luck, score = split_of(result)
    stored = me.record(game).game
    assert (expected + lost + luck, score) == pytest.approx((stored.score, stored.score))
    assert expected + lost == pytest.approx(stored.adjusted, abs=0.1)
    assert split_of(page) == split_of(result)
    assert "<b>exact</b>" in result
    assert f'href="/games/{game}/review"' in result
    regrets = [move.regret for move in me.play.results.result(me.token, game).review.moves]
    assert re.findall(r'class="regret">([\d.]+)', page) == [f"{r:.1f}" for r in regrets]
    worst = sorted(regrets, reverse=True)[:3]
    assert re.findall(r"at a cost of ([\d.]+)", page) == [f"{r:.1f}" for r in worst]
    worths = [float(n) for n in re.findall(r'<dd class="number">([\d.]+)', page)]
    gaps = [on - stay for stay, on in zip(worths[::2], worths[1::2], strict=True)]
    assert gaps == pytest.approx([round(regret, 1) for regret in worst])


def test_a_missed_tell_is_quoted(me):
    slips = []

    def slip_once(seen):
        if not slips and seen.rates and seen.current.tell == "padding":
            slips.append(seen.current.chunks[-1])
            return Move.READ
        return COACH.choose(seen)

    page = me.page(f"/games/{me.finish(me.open(), slip_once)}/review")
    assert "The tell you missed: the closing sentence warned of padding." in page
    [quotation] = re.findall(r"<blockquote[^>]*>(.*)</blockquote>", page)
    assert slips[0].endswith(". " + quotation)
    assert ". " not in quotation


def test_a_faultless_game_has_nothing_to_put_right(me):
    game = me.finish(me.open(), COACH.choose)
    assert "Nothing to put right" in me.page(f"/games/{game}/review")
    assert "100% of best play" in me.page("/profile")
    assert "No costly habit" in me.page("/profile")


def test_an_estimate_says_so_and_text_stays_text(me):
    feed = Feed(2, (Article(2, (1, 1), "<i>x</i>", ("<i>y</i>", "z")), Article(9, (9, 9))))
    coaching = fitted_coaching((a.hint, a.rates) for a in feed.articles)
    game = me.finish(me.open(feed, coaching=coaching))
    assert "<b>estimate</b>" in me.page(f"/games/{game}/result")
    for name in ("review", "replay"):
        html = me.client.get(f"/games/{game}/{name}").text
        assert "&lt;i&gt;x" in html
        assert "<i>" not in html


def test_without_a_coach_the_reason_is_given_and_the_rest_works(me):
    feed = generate("surfing", 1)
    game = me.open(feed, coaching=preset_coaching("surfing"))
    for seq, move in enumerate(("bookmark", "skim", "resume 0", "read")):
        me.client.post(f"/games/{game}/moves", data={"seq": seq, "move": move})
    me.finish(game)
    reason = "it can’t value moves with bookmarks, skimming, hidden lengths or sections."
    assert reason in " ".join(me.page(f"/games/{game}/result").split())
    assert "Went back to the story" in me.page(f"/games/{game}/review")
    assert "Went back to the story" in me.page(f"/games/{game}/replay", seq=2)
    assert len(totals(me.page(f"/games/{game}/replay", step=999))) == 2
    assert me.retry(game, 3).status_code == 200
    own = me.finish(me.open(replace(TELLS, preset=None), "feed", None))
    assert "odds behind this feed are not known" in me.page(f"/games/{own}/result")


def test_a_retry_is_unranked_blameless_for_its_opening_and_off_the_profile(me):
    game = me.finish(me.open())
    before = me.page("/profile")
    again = me.retry(game, 9).url.path.split("/")[-1]
    seen = observe(replay(TELLS, play_through(TELLS, Reader(greedy)).moves[:9]))
    assert me.play.games.turn(me.token, again).seen == seen
    stored = me.record(me.finish(again, COACH.choose)).game
    assert (stored.origin, stored.ranked) == ("retry", False)
    assert stored.adjusted == stored.expected == seen.score + COACH.values(seen).best
    whole = me.record(again)
    assert review_game(TELLS, moves_in(whole), whole.coaching).skill_lost > 1  # In the opening.
    for name in ("result", "review"):
        page = me.page(f"/games/{again}/{name}")
        assert split_of(page)[:2] == [round(seen.score + COACH.values(seen).best, 1), 0]
    assert page.count("Before the retry") == 9
    assert "Nothing to put right" in page
    assert me.page("/profile") == before


def test_what_cannot_be_reviewed_or_retried_is_refused(me):
    game = me.open()
    for name in ("review", "replay"):
        assert me.client.get(f"/games/{game}/{name}").url.path == f"/games/{game}"
    assert me.retry(game, 0).status_code == 409
    moves = len(me.record(me.finish(game)).moves)
    assert [me.retry(game, seq).status_code for seq in (-1, moves, "x", 10**30)] == [422] * 4
    assert me.client.get(f"/games/{game}/replay?rival=nobody").status_code == 422
    assert me.retry(me.finish(me.open(origin="study")), 0).status_code == 422
    me.client.cookies.set(COOKIE, me.play.players.create())
    assert me.retry(game, 0).status_code == 404
    for name in ("review", "replay"):
        assert me.client.get(f"/games/{game}/{name}").status_code == 404


def test_a_replay_ends_on_each_readers_score(me):
    game = me.finish(me.open())
    stored, address = me.record(game).game, f"/games/{game}/replay"
    known = stored.rivals | {"optimum": stored.optimum}
    offered = re.findall(r'href="\?rival=([\w-]+)"', me.page(address))
    assert (offered[0], set(offered)) == ("coach", {*known, "reduction"})
    for rival in offered:
        page = me.page(address, rival=rival, step=999)
        mine, theirs = totals(page)
        assert mine == stored.score
        assert "tosses coins" in page or theirs == known[rival]
    fragment = me.client.get(address, headers={"HX-Request-Type": "partial"}).text
    assert "Step 1 of" in fragment
    assert "<html" not in fragment


def test_a_sealed_day_shows_only_what_was_seen_until_it_closes(me):
    game = me.open(origin="daily", day=DAY)
    opening = [*takewhile(lambda a: a.hint < 9, TELLS.articles)]
    for seq in range(len(opening)):
        me.client.post(f"/games/{game}/moves", data={"seq": seq, "move": "skip"})
    me.play.endings.abandon(me.record(game).game.id, me.now[0])
    unseen = [a.headline for a in TELLS.articles[len(opening) + 1 :]]

    def pages():
        review = me.page(f"/games/{game}/review")
        return review + me.page(f"/games/{game}/replay", rival="optimum", step=999)

    sealed = pages()
    assert "By the server" in sealed
    secrets = [*unseen, *(chunk for a in TELLS.articles for chunk in a.chunks)]
    assert [s for s in (*secrets, "would have paid", "The optimum") if s in sealed] == []
    assert me.retry(game, len(opening) + 1).status_code == 422
    assert me.record(me.retry(game, 0).url.path.split("/")[-1]).game.day == DAY
    me.now[0] = closes_ms(DAY)
    opened = pages()
    assert [s for s in (*unseen, "would have paid", "The optimum") if s not in opened] == []


def test_todays_daily_can_be_reviewed_and_retried(me):
    game = me.finish(me.client.post("/games", data={"preset": "daily"}).url.path.split("/")[-1])
    assert f"/games/{game}/review" in me.page(f"/games/{game}/result")
    assert "Rivals join the replay once" in me.page(f"/games/{game}/replay")
    again = me.finish(me.retry(game, 2).url.path.split("/")[-1])
    assert me.play.results.result(me.token, again).sealed
    assert [me.record(each).game.ranked for each in (game, again)] == [True, False]
    assert me.page(f"/games/{again}/review").count("Before the retry") == 2


def test_the_clocks_moves_are_marked(me):
    game = me.open(generate("paced", 1), coaching=preset_coaching("paced"))
    me.client.portal.call(me.play.moves.tick, me.play.games.load(me.token, game)[1], 4000)
    assert me.page(f"/games/{me.finish(game)}/review").count("By the clock") == 1


def test_the_profile_starts_empty_and_follows_the_latest_games(me, monkeypatch):
    monkeypatch.setattr(profiles, "PROFILE_GAMES", 6)
    me.open()
    assert "Play a round" in me.page("/profile")
    games = [me.finish(me.open(), how) for how in (greedy, *[skipper] * 3, *[COACH.choose] * 3)]
    page = me.page("/profile")
    assert re.findall(r'href="/games/(\w+)/review"', page) == games[:0:-1]
    assert page.count("<circle") == 6
    stored = me.record(games[1]).game
    assert f"100%, against {round(100 * max(0, stored.adjusted) / stored.expected)}%" in page
    assert "Your habit: ending with time unspent" in page
    me.client.cookies.clear()
    assert "Play a round" in me.page("/profile")
