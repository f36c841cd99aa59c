"""A class of 200 in a live room, on two workers: its start, projector, end and cost.

    python -m benchmarks.rooms [--players N] [--sites sqlite postgres] [--parts phones cost ...]

It prints the tables of benchmarks/README.md, and fails if a target is missed. `postgres` is behind
nginx, with deploy/nginx.conf and HTTPS.
"""

import argparse
import asyncio
import sys
from collections import defaultdict
from collections.abc import Awaitable, Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import psutil

from benchmarks.crowd import cpu_seconds, run
from benchmarks.room_crowd import Door, Host, Member, Phone, Program, sleep_until
from readon.game.presets import PRESETS
from readon.web.views.editions import PLAY_PRESET
from tests.support.nginx import Nginx
from tests.support.postgres import Postgres
from tests.support.server import Server

SITES = {"sqlite": "SQLite", "postgres": "PostgreSQL, nginx"}
MEMBERS = {"phones": Phone, "programs": Program}
HEADLINE, LAG = "Start to the last first headline", "The projector’s worst lag"
PODIUM = {
    "press": "“End it now” to the podium",
    "deadline": "The deadline to the podium",
    "last move": "The last move of all to the podium",
}
NEXT_STEP = "The debrief’s next step"
TARGETS_S = {HEADLINE: 2, LAG: 1}
CUT_AFTER_S, LOBBY_S, WAIT_S, AT_ONCE = 6, 2, 60, 10
PASSES, MOVES_A_PASS = 3, 3  # Twice over, they stay short of a game's end.
BUDGET = PRESETS[PLAY_PRESET].budget


@contextmanager
def serving(site: str) -> Iterator[tuple[Door, psutil.Process]]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        db = folder / "rooms.db"
        if site == "postgres":
            db = stack.enter_context(Postgres(durable=True)).create(folder)
        server = stack.enter_context(Server(db, "--workers", "2"))
        door = Door(server.port)
        if site == "postgres":
            nginx = stack.enter_context(Nginx(folder, [server]))
            door = Door(nginx.port, nginx.trust)
        yield door, psutil.Process(server.process.pid)


async def a_few_at_once(work: Iterable[Awaitable[None]]) -> None:
    async def take_turns(queue: Iterator[Awaitable[None]]) -> None:
        for each in queue:
            await each

    await asyncio.gather(*map(take_turns, [iter(work)] * AT_ONCE))


async def open_room(door: Door, members: list[Member]) -> Host:
    host = Host(door)
    await host.open()
    await a_few_at_once(member.join(host.code) for member in members)
    return host


async def play_rounds(door: Door, kind: type[Member], count: int) -> dict[str, float]:
    """Three rounds, one for each way to end. Each figure is the worst, in seconds."""
    members = [kind(door, number) for number in range(count)]
    host = await open_room(door, members)
    taken, told = defaultdict[str, list[float]](list), defaultdict[str, list[float]](list)

    async def take_part(member: Member) -> None:
        for _ in PODIUM:
            await member.await_headline()
            taken[HEADLINE].append(perf_counter() - signalled)
            told[member.name].append(await member.play())

    async def until_all(what: str, have: Callable[[], int]) -> None:
        give_up = perf_counter() + WAIT_S
        while missing := count * host.rounds - have():
            assert perf_counter() < give_up, f"{missing} had no {what} in round {host.rounds}"
            await asyncio.sleep(0.1)

    async with asyncio.TaskGroup() as tasks:
        for member in members:
            tasks.create_task(take_part(member))
        for ending, label in PODIUM.items():
            seconds = CUT_AFTER_S + ceil(2 * max(taken[HEADLINE], default=0))
            await host.allow(seconds if ending == "deadline" else 300)
            await asyncio.sleep(LOBBY_S)
            for member in members:
                member.reads_at.clear()
            signalled = perf_counter()
            await host.start()
            projector = tasks.create_task(host.watch(members, BUDGET))
            await until_all("headline", lambda: len(taken[HEADLINE]))
            if ending == "press":
                await asyncio.sleep(CUT_AFTER_S)
                ended = perf_counter()
                podium = await host.end()
            else:
                await projector
                podium, ended = host.page, signalled + seconds
            if ending == "last move":
                ended = max(member.moved_at for member in members)
            taken[label].append(perf_counter() - ended)
            assert b"The podium" in podium
            taken[LAG].append(await projector)
            asked = perf_counter()
            await host.load(f"{host.home}/rounds/{host.rounds}/2")
            taken[NEXT_STEP].append(perf_counter() - asked)
            await until_all("score", lambda: sum(map(len, told.values())))
    assert await host.standings() == told, "the standings are not what the players were told"
    for each in (host, *members):
        each.browser.close()
    return {label: max(taken[label]) for label in (HEADLINE, LAG, *PODIUM.values(), NEXT_STEP)}


