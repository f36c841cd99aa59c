import asyncio
from types import SimpleNamespace

from readon.errors import Unavailable
from readon.play.rooms.watching import RoomWatcher


def test_a_phone_is_never_told_of_a_state_older_than_its_question():
    """It would send the last to finish back to their game."""
    states = ["running"]

    def find(_code, **_options):
        if (state := states.pop(0) if len(states) > 1 else states[0]) is None:
            raise Unavailable("the database is busy")
        return state

    async def heard_after_the_end():
        watcher, looked = RoomWatcher(SimpleNamespace(find=find)), asyncio.Event()
        patient = asyncio.create_task(watcher.wait("1", lambda _state: looked.set()))
        await looked.wait()
        states[:] = [None, "ended"]
        heard = await watcher.wait("1", lambda state: state)
        await watcher.close()
        return heard, await patient

    assert asyncio.run(heard_after_the_end()) == ("ended", None)
