import re
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from random import Random

import pytest
from PIL import Image

from readon.game.kinds import Origin
from readon.game.moves import Move
from readon.play.calendar import closes_ms
from readon.play.games.opening import Opening
from tests.support.friends import open_town

NAME = "<b>אדה</b> 🦊"


@pytest.fixture
def town(db):
    with open_town(db) as town:
        yield town


@pytest.fixture
def ada(town):
    return town.person(NAME)


def challenge(person, **form):
    game = person.play(**form or {"preset": "first"})
    return game, person.go(f"{game}/challenge")


def comparison_in(page):
    return re.search(r"/challenges/\w+/compare/\w+", page.text)[0]


def test_loading_a_link_shows_the_score_and_stores_nothing(town, ada):
    game, link = challenge(ada)
    assert re.fullmatch("/challenges/[0-9a-f]{32}", link)
    assert ada.go(f"{game}/challenge") == link
    record, visitor = ada.load(game)[0], town.person()
    page = visitor.get(link).text
    assert f'og:title" content="Can you beat {record.game.score:.0f}?"' in page
    assert "<bdi>&lt;b&gt;אדה&lt;/b&gt; 🦊</bdi>" in page
    assert record.game.code not in page and record.feed.articles[0].headline not in page
    card = visitor.get(re.search(r'og:image" content="(http://[^"]+)"', page)[1])
    image = Image.open(BytesIO(card.content))
    assert (card.headers["content-type"], image.format) == ("image/png", "PNG")
    assert image.size == (1200, 630)
    assert visitor.token is None
    assert [town.count(table) for table in ("player", "game", "challenge_answer")] == [1, 1, 0]


@pytest.mark.parametrize("code", ["0" * 32, "%00", "é", "x" * 5000])
def test_a_dead_link_makes_no_player(town, code):
    visitor = town.person()
    assert visitor.get(f"/challenges/{code}/card.png").status_code == 404
    for action in ("accept", "warm-up"):
        assert visitor.post(f"/challenges/{code}/{action}").status_code == 404
    assert town.count("player") == 0


def test_only_your_own_finished_game_can_be_sent(town, ada):
    game = ada.go("/games", preset="first")
    assert ada.post(f"{game}/challenge").status_code == 422
    ada.finish(game)
    assert "Challenge a friend" in ada.get(f"{game}/result").text
    assert town.person("Bo").post(f"{game}/challenge").status_code == 404
    player, feed = town.services.players.require(ada.token), ada.load(game)[0].feed
    for origin in ("retry", "study"):
        other = ada.finish(
            f"/games/{town.services.opener.open(player, Opening(feed, Origin(origin))).id}"
        )
        assert ada.post(f"{other}/challenge").status_code == 422


def test_accepting_gives_one_unranked_game_on_the_same_feed(town, ada):
    game, link = challenge(ada, preset="first", rules='{"bookmarks": 1}')
    assert ada.go(f"{link}/accept") == link
    bo, code = town.person("Bo"), link.rpartition("/")[2]
    with ThreadPoolExecutor(6) as pool:
        [only] = set(pool.map(town.services.challenges.accept, [bo.token] * 6, [code] * 6))
    answer = bo.finish(f"/games/{only}")
    assert bo.go(f"{link}/accept") == answer
    record = bo.load(answer)[0]
    assert record.feed == ada.load(game)[0].feed and record.feed.rules.bookmarks == 1
    assert (record.game.origin, record.game.ranked, town.count("game")) == ("challenge", False, 2)
    # A challenge sent back is no second attempt.
    assert ada.go(bo.go(f"{answer}/challenge") + "/accept") == game


def test_a_warm_up_leads_back(town, ada):
    game, link = challenge(ada)
    newcomer = town.person()
    assert f"{link}/warm-up" in newcomer.get(link).text
    warm_up = newcomer.finish(newcomer.go(f"{link}/warm-up"))
    assert newcomer.load(warm_up)[0].feed != ada.load(game)[0].feed
    assert f'href="{link}"' in newcomer.get(f"{warm_up}/result").text
    assert f'href="{link}"' in newcomer.get(f"{warm_up}/challenges").text
    assert f"{link}/warm-up" not in newcomer.get(link).text


def test_only_the_two_players_compare_and_only_afterwards(town, ada):
    _, link = challenge(ada)
    bo, cy = town.person("Bo"), town.person("Cy")
    answer = bo.go(f"{link}/accept")
    assert "Still reading" in ada.get(link).text
    code = link.rpartition("/")[2]
    address = f"{link}/compare/{town.services.challenges.offer(bo.token, code).reply.code}"
    assert [person.get(address).status_code for person in (ada, bo)] == [404, 404]
    bo.finish(answer, lambda legal, seq: Move.SKIP)
    assert comparison_in(ada.get(link)) == comparison_in(bo.get(link)) == address
    assert "You beat <bdi>Bo</bdi>" in ada.get(address).text
    assert "🦊</bdi> won by" in bo.get(address).text
    cy.finish(cy.go(f"{link}/accept"))
    assert "<bdi>Bo" not in cy.get(link).text
    assert [person.get(address).status_code for person in (cy, town.person())] == [404, 404]
    assert link in ada.get("/challenges").text and link in bo.get("/challenges").text


