"""Markers are planted in all that is secret, and looked for in all that is received."""

import html
import json
import re

import pytest
from fastapi.routing import iter_route_contexts
from fastapi.testclient import TestClient

from readon.cli.main import main
from readon.studies.export import export_study
from tests.support.collections import prose, read
from tests.support.research import research_site
from tests.support.studies import SLUG, open_study, study_toml
from tests.support.study_visitor import Visitor

MARK = "zqx"
EASY, HARD = "zqx-collection-easy", "zqx-collection-hard"


def articles(file="zqx-file.jsonl", **more):
    """Only an article's first chunk is free of the marker."""
    rows = (
        {"headline": f"Story {n} of the day", "chunks": [prose(n, 2), f"Unread {MARK} {n}."]}
        | {"rates": [3, 2], "hint": 4, **more}
        for n in range(15)
    )
    return read("\n".join(map(json.dumps, rows)).encode(), file)


def marked_study(base=""):
    source = study_toml(base=base)
    for old, new in {
        "generator.first_dud = 0.05": f'collection = "{EASY}"',
        "generator.first_dud = 0.45": f'collection = "{HARD}"',
        **{
            f'"{n}"': f'"zqx_{n}"'
            for n in ("clickbait", "rare", "common", "time", "tight", "ample")
        },
    }.items():
        source = source.replace(old, new)
    return source


@pytest.fixture
def site(db):
    """Its two collections are public until `launch`."""
    with research_site(db) as site:
        for name in (EASY, HARD):
            site.services.collections.add(name, articles())
        yield site


def launch(site, base=""):
    open_study(site.services, site.studies, marked_study(base))


def recorded(http):
    received = []

    def record(reply):
        received.append(f"{reply.url} {reply.headers} {reply.read().decode(errors='replace')}")

    http.event_hooks["response"].append(record)
    return received


def leaks(received):
    return [m[0] for text in received for m in re.finditer(f"(?i).{{0,60}}{MARK}.{{0,30}}", text)]


def every_route(http, **known):
    """Each with and without the fields that make a page show more."""
    fields = {"collection": "unknown", "feed": known["game_id"], "seq": "0", "move": "skip"}
    tried = 0
    for route in iter_route_contexts(http.app.routes):
        address = re.sub(r"{(\w+).*?}", lambda m: known.get(m[1], "1"), route.path)
        for method in route.methods or ():
            if method == "DELETE" or "delete" in address:
                continue  # The visitor must stay who they are.
            http.request(method, address)
            http.request(method, address, params=fields, data=fields if method == "POST" else None)
            tried += 1
    assert tried > 80


def finished_game(http):
    """Played by a visitor, who sends it as a challenge. Returns both codes."""
    game = http.post("/games", data={"collection": EASY}).url.path.rpartition("/")[2]
    for seq in range(15):
        http.post(f"/games/{game}/moves", data={"seq": seq, "move": "skip"})
    token = next(iter(http.cookies.values()))
    http.headers["Authorization"] = f"Bearer {token}"
    return game, http.app.state.services.challenges.create(token, game)


@pytest.mark.parametrize("rules", ["", "rules.richer_hints = true"])
def test_a_participant_receives_no_marker(site, rules):
    launch(site, rules)

    class FirstChunks(Visitor):
        def move(self):
            closing = self.find('id="skip".*?value="(.*?)"')
            return self.submit(move=closing if 'class="paragraph"' in self.text else "read")

    ann = FirstChunks(site.client)
    received = recorded(ann.http)
    ann.join().carry_on("game")
    game = ann.page.url.path
    for ending in ("/headline", "/stream", "/result", "/moves", "/nothing"):
        ann.get(game + ending)
    ann.post(f"{game}/moves", seq="9", move="read").post(f"{game}/moves", move="fly")
    assert ann.get(game).carry_on().kind == "finished"
    for script in set(re.findall(r'"(/static/[^"]+)"', "".join(received))):
        ann.get(html.unescape(script))
    assert "of the day" in "".join(received)
    assert leaks(received) == []


