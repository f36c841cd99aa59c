import asyncio

import pytest
from starlette.requests import Request

from readon.web.forms import form_of


def read(body):
    async def receive():
        return {"type": "http.request", "body": body}

    return asyncio.run(form_of(Request({"type": "http"}, receive)))


@pytest.mark.parametrize(
    ("body", "fields"),
    [
        (b"", {}),
        (b"seq=3&move=resume+2&article=&flag", {"seq": "3", "move": "resume 2"}),
        (b"a=1&a=%262%3D&a=", {"a": "&2="}),
        (b"a=\xe2&b=%FF&c=%C3%A9", {"a": "\ufffd", "b": "\ufffd", "c": "é"}),
    ],
)
def test_a_form_is_read_whatever_its_bytes(body, fields):
    assert read(body) == fields
