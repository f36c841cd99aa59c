import mimetypes

import pytest

from readon.web.views.rendering import STATIC_DIR, static_url
from tests.support.page_weight import downloads


@pytest.mark.parametrize("preset", ["tells", "paced", "surfing"])
def test_the_game_page_with_all_that_it_loads_is_under_100_kb(client, preset):
    sizes = downloads(client, client.post("/games", data={"preset": preset}).url.path)
    for kind in ("htmx.min.js", "retry.js", "game.css", "700.woff2", "icon.svg"):
        assert any(kind in address and size for address, size in sizes.items())
    assert sum(sizes.values()) < 100_000


def test_a_phone_in_a_room_loads_under_100_kb_and_at_the_signal_only_the_page(client):
    room = client.post("/rooms").url.path.removesuffix("/host")
    client.post(f"{room}/join", data={"name": "Ada"})
    waiting = downloads(client, room)
    client.post(f"{room}/host/rounds", data={"round": 1})
    game = downloads(client, page := client.get(room).url.path)
    assert any("countdown.js" in address for address in game)
    assert max(sum(waiting.values()), sum(game.values())) < 100_000
    assert set(game) - set(waiting) == {page}


@pytest.mark.parametrize(
    ("address", "kept"),
    [
        (static_url("css/base.css"), "public, max-age=31536000, immutable"),
        ("/static/css/base.css?v=00000000", "no-cache"),
        ("/static/css/base.css", "no-cache"),
        ("/static/vendor/newsreader-400.woff2", "public, max-age=86400"),
    ],
)
def test_only_a_file_with_its_own_hash_is_kept_for_good(client, address, kept):
    first = client.get(address)
    again = client.get(address, headers={"If-None-Match": first.headers["etag"]})
    assert (first.status_code, again.status_code) == (200, 304)
    assert first.headers["cache-control"] == again.headers["cache-control"] == kept


def test_a_missing_file_is_not_found_whatever_its_hash(client):
    assert client.get("/static/css/none.css?v=1").status_code == 404


def test_each_file_has_its_own_type_whatever_the_system_says(client, monkeypatch):
    types = {
        ".css": "text/css",
        ".js": "text/javascript",
        ".svg": "image/svg+xml",
        ".txt": "text/plain",
        ".woff2": "font/woff2",
    }
    mimetypes.init()
    for suffix, file in {path.suffix: path for path in STATIC_DIR.rglob("*.*")}.items():
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/x-registry")
        assert mimetypes.guess_type(file)[0] == "text/x-registry"
        reply = client.get(f"/static/{file.relative_to(STATIC_DIR).as_posix()}")
        assert reply.headers["content-type"].partition(";")[0] == types[suffix]