def test_a_real_source_is_still_shown(site):
    for name in (EASY, HARD):
        site.services.collections.remove(name)
        site.services.collections.add(name, articles(source="Nature.com"))
    launch(site)
    assert "Nature.com" in Visitor(site.client).join().carry_on("game").text


def test_no_route_gives_a_marker_to_a_stranger_or_to_an_earlier_player(site):
    player, stranger = TestClient(site.client.app), TestClient(site.client.app)
    game, challenge = finished_game(player)
    running = player.post("/games", data={"collection": HARD}).url.path
    assert MARK in player.get(f"/games/{game}/result").text
    launch(site)
    site.take_part()
    for http in (stranger, player):
        received = recorded(http)
        assert http.post(f"{running}/moves", data={"seq": 0, "move": "read"}).status_code == 404
        every_route(http, slug=SLUG, game_id=game, code=challenge)
        assert leaks(received) == []


def test_earlier_games_stay_in_the_export_and_come_back_with_the_collection(site):
    player = TestClient(site.client.app)
    game, _ = finished_game(player)
    launch(site)
    export = "".join(site.services.accounts.export(next(iter(player.cookies.values()))))
    [exported] = json.loads(export)["games"]
    assert (exported["id"], len(exported["moves"]), exported["feed"]) == (game, 15, None)
    site.services.collections.set_private(EASY, False)
    launch(site, "hint_noise = 0.5")  # The owner's word outlasts another save.
    assert player.get(f"/games/{game}/result").status_code == 200
    assert EASY in player.get("/").text and HARD not in player.get("/").text


def test_a_private_collection_is_refused_as_an_unknown_one_is(site):
    site.services.collections.set_private(EASY, True)
    token = site.client.post("/api/players", json={"name": "Ann"}).json()["token"]

    def answer(name):
        bearer = {"Authorization": f"Bearer {token}"}
        reply = site.client.post("/api/games", json={"collection": name}, headers=bearer)
        return reply.status_code, reply.text.replace(name, "NAME")

    assert answer(EASY) == answer("unknown")
    assert answer(EASY)[0] == 422


@pytest.fixture
def run(db, monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["readon", *map(str, arguments), "--db", str(db), "--json"])
        with pytest.raises(SystemExit) as ended:
            main()
        out, error = capsys.readouterr()
        assert not ended.value.code, error
        return json.loads(out)

    return run


def test_the_owner_s_commands_set_and_see_a_private_collection(run, tmp_path):
    (file := tmp_path / "a.txt").write_text(prose(1))
    run("import", file, "--collection", "news", "--private")
    run("import", file, "--collection", "news")
    assert run("collection", "list") == [{"name": "news", "articles": 1, "private": True}]
    assert len(run("generate", "--collection", "news")["articles"]) == 1
    for word in ("public", "private"):
        run("collection", word, "news")
        assert run("collection", "show", "news")["private"] == (word == "private")


def test_the_materials_have_a_hash_and_outlast_their_collection(site, run, tmp_path):
    (file := tmp_path / "study.toml").write_text(marked_study())
    first = run("study", "create", file)
    site.services.collections.remove(EASY)
    assert run("study", "check", file)["materials_hash"] == first["materials_hash"]
    assert run("study", "create", file)["change"] == "none"
    edited = site.studies.create(marked_study("hint_noise = 0.5")).version
    assert (edited.hash != first["hash"], edited.materials_hash) == (True, first["materials_hash"])

    site.services.collections.add(EASY, articles(hint=5))
    other = run("study", "create", file)
    assert other["hash"] == first["hash"] and other["materials_hash"] != first["materials_hash"]
    site.take_part()
    export_study(site.services.database, SLUG, tmp_path / "out")
    written = "".join(each.read_text() for each in (tmp_path / "out").rglob("*.json"))
    assert other["materials_hash"] in written
    site.set_up()
    assert other["materials_hash"] in site.client.get(f"/research/studies/{SLUG}").text
