import re

from fastapi.routing import iter_route_contexts

from readon.web.identity import COOKIE
from tests.support.studies import stored
from tests.support.study_visitor import HOME, Visitor


def test_the_clock_waits_for_the_button(launch, db):
    ann = launch().join().carry_on("round")
    assert ann.get(f"{HOME}/step").kind == "round"
    assert stored(db, "SELECT * FROM game") == []


def test_the_server_enforces_the_display_time_and_the_skip_delay(launch, db, clock):
    ann = launch(base="min_display_ms = 500\nskip_delay_ms = 1000").join().carry_on("game")
    for move, wait_ms in (("read", 500), ("skip", 500), ("skip", 1_500), ("read", 1_500)):
        assert ("data-held-ms" in ann.text) == (wait_ms == 1_500)
        clock.now_ms += wait_ms - 1
        assert ann.submit(move=move).page.status_code == 409
        assert "too soon" in ann.text
        clock.now_ms += 1
        assert ann.submit(move=move).page.status_code == 200
    assert stored(db, "SELECT count(*) FROM move") == [(4,)]


def test_a_bookmark_is_no_way_round_the_skip_delay(launch):
    ann = launch(base="skip_delay_ms = 1000\nrules.bookmarks = 1").join().carry_on("game")
    assert ann.submit(move="bookmark").submit(move="read").page.status_code == 409


def test_every_move_is_measured_and_so_is_the_last_chunk(launch, db, clock):
    ann = launch().join().carry_on("game")
    timing = {"decision_ms": "8", "hidden_ms": "3", "device": "touch"}
    while 'value="close"' not in ann.text:
        can_read = "aria-disabled" not in ann.find('<button id="read"(.*?)>')
        ann.submit(move="read" if can_read else "skip", **timing)
    ann.submit(move="close", decision_ms="4000", hidden_ms="2500", device="mouse")
    assert ann.kind == "feedback"
    assert stored(db, "SELECT DISTINCT at_ms, decision_ms, hidden_ms, device FROM move") == [
        (clock(), 8, 3, "touch")
    ]
    assert stored(
        db, "SELECT last_chunk_ms, last_chunk_hidden_ms, last_chunk_device FROM game"
    ) == [(4_000, 2_500, "mouse")]


def test_numbers_without_text(launch):
    ann = launch(base="text = false").join().carry_on("game").move()
    assert ann.find("<h1.*?>(.*?)<") == "Story 1"
    assert re.search(r"A paragraph worth \d", ann.text)


def test_one_participant_cannot_see_or_move_in_another_s_game(launch, client, db):
    ann = launch().join().carry_on("game")
    game, bob = ann.page.url.path, Visitor(client).join()
    assert bob.get(game).kind == "elsewhere"
    assert bob.post(f"{game}/moves", seq="0", move="read").kind == "elsewhere"
    assert stored(db, "SELECT * FROM move") == []


def test_a_study_s_games_reach_no_board_and_no_public_route(launch, client, db):
    ann = launch(base='feedback = "none"').join().carry_on()
    assert stored(db, "SELECT DISTINCT origin, ranked FROM game") == [("study", 0)]
    assert stored(db, "SELECT * FROM board_entry") == stored(db, "SELECT * FROM board_row") == []
    [(game,)] = stored(db, "SELECT code FROM game LIMIT 1")
    assert ann.get(f"{HOME}/games/{game}/result").kind == "finished"

    as_ann = {"Authorization": f"Bearer {ann.token}", "Cookie": f"{COOKIE}={ann.token}"}
    tried = 0
    for route in iter_route_contexts(client.app.routes):
        if not route.methods or route.path.startswith(("/s/", "/research")):
            continue
        address = re.sub("{.*?}", "1", route.path.replace("{game_id}", game))
        if "{game_id}" in route.path:
            tried += 1
            for method in route.methods:
                reply = client.request(method, address, headers=as_ann, follow_redirects=False)
                assert reply.status_code in (401, 404, 422), (method, route.path)
        elif "GET" in route.methods:
            assert game not in client.get(address, headers=as_ann).text, route.path
    assert tried > 10


def test_a_held_headline_is_sent_only_when_it_is_due(launch, clock):
    ann = launch(base='skip_delay_ms = 40\nrules.sections = "grouped"').join().carry_on("game")
    game = ann.page.url.path
    early = [ann.submit(move="skip").text, ann.submit(move="read").text]
    clock.now_ms += 39
    early += [ann.get(game).text, ann.get(f"{game}/headline").text]
    assert ann.find('http-equiv="refresh" content="(.*?)"') == f"0; url={game}/headline"
    clock.now_ms += 1
    headline = re.search("<h1.*?>(.*?)<", ann.get(f"{game}/headline").text)[1]
    assert "refresh" not in ann.text
    for page in early:
        assert headline not in page and "Hint" not in page and 'name="section"' not in page


def test_a_timed_round_starts_at_its_button_and_a_delay_uses_up_its_time(launch, db, clock):
    ann = launch(base="skip_delay_ms = 5000\nrules.time_limit_s = 30").join().carry_on("round")
    assert "You have 30 seconds for this round" in ann.text
    clock.now_ms += 100_000
    game = ann.submit().page.url.path
    clock.now_ms += 28_000
    assert "data-held-ms" in ann.submit(move="skip").text
    assert ann.http.post(f"{game}/clock").json() == {"ends_in_ms": 2_000}
    clock.now_ms += 2_000
    assert "Time is up" in ann.get(f"{HOME}/step").text
    assert ann.submit(move="close").kind == "feedback"
    assert stored(db, "SELECT ended_ms - started_ms FROM game") == [(30_000,)]
