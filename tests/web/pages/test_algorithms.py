import re
from fractions import Fraction

import pytest

from readon.play.results import walkthrough
from readon.play.results.walkthrough import EXAMPLE, EXAMPLE_G, walk_through
from readon.strategies.registry import STRATEGIES
from readon.web.views.narration import narrate, what_is_proved
from tests.support.databases import all_rows


def shown(page, element):
    assert page.status_code == 200, page.text
    return re.search(rf'id="{element}">([^<]*)', page.text)[1]


def test_the_worked_example_shows_its_known_values(client):
    known = {1: ("0", "44.5"), 2: ("4", "32"), 3: ("4", "18"), 5: ("6", "0"), 6: ("not set", "0")}
    tosses = {walk_through(EXAMPLE, "threshold", t).plan.sample_size: t for t in range(400)}
    for sample_size, (rho, score) in known.items():
        page = client.get("/algorithms", params={"toss": tosses[sample_size], "step": 999})
        values = [shown(page, name) for name in ("sample", "rho", "score", "cut", "expected")]
        assert values == [str(sample_size), rho, score, "2.5", "22.22"]


def test_the_cut_is_drawn_inside_the_paragraph_that_it_ends(client):
    page = client.get("/algorithms?g=0.123").text
    cells = [float(y) for y in re.findall(r'class="cell" x="8%" y="([^"]+)', page)]
    cut = float(re.search(r'class="cut"><line [^>]*? y1="([^"]+)', page)[1])
    assert (cut - cells[0]) / (cells[1] - cells[0]) == pytest.approx(1.23)


def test_threshold_gives_its_reasons():
    walks = (walk_through(EXAMPLE, "threshold", toss, EXAMPLE_G) for toss in range(99))
    walk = next(walk for walk in walks if walk.plan.sample_size == 3)
    assert "at a hint of 4: that is the bar" in narrate(walk, 3)
    assert narrate(walk, 4) == "It skips story 4: the hint, 3, is below the bar."
    assert narrate(walk, 9) == "It reads on: 0.5 of paragraph 3 of story 6 pays 2 points."
    assert narrate(walk, 10).endswith(
        "2.5 paragraphs. The feed has ended, with 18 points collected."
    )


def test_a_strategy_that_needs_a_rule_points_to_the_editions(client):
    page = client.get("/algorithms", params={"strategy": "threshold-advised"}).text
    assert "it needs advice" in page
    assert "Play an edition with its rule" in page


@pytest.mark.parametrize(
    "name", [n for n, e in STRATEGIES.items() if e.needs != "advice" and not e.for_feed]
)
def test_every_strategy_plays_the_feed_of_equal_lengths(client, name):
    walk = walk_through(walkthrough.equal_lengths_feed(1), name, 1)
    assert "collected" in [narrate(walk, made) for made in range(len(walk.states))][-1]
    query = {"strategy": name, "feed": "equal", "step": 999}
    page = client.get("/algorithms", params=query, headers={"HX-Request-Type": "partial"})
    assert float(shown(page, "score")) == pytest.approx(walk.states[-1].score, abs=0.01)
    assert ("nothing for a short feed" in page.text) == STRATEGIES[name].limit_only
    assert ("Not confirmed" in page.text) == bool(STRATEGIES[name].unconfirmed)


def test_the_papers_guarantee_is_claimed_only_at_its_g():
    assert "1/246" in what_is_proved(STRATEGIES["threshold"], Fraction("0.0215"))
    assert "246" not in what_is_proved(STRATEGIES["threshold"], Fraction("0.5"))


def test_a_strategy_that_cannot_play_the_feed_offers_another(client):
    assert "strategy=virtual&amp;feed=equal" in client.get("/algorithms?strategy=virtual").text


@pytest.mark.parametrize(
    "query",
    [
        *("g=0", "g=2", "g=nan", "g=1/0", "g=0." + "1" * 50),
        *("step=-1", "seed=1000000", "toss=x", "strategy=<b>", "feed=" + "a" * 65),
    ],
)
def test_a_bad_parameter_is_refused_by_name(client, query):
    page = client.get(f"/algorithms?{query}")
    assert page.status_code == 422
    assert re.search(rf"\b{query.split('=')[0]}(:| must| .#34;| .#39;| [“\"'])", page.text)
    assert "<b>" not in page.text


def test_only_your_own_finished_game_is_shown_and_nothing_is_stored(client, db, start_feed, play):
    def stored():
        return all_rows(db)

    game = start_feed(1, {"hint": 7, "rates": (6,)})
    address = f"/algorithms?feed={game.split('/')[-1]}"
    assert client.get(address).status_code == 409
    play(game, "read")
    assert address in client.get(f"{game}/result").text
    before = stored()
    assert shown(client.get(f"{address}&strategy=read-everything&step=1"), "score") == "6"
    client.cookies.clear()
    assert client.get(address).status_code == 404
    assert "set-cookie" not in client.get("/algorithms?feed=standard").headers
    assert stored() == before


def test_a_large_game_is_refused_and_not_linked(client, start_feed, play):
    game = start_feed(1, *[{"hint": 1, "rates": (1,)}] * (walkthrough.MAX_STORIES + 1))
    play(game, "read")
    assert "/algorithms?feed" not in client.get(f"{game}/result").text
    assert client.get(f"/algorithms?feed={game.split('/')[-1]}").status_code == 413
