import gc

from fastapi import Response
from fastapi.testclient import TestClient

from readon.errors import NotFound
from readon.settings import Settings
from readon.web.app import create_app

FRAGMENT = {"HX-Request-Type": "partial"}


def test_a_move_passes_a_programs_own_middleware_and_handlers(db):
    app, seen = create_app(Settings(db=str(db))), []

    @app.middleware("http")
    async def note(request, call_next):
        seen.append(request.url.path)
        return await call_next(request)

    app.add_exception_handler(NotFound, lambda request, error: Response(status_code=410))
    with TestClient(app) as client:
        assert client.post("/games/0/moves", data={"seq": 0, "move": "read"}).status_code == 410
        assert client.get("/games/0/moves").status_code == 405
    assert seen == ["/games/0/moves"] * 2


def test_a_game_leaves_none_of_its_objects_for_the_collector(client):
    """Cycles bring collections on, and each one stops every player."""

    def play():
        address = client.post("/games", data={"preset": "tells"}).url.path
        for seq in range(24):
            client.post(f"{address}/moves", data={"seq": seq, "move": "skip"}, headers=FRAGMENT)
        assert "Every story, revealed" in client.get(f"{address}/result").text

    play()
    gc.collect()
    gc.freeze()  # An earlier test's app may be let go at any time.
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        play()
        gc.collect()
        modules = {str(type(each).__module__) for each in gc.garbage}
    finally:
        gc.set_debug(0)
        gc.unfreeze()
        gc.garbage.clear()
    assert [name for name in modules if name.startswith("readon")] == []
