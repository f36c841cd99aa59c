import pytest
from fastapi.testclient import TestClient

from readon.play.players import rate_limits as limits
from readon.play.players.rate_limits import Limits, RateLimit
from readon.settings import Settings
from readon.web.app import create_app
from tests.support.api import ApiPlayer
from tests.support.databases import migrated


def test_pages_and_api_share_each_limit_and_it_refills(db):
    now = [10**12]
    settings = Settings(
        db=str(migrated(db)), players_per_hour=2, games_per_minute=2, recoveries_per_hour=1
    )
    app = create_app(settings, lambda: now[0])
    with TestClient(app, client=("192.0.2.77", 1)) as client:
        bot = ApiPlayer(client)
        assert client.post("/games", data={"preset": "first"}).status_code == 200
        view = bot.start(preset="first")
        assert client.post("/account/recover", data={"code": "x"}).status_code == 422
        refused = [bot.post("/games"), client.post("/games", data={"preset": "first"})]
        client.cookies.clear()
        refused += [client.post("/api/players"), client.post("/account/name", data={"name": "A"})]
        refused += [bot.post("/players/recover", code="x"), client.post("/account/recover")]
        assert {reply.status_code for reply in refused} == {429}
        waits = [int(reply.headers["Retry-After"]) for reply in refused]
        assert waits == [30, 30, 1800, 1800, 3600, 3600]
        assert bot.finish(view)["over"]
        assert TestClient(app, client=("192.0.2.78", 1)).post("/api/players").status_code == 201
        now[0] += 30_000
        assert [bot.post("/games").status_code for _ in range(2)] == [201, 429]
    assert all(b"192.0.2.77" not in file.read_bytes() for file in db.parent.iterdir())


def test_the_defaults_leave_room_for_a_thousand_busy_players_at_one_address():
    now = [0]
    allowed = Limits(Settings(), lambda: now[0])
    assert not any(allowed.players.take("a") or allowed.recoveries.take("a") for _ in range(1000))
    for now[0] in range(0, 180_000, 2_000):
        assert not any(allowed.games.take("a") for _ in range(1000))


def test_zero_turns_a_limit_off():
    limit = RateLimit(0, 1000, lambda: 0)
    assert not any(limit.take("a") for _ in range(10))


@pytest.mark.parametrize(
    ("first", "second", "wait_s"),
    [
        ("2001:db8::1", "2001:db8::2", 1),
        ("2001:db8::1", "2001:db8:0:1::1", 0),
        ("192.0.2.1", "::ffff:192.0.2.1", 1),
        ("::ffff:192.0.2.1", "::ffff:192.0.2.2", 0),
    ],
)
def test_what_counts_as_one_address(first, second, wait_s):
    limit = RateLimit(1, 1000, lambda: 0)
    assert (limit.take(first), limit.take(second)) == (0, wait_s)


def test_only_the_latest_addresses_are_remembered(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ADDRESSES", 2)
    limit = RateLimit(1, 1000, lambda: 0)
    assert [limit.take(address) for address in "aabca"] == [0, 1, 0, 0, 0]


def test_supplied_feeds_and_retries_share_a_quota_of_bytes(db):
    now = [10**12]
    app = create_app(Settings(db=str(migrated(db)), stored_bytes_per_day=1_000), lambda: now[0])
    feed = {"budget": 9, "articles": [{"hint": 1, "rates": [1] * 200}]}  # 446 bytes.
    with TestClient(app, client=("192.0.2.77", 1)) as client:
        bot = ApiPlayer(client)
        client.cookies.set("readon_player", bot.token)
        retry = f"/games/{bot.finish(bot.start(feed=feed))['id']}/retry"
        assert client.post("/api/games", json={"feed": feed}).status_code == 401
        assert client.post(retry, data={"seq": 10**6}).status_code == 422
        assert client.post(retry, data={"seq": 8}).status_code == 200
        refused = bot.post("/games", feed=feed)
        assert refused.status_code == 429 and "1,000 a day" in refused.json()["detail"]
        assert client.post(retry, data={"seq": 8}).status_code == 429
        assert bot.start(preset="first")
        assert ApiPlayer(TestClient(app, client=("192.0.2.78", 1))).start(feed=feed)
        now[0] += 1000 * int(refused.headers["Retry-After"])
        assert bot.start(feed=feed)


def test_the_quota_leaves_room_for_a_class_that_tries_its_own_feeds():
    quota = Limits(Settings(), lambda: 0).stored_bytes
    assert not any(quota.take("a", 20_000) for _ in range(300 * 30))
    assert any(quota.take("a", 2**20) for _ in range(100))


@pytest.mark.parametrize(
    "form",
    [
        {"preset": "no such"},
        {"collection": "no such"},
        {"preset": "daily", "seed": "1"},
        {"edition": "collection:no such"},
    ],
    ids=str,
)
def test_a_refused_start_stores_no_player(client, services, form):
    refused = client.post("/games", data=form)
    assert refused.status_code in (404, 422) and "readon_player" not in refused.cookies
    with services.database.read_connection() as connection:
        assert connection.exec_driver_sql("SELECT count(*) FROM player").scalar() == 0
