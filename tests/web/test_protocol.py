import asyncio
import socket
from contextlib import closing

import pytest

from readon.web.protocol import JoinedWrites

HEAD = b"HTTP/1.1 200 OK\r\n\r\n"


class Wire(list):
    write = list.append

    def close(self):
        self.append(None)

    def is_closing(self):
        return None in self


@pytest.mark.parametrize(
    ("steps", "sent"),
    [
        ([HEAD, b"body", b"more"], [HEAD + b"body", b"more"]),
        ([HEAD, "pause", b"late"], [HEAD, b"late"]),
        ([HEAD, b"HTTP/ in a body", HEAD], [HEAD + b"HTTP/ in a body", HEAD]),
        ([HEAD, "close"], [HEAD, None]),
        ([HEAD, "lose"], [None]),
    ],
)
def test_a_head_waits_only_for_a_body_that_follows_at_once(steps, sent):
    wire = Wire()

    async def answer():
        joined = JoinedWrites(wire, asyncio.get_running_loop())
        for step in (*steps, "pause"):
            if step == "pause":
                await asyncio.sleep(0)
            elif isinstance(step, bytes):
                joined.write(step)
            else:
                (joined if step == "close" else wire).close()

    asyncio.run(answer())
    assert wire == sent


def test_answers_without_a_body_arrive(server):
    with closing(socket.create_connection(("127.0.0.1", server.port), timeout=20)) as line:
        line.sendall(b"HEAD / HTTP/1.1\r\nHost: here\r\n\r\n")
        assert line.recv(9_999).startswith(b"HTTP/1.1 200")
        line.sendall(
            b"POST /games/0/moves HTTP/1.1\r\nHost: here\r\nContent-Length: 5\r\n"
            b"Expect: 100-continue\r\n\r\n"
        )
        assert line.recv(9_999) == b"HTTP/1.1 100 Continue\r\n\r\n"
        line.sendall(b"seq=0")
        assert line.recv(9_999).startswith(b"HTTP/1.1 422")
