"""A player leaves between the moment that a request has read them and its write."""

import pytest

from readon.errors import NotFound, UnknownPlayer
from readon.play.games.dealing import NewGame
from readon.store.engine.database import Database
from readon.store.friends import challenges
from readon.web.identity import COOKIE
from tests.support.api import SMALL_FEED, ApiPlayer
from tests.support.databases import sql

pytestmark = pytest.mark.databases("sqlite", "postgres")


@pytest.fixture
def before_the_write(monkeypatch):
    """Runs something once, just before the next write."""
    write, pending = Database.write_connection, []

    def overtaken(*arguments, **named):
        if pending:
            pending.pop()()
        return write(*arguments, **named)

    monkeypatch.setattr(Database, "write_connection", overtaken)
    yield pending.append
    assert not pending


def leave(services, token, how):
    if how == "deleted":
        return lambda: services.accounts.delete(token)
    code = services.accounts.new_recovery_code(services.players.create())
    return lambda: services.accounts.recover(code, token, merge=True)


@pytest.mark.parametrize("how", ["deleted", "merged"])
@pytest.mark.parametrize("preset", ["standard", "daily"])
def test_starting_a_game(client, services, db, before_the_write, preset, how):
    ada = ApiPlayer(client)
    before_the_write(leave(services, ada.token, how))
    assert ada.post("/games", preset=preset).status_code == 404
    assert sql(db, "SELECT count(*) FROM game") == [(0,)]


@pytest.mark.parametrize("how", ["deleted", "merged"])
def test_ending_a_ranked_game(client, services, db, before_the_write, how):
    ada = ApiPlayer(client)
    view = ada.start(preset="daily")
    for _ in range(len(services.games.load(ada.token, view["id"])[0].feed.articles) - 1):
        view = ada.play(view, "skip")
    before_the_write(leave(services, ada.token, how))
    assert ada.send(view, "skip").status_code in (401, 404)
    assert sql(db, "SELECT count(*) FROM board_tally") == [(0,)]


@pytest.mark.parametrize("how", ["deleted", "merged"])
def test_the_server_closing_a_ranked_game(services, db, before_the_write, how):
    token = services.players.create()
    services.starter.start(token, NewGame("daily"))
    [game] = sql(db, "SELECT id, started_ms FROM game")
    before_the_write(leave(services, token, how))
    services.endings.abandon(*game)
    assert sql(db, "SELECT count(*) FROM board_entry") == [(0,)]


@pytest.mark.parametrize("who", ["sender", "friend"])
@pytest.mark.parametrize("played", [False, True])
def test_accepting_a_challenge(client, services, db, before_the_write, who, played):
    sender, friend = ApiPlayer(client), ApiPlayer(client)
    game = sender.finish(sender.start(feed=SMALL_FEED))["id"]
    code = services.challenges.create(sender.token, game)
    if played:
        friend.finish(friend.start(feed=SMALL_FEED))
    before_the_write(leave(services, (sender if who == "sender" else friend).token, "deleted"))
    with pytest.raises(NotFound):
        services.challenges.accept(friend.token, code)
    assert sql(db, "SELECT count(*) FROM challenge_answer") == [(0,)]


def test_the_result_of_an_answer_whose_challenge_goes_meanwhile(client, services, monkeypatch):
    sender, friend = ApiPlayer(client), ApiPlayer(client)
    sent = sender.finish(sender.start(feed=SMALL_FEED))["id"]
    game = friend.finish(friend.start(feed=SMALL_FEED))["id"]
    services.challenges.accept(friend.token, services.challenges.create(sender.token, sent))
    answer_by = challenges.answer_by

    def overtaken(*arguments):
        monkeypatch.undo()
        services.accounts.delete(sender.token)
        return answer_by(*arguments)

    monkeypatch.setattr(challenges, "answer_by", overtaken)
    client.cookies.set(COOKIE, friend.token)
    assert client.get(f"/games/{game}/result").status_code == 200
    assert services.players.find(sender.token) is None


def test_sending_a_challenge(client, services, before_the_write):
    ada = ApiPlayer(client)
    game = ada.finish(ada.start(feed=SMALL_FEED))["id"]
    before_the_write(leave(services, ada.token, "deleted"))
    with pytest.raises(NotFound):
        services.challenges.create(ada.token, game)


def test_making_or_joining_a_group(services, db, before_the_write):
    owner, maker, joiner = (services.players.create() for _ in range(3))
    link = services.groups.view(owner, services.groups.create(owner, "Class")).join_code
    before_the_write(leave(services, maker, "deleted"))
    with pytest.raises(NotFound):
        services.groups.create(maker, "Other")
    before_the_write(leave(services, joiner, "deleted"))
    with pytest.raises(NotFound):
        services.groups.join(joiner, link)
    assert sql(db, "SELECT count(*) FROM group_member") == [(1,)]


@pytest.mark.parametrize("how", ["deleted", "merged"])
def test_opening_joining_or_starting_a_room(client, services, db, before_the_write, how):
    host, opener, joiner, member = (ApiPlayer(client, name) for name in "ABCD")
    room = f"/rooms/{host.post('/rooms', preset='first').json()['code']}"
    before_the_write(leave(services, opener.token, how))
    assert opener.post("/rooms").status_code == 404
    before_the_write(leave(services, joiner.token, how))
    assert joiner.post(f"{room}/players").status_code == 404
    assert sql(db, "SELECT count(*) FROM room_member") == [(0,)]
    for player in (host, member):
        player.post(f"{room}/players")
    before_the_write(leave(services, member.token, how))
    assert host.post(f"{room}/rounds").json()["running"]
    assert sql(db, "SELECT count(*) FROM room_game") == [(1 if how == "deleted" else 2,)]


def test_making_a_recovery_code(services, before_the_write):
    token = services.players.create()
    before_the_write(leave(services, token, "deleted"))
    with pytest.raises(UnknownPlayer):
        services.accounts.new_recovery_code(token)


@pytest.mark.parametrize("games", [0, 1])
def test_two_players_merging_into_each_other_leave_one(services, db, before_the_write, games):
    ada, bo = tokens = [services.players.create() for _ in range(2)]
    for token in tokens * games:
        services.starter.start(token, NewGame("first"))
    adas, bos = map(services.accounts.new_recovery_code, tokens)
    before_the_write(lambda: services.accounts.recover(adas, bo, merge=True))
    with pytest.raises(NotFound):
        services.accounts.recover(bos, ada, merge=True)
    assert services.accounts.require(ada).games == 2 * games
    assert sql(db, "SELECT count(*) FROM player") == [(1,)]