async def cost_of_moves(door: Door, server: psutil.Process, count: int) -> dict[str, list[float]]:
    """The server's CPU ms a move, without projectors and with one in each room.

    The crowds take turns, so that a change in the machine's speed falls on all alike.
    """
    alone = [Phone(door, number) for number in range(count)]
    await a_few_at_once(phone.start_alone() for phone in alone)
    crowds = {"Ordinary games": (alone, list[Host]())}
    for size in (count // 20, count // 4, count):
        phones = [Phone(door, number) for number in range(count)]
        hosts = [await open_room(door, phones[n : n + size]) for n in range(0, count, size)]
        await a_few_at_once(host.start() for host in hosts)
        await asyncio.gather(*(phone.await_headline() for phone in phones))
        crowds[f"Rooms of {size}"] = phones, hosts

    async def move_on(phone: Phone, due: float) -> None:
        for second in range(MOVES_A_PASS):
            await sleep_until(due + second)
            await phone.move()

    costs = {name: [0.0, 0.0] for name in crowds}
    for watched in (False, True) * PASSES:
        for name, (phones, hosts) in crowds.items():
            used_s, began = cpu_seconds(server), perf_counter()
            await asyncio.gather(
                *(move_on(phone, began + phone.rng.random()) for phone in phones),
                *(host.watch([], BUDGET, began + MOVES_A_PASS) for host in hosts if watched),
            )
            moves = count * MOVES_A_PASS * PASSES
            costs[name][watched] += (cpu_seconds(server) - used_s) * 1e3 / moves
    return costs


def print_table(title: str, columns: dict[str, dict[str, str]]) -> None:
    print(f"\n| {title} | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    for row in next(iter(columns.values())):
        print(f"| {row} | {' | '.join(column[row] for column in columns.values())} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--players", type=int, default=200, help="a multiple of 20")
    parser.add_argument("--sites", nargs="+", choices=SITES, default=[*SITES])
    parser.add_argument(
        "--parts", nargs="+", choices=[*MEMBERS, "cost"], default=[*MEMBERS, "cost"]
    )
    options = parser.parse_args()
    times, costs, met = {}, {}, True
    for site in options.sites:
        for part in options.parts:
            with serving(site) as (door, server):
                if part == "cost":
                    found = run(cost_of_moves(door, server, options.players))
                    for n, column in enumerate((SITES[site], f"{SITES[site]}: with projectors")):
                        usual = found["Ordinary games"][n]
                        costs[column] = {
                            name: f"{ms[n]:.2f} ({ms[n] / usual:.2f}×)"
                            for name, ms in found.items()
                        }
                    continue
                found = run(play_rounds(door, MEMBERS[part], options.players))
            met &= all(found[label] <= most_s for label, most_s in TARGETS_S.items())
            times[f"{SITES[site]}: {part}"] = {label: f"{s:.2f}" for label, s in found.items()}
    for title, columns in (("Seconds", times), ("Server CPU, ms a move", costs)):
        if columns:
            print_table(title, columns)
    sys.exit(not met)


if __name__ == "__main__":
    main()