@pytest.mark.parametrize("rules", ["{}", '{"bookmarks": 2, "skimming": true}'])
def test_the_comparison_adds_up_to_each_result(town, ada, rules):
    random, bo = Random(3), town.person("Bo")

    def choose(legal, seq):
        return random.choice([move for move in legal if move != Move.RESUME])

    game = ada.finish(ada.go("/games", preset="first", seed="1", rules=rules), choose)
    link = ada.go(f"{game}/challenge")
    assert "chosen or replayed feed" in bo.get(link).text
    answer = bo.finish(bo.go(f"{link}/accept"), choose)
    address = comparison_in(bo.get(link))
    both = town.services.challenges.compare(ada.token, *address.split("/")[2::2])
    for side, person, played in ((both.you, ada, game), (both.them, bo, answer)):
        result = town.services.results.result(person.token, played.rpartition("/")[2])
        assert [side.points(n) for n in range(len(side.moves))] == pytest.approx(result.points)
        regrets = [move.regret for story in side.moves for move in story]
        if rules == "{}":
            assert sum(regrets) == pytest.approx(result.review.skill_lost) and any(regrets)
        else:
            assert set(regrets) == {None}
    assert both.stories[-1].lead == pytest.approx(both.you.score - both.them.score)
    assert ("regret" in bo.get(address).text) == (rules == "{}")


def test_a_sealed_daily_is_played_as_the_daily_and_compared_once_closed(town, ada):
    game, link = challenge(ada, preset="daily")
    bo, late, day = town.person("Bo"), town.person("Late"), ada.load(game)[0].game.day
    assert bo.go(f"{link}/accept") == "/daily"
    ranked = bo.finish(bo.go("/games", preset="daily"), lambda legal, seq: Move.SKIP)
    town.now_ms = closes_ms(day) - 1
    assert bo.go(f"{link}/accept") == late.go(f"{link}/accept") == link
    assert "/compare/" not in bo.get(link).text
    assert (town.count("game"), town.count("challenge_answer")) == (2, 1)
    town.now_ms += 1
    assert bo.go(f"{link}/accept") == ranked
    assert bo.get(comparison_in(bo.get(link))).status_code == 200
    answer = late.load(late.go(f"{link}/accept"))[0].game
    assert (answer.day, answer.ranked, answer.origin) == (day, False, "challenge")


def test_deleting_the_challenger_leaves_the_friend_their_game(town, ada):
    _, link = challenge(ada)
    bo = town.person("Bo")
    bo.go(f"{link}/warm-up")
    answer = bo.finish(bo.go(f"{link}/accept"))
    town.services.accounts.delete(ada.token)
    assert bo.get(link).status_code == 404
    assert bo.get(f"{answer}/challenges").status_code == 200
    assert (town.count("game"), town.count("challenge_answer")) == (2, 0)


def test_a_friend_who_follows_a_daily_challenge_and_plays_has_answered(town, ada):
    game, link = challenge(ada, preset="daily")
    friend, idle, early = town.person(), town.person("Idle"), town.person("Early")
    assert f'action="{link}/accept"' in friend.get(link).text
    assert friend.go(f"{link}/accept") == idle.go(f"{link}/accept") == "/daily"
    early.play(preset="daily")
    assert "Nobody yet" in ada.get(link).text
    answer = friend.go("/games", preset="daily")
    assert "Still reading" in ada.get(link).text
    friend.finish(answer)
    assert early.go(f"{link}/accept") == link
    assert "Early" in ada.get(link).text and "2 answers" in ada.get(f"{game}/challenges").text
    pages = ada.get(link), friend.get(link), friend.get(f"{answer}/challenges")
    assert not any("/compare/" in page.text for page in pages)
    town.now_ms = closes_ms("2026-03-02")
    assert friend.get(comparison_in(friend.get(link))).status_code == 200

    idle.go("/games", preset="daily")  # Another day's.
    assert town.count("challenge_answer") == 2
    [followed] = idle.get("/account/export").json()["challenges_followed"]
    assert followed["day"] == "2026-03-02"
    idle.go("/account/delete", confirm="yes")
    assert town.count("challenge_follower") == 0


def test_an_answer_brought_along_is_no_answer_to_ones_own_challenge(town, ada):
    _, link = challenge(ada)
    phone, bo = town.person(), town.person("Bo")
    for person in (phone, bo):
        person.finish(person.go(f"{link}/accept"))
    code = town.services.accounts.new_recovery_code(ada.token)
    phone.go("/account/recover", code=code, games="merge")
    page = ada.get("/challenges").text
    assert re.findall('<td class="number">(.*)</td>', page)[1:] == ["1"]
    assert ada.get(link).text.count("/compare/") == 1


def test_only_a_cut_link_is_blamed_on_copying(town, ada):
    _, link = challenge(ada)
    town.services.accounts.delete(ada.token)
    whole, cut = (town.person().get(address).text for address in (link, link[:-3]))
    assert "deleted their data" in whole and "copied" not in whole and "copied" in cut


def test_challenges_are_among_your_pages(ada):
    menu = re.search('<nav class="yours".*?</nav>', ada.get("/history").text, re.DOTALL)[0]
    assert 'href="/challenges"' in menu
