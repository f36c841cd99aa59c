import asyncio

import pytest
from starlette.requests import Request

from readon.web.forms import form_of, move_form_of


def read(reader, body):
    async def receive():
        return {"type": "http.request", "body": body}

    return asyncio.run(reader(Request({"type": "http"}, receive)))


@pytest.mark.parametrize("padding", [b"", b"&" * 300])
@pytest.mark.parametrize(
    ("body", "fields"),
    [
        (b"", {}),
        (b"seq=3&move=resume+2&article=&flag", {"seq": "3", "move": "resume 2"}),
        (b"a=1&a=%262%3D&a=", {"a": "&2="}),
        (b"a=\xe2&b=%FF&c=%C3%A9", {"a": "\ufffd", "b": "\ufffd", "c": "é"}),
    ],
)
def test_a_move_is_read_like_any_other_form(body, fields, padding):
    assert read(form_of, body + padding) == fields
    read(move_form_of, body + padding).clear()
    assert read(move_form_of, body + padding) == fields
