import pytest

from tests.support.forms import without_keys

HTMX = {"HX-Request-Type": "partial"}
STORY = {"headline": "Bridge reopens", "hint": 5, "rates": (5, 4), "chunks": ("One.", "Two.")}


def test_feeds_that_differ_only_in_what_is_unread_give_the_same_pages(client, start_feed):
    def pages(rate, word):
        game = start_feed(
            3,
            STORY | {"rates": (5, rate), "chunks": ("One.", word)},
            STORY | {"rates": (rate, 1), "chunks": (word, word)},
            STORY | {"rates": (2, 3, rate), "chunks": ("Same.", "Same again.", word)},
            {"headline": word, "hint": rate, "rates": (rate,) * rate, "source": word},
        )
        replies = []
        for seq, move in enumerate(["read", "skip", "skip", "read"]):
            for address in ("", "/result", "/trace.csv"):
                replies.append(client.get(game + address))
            replies.append(
                client.post(f"{game}/moves", data={"seq": seq, "move": move}, headers=HTMX)
            )
        assert {reply.status_code for reply in replies} == {200}
        shown = [reply.text for reply in replies if "html" in reply.headers["content-type"]]
        assert not any(word in reply.text for reply in replies)
        shown.append(client.get("/").text)
        return [without_keys(text).replace(game, "/games/ID") for text in shown]

    assert pages(1, "Aardvark") == pages(9, "Zebra crossing")


def test_htmx_gets_a_fragment_and_others_a_page_and_neither_is_cached(client, start_feed):
    game = start_feed(2, STORY)
    fragment = client.post(f"{game}/moves", data={"seq": 0, "move": "read"}, headers=HTMX)
    page = client.get(game, headers={"HX-Request-Type": "full"})
    assert "<html" not in fragment.text
    assert "<html" in page.text
    assert fragment.text.strip() in page.text
    for reply in (fragment, page):
        assert reply.headers["cache-control"] == "no-store"
        assert "HX-Request-Type" in reply.headers["vary"]


def test_the_last_paragraph_is_shown_and_timed_before_the_result(client, start_feed, play):
    game = start_feed(1, STORY)
    page = play(game, "read").text
    assert "One." in page
    assert "See result" in page
    result = client.post(f"{game}/moves", data={"seq": 1, "move": "close", "decision_ms": 1234})
    assert result.url.path == f"{game}/result"
    assert client.get(f"{game}/trace.json").json()["last_chunk_ms"] == 1234


def test_an_illegal_move_from_a_plain_form_leads_back_to_the_turn(start_feed, play):
    page = play(start_feed(9, STORY), "read", "read", "read")
    assert page.status_code == 200
    assert 'name="seq" value="2"' in page.text


@pytest.mark.parametrize(
    ("body", "cause"),
    [(b"seq=0&move=fly", "move must be"), (b"seq=x&move=read", "seq must be"), (b"\xff", "move")],
)
def test_a_malformed_move_is_explained_beside_the_game(client, start_feed, body, cause):
    reply = client.post(f"{start_feed(2, STORY)}/moves", content=body, headers=HTMX)
    assert reply.status_code == 422
    assert cause in reply.text
    assert reply.headers["HX-Retarget"] == "#trouble-message"


@pytest.mark.parametrize("time", ["soon", "nan", "-5", "1e999"])
def test_a_garbled_time_does_not_cost_the_move(client, start_feed, time):
    game = start_feed(2, STORY)
    client.post(f"{game}/moves", data={"seq": 0, "move": "read", "decision_ms": time})
    [move] = client.get(f"{game}/trace.json").json()["moves"]
    assert move["decision_ms"] is None


def test_a_feeds_text_stays_text(client, start_feed, play):
    markup = '<img src="x">'
    fields = dict.fromkeys(["headline", "source", "section"], markup)
    game = start_feed(1, {"hint": 1, "rates": (1,), "chunks": (markup,)} | fields)
    for page in (play(game, "read"), client.get(f"{game}/result")):
        assert "<img" not in page.text
        assert "&lt;img" in page.text
        assert "Fiction" not in page.text


@pytest.mark.parametrize("address", ["", "/result", "/trace.json", "/trace.csv"])
def test_another_players_game_is_not_found(client, start_feed, play, address):
    game = start_feed(1, STORY)
    play(game, "read")
    client.cookies.clear()
    client.post("/games")
    assert client.get(game + address).status_code == 404
