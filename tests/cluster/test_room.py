"""A small room, played through its pages by the benchmark's simulated class."""

import asyncio

import pytest

from benchmarks.room_crowd import Door, Host, Phone
from readon.game.presets import PRESETS
from readon.web.views.editions import PLAY_PRESET
from tests.support.databases import sql
from tests.support.nginx import Nginx, need_nginx
from tests.support.server import Server
from tests.support.traffic import PATIENCE_S, broken_games

pytestmark = pytest.mark.databases("postgres")


class HastyPhone(Phone):
    def pause_s(self):
        return 0


async def play_a_round(door):
    """Two finish and one moves thrice, so the host has to end it."""
    host, phones = Host(door), [HastyPhone(door, number) for number in range(3)]
    await host.open()
    for phone in phones:
        await phone.join(host.code)
    await asyncio.gather(*(phone.await_headline() for phone in phones), host.start())
    projector = asyncio.create_task(host.watch(phones, PRESETS[PLAY_PRESET].budget))
    for _ in range(3):
        await phones[2].move()
    scores = await asyncio.gather(phones[0].play(), phones[1].play())
    assert b"The podium" in await host.end()
    await projector
    assert b"The podium" in host.page
    scores.append(await phones[2].play())
    standings = await host.standings()
    for each in (host, *phones):
        each.browser.close()
    return scores, [standings[phone.name] for phone in phones]


def test_a_room_works_with_two_workers_behind_nginx(db, tmp_path):
    need_nginx()
    with Server(db, "--workers", "2") as server, Nginx(tmp_path, [server]) as site:
        playing = play_a_round(Door(site.port, site.trust))
        told, standings = asyncio.run(asyncio.wait_for(playing, PATIENCE_S))
    assert standings == [[score] for score in told]
    assert sorted(sql(db, "SELECT score FROM game")) == sorted((score,) for score in told)
    assert broken_games(db) == set()
