"""Who is served which picture, and how long a picture is kept."""

import re

import pytest

from readon.play.audit import Audit
from readon.play.games.dealing import NewGame
from readon.store.engine.database import Database
from readon.store.maintenance.copying import copy_database
from readon.store.pictures import find_picture
from readon.store.players.erasure import erase_player
from readon.studies.flow import Arrival
from tests.support.api import ApiPlayer
from tests.support.databases import sql
from tests.support.pictures import add_illustrated, illustrated_study
from tests.support.research import research_site
from tests.support.studies import carry_on, open_study

PICTURE = re.compile(r'<img class="picture" src="([^"]+)" alt="([^"]+)"')


@pytest.fixture
def photos(services):
    return add_illustrated(services, teaser="<b>Teaser</b> {}")


def keys_in(db):
    return sorted(key for (key,) in sql(db, "SELECT key FROM picture"))


def served(player, view):
    replies = {n: player.get(f"/games/{view['id']}/pictures/{n}") for n in range(-1, 10)}
    assert {reply.status_code for reply in replies.values()} <= {200, 404}
    return [n for n, reply in replies.items() if reply.is_success]


def test_a_picture_is_served_once_the_game_has_come_to_it(client, photos):
    player = ApiPlayer(client)
    view = player.start(collection="photos")
    article = view["article"]
    assert article["image"] == f"/api/games/{view['id']}/pictures/0"
    assert article["teaser"] == article["image_alt"].replace("Photo", "<b>Teaser</b>")
    reply = client.get(article["image"], headers=player.headers)
    assert reply.content == photos[article["image_alt"]]
    assert reply.headers["content-type"] == "image/jpeg"
    assert reply.headers["cache-control"].startswith("private")
    assert "etag" not in reply.headers
    assert served(player, view) == [0]
    view = player.play(view, "skip", "read")
    assert served(player, view) == [0, 1]
    assert served(player, player.finish(view)) == [*range(8)]
    assert served(ApiPlayer(client), view) == []
    assert client.get(f"/games/{view['id']}/pictures/0").status_code == 404


def test_pages_show_the_right_picture_and_never_its_key(client, photos, db):
    player = ApiPlayer(client)
    view = player.play(player.start(collection="photos"), "skip")
    client.cookies.set("readon_player", player.token)
    game = f"/games/{view['id']}"
    pages = [client.get(game)]
    player.finish(view)
    pages += [client.get(f"{game}/{page}") for page in ("result", "review", "replay")]
    for page in pages:
        found = PICTURE.findall(page.text)
        assert found, page.url
        for address, alt in found:
            assert client.get(page.url.join(address)).content == photos[alt]
            assert alt.replace("Photo", "&lt;b&gt;Teaser&lt;/b&gt;") in page.text
    trace = client.get(f"{game}/trace.json")
    everything = "".join(page.text for page in (*pages, trace, client.get("/account/export")))
    assert [key for key in keys_in(db) if key in everything] == []
    assert player.start(feed=trace.json()["feed"])["article"]["image"] == ""


@pytest.mark.parametrize("field", ["image", "IMAGE"])
def test_a_supplied_feed_cannot_name_a_picture(client, photos, db, field):
    articles = [{"hint": 1, "rates": [1], field: keys_in(db)[0]}]
    reply = ApiPlayer(client).post("/games", feed={"budget": 1, "articles": articles})
    assert reply.status_code == 422
    assert "article 1: image cannot be sent" in reply.text


def test_a_picture_goes_with_the_last_thing_that_uses_it(client, services, photos, db):
    add_illustrated(services, "few", count=3)
    player = ApiPlayer(client)
    view = player.start(collection="few")
    services.collections.remove("photos")
    assert len(keys_in(db)) == 3
    services.collections.remove("few")
    assert served(player, player.finish(view)) == [0, 1, 2]
    erase_player(services.database, services.players.find(player.token).id, ())
    assert (keys_in(db), sql(db, "SELECT key FROM feed")) == ([], [])


def test_a_copy_holds_the_pictures_and_the_check_finds_damage(services, photos, db, tmp_path):
    copy = Database(tmp_path / "copy.db", migrate=False)
    copy_database(services.database, copy)
    assert {find_picture(copy, key).data for key in keys_in(db)} == set(photos.values())
    assert list(Audit(copy).differences()) == []
    copy.close()
    lost, changed, other, *_ = keys_in(db)
    sql(db, f"DELETE FROM picture WHERE key = '{lost}'")
    others = f"(SELECT data FROM picture WHERE key = '{other}')"
    sql(db, f"UPDATE picture SET data = {others} WHERE key = '{changed}'")
    assert [each.what for each in Audit(services.database).differences()] == [
        f"picture {lost} is missing",
        f"picture {changed} has changed since it was stored",
    ]


def test_in_a_study_only_what_was_on_screen_is_served(db):
    with research_site(db) as site:
        photos, http = add_illustrated(site.services), site.client
        design = illustrated_study(base="skip_delay_ms = 2000")
        flow = open_study(site.services, site.studies, design)
        site.services.collections.remove("photos")
        assert len(keys_in(db)) == 8
        token = flow.enrol("photos", Arrival())
        step = carry_on(site.services, flow, token, until="round")
        game = f"/s/photos/games/{flow.start_round(token, step.position).game_id}"
        http.cookies.set("readon_study", token)

        def shown():
            return [n for n in range(5) if http.get(f"{game}/pictures/{n}").is_success]

        [(address, alt)] = PICTURE.findall(http.get(game).text)
        assert (address, http.get(address).content) == (f"{game}/pictures/0", photos[alt])
        http.post(f"{game}/moves", data={"seq": 0, "move": "skip"})
        assert (shown(), PICTURE.findall(http.get(game).text)) == ([0], [])
        site.now_ms += 2000
        assert shown() == [0, 1]
        for seq in (1, 2, 3):
            http.post(f"{game}/moves", data={"seq": seq, "move": "read"})
        assert site.services.games.turn(token, game.rpartition("/")[2]).seen.over
        assert shown() == [0, 1]

        site.set_up()
        code = flow.find(token).person.code
        replay = http.get(f"/research/studies/photos/participants/{code}/rounds/0")
        (address, first_alt), _ = PICTURE.findall(replay.text)
        assert (first_alt, http.get(address).content) == (alt, photos[alt])
        http.cookies.clear()
        assert (shown(), http.get(address).status_code) == ([], 303)


def test_a_timed_round_serves_nothing_that_its_deadline_skipped(db):
    with research_site(db) as site:
        add_illustrated(site.services)
        design = illustrated_study(base="rules = { time_limit_s = 60 }")
        flow = open_study(site.services, site.studies, design)
        token = flow.enrol("photos", Arrival())
        step = carry_on(site.services, flow, token, until="round")
        game_id = flow.start_round(token, step.position).game_id
        site.client.cookies.set("readon_study", token)
        pictures = f"/s/photos/games/{game_id}/pictures"
        assert site.client.get(f"{pictures}/0").status_code == 200
        site.now_ms += 70_000
        assert site.services.games.turn(token, game_id).timed_out
        assert site.client.get(f"{pictures}/1").status_code == 404


def test_a_timed_round_serves_nothing_before_its_start(client, services, photos):
    player = ApiPlayer(client)
    wanted = NewGame(collection="photos", rules={"time_limit_s": 60})
    game_id = services.starter.start(player.token, wanted).id
    assert served(player, {"id": game_id}) == []
    services.time_limits.start(player.token, game_id)
    assert served(player, {"id": game_id}) == [0]
