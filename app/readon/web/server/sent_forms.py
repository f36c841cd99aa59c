"""What makes two requests the same sending, and the seal on the answer that is kept for it."""

import asyncio
import hashlib
import json
import re
import secrets
import zlib
from typing import NamedTuple
from urllib.parse import parse_qsl

from starlette.requests import Request
from starlette.responses import Response

from readon.web.views.form_keys import KEY_FIELD, KEY_PATTERN
from readon.web.views.site_root import own_path

MAX_ANSWER_BYTES = 16 * 2**10  # Compressed.
_SALT_BYTES = 16
_PLAIN_KEY = re.compile(rf"(?:^|&){KEY_FIELD}={KEY_PATTERN}(?:&|$)".encode())
_MULTIPART_KEY = re.compile(rf'name="{KEY_FIELD}"\r\n\r\n{KEY_PATTERN}\r\n'.encode())


class KeptAnswer(NamedTuple):
    tokens: list[str]  # The browser's, before this answer and after it. Empty for no cookie.
    response: Response


class SentForm(NamedTuple):
    """Its secret is a hash of the address and all values. The random key among them is not stored,
    so the database gives away neither an answer nor a typed password."""

    secret: bytes

    @property
    def digest(self) -> str:
        return hashlib.sha256(b"digest/" + self.secret).hexdigest()[:32]

    def seal(self, answer: KeptAnswer) -> bytes:
        """Empty if the answer is a stream, or too large to keep."""
        response = answer.response
        if not hasattr(response, "body"):
            return b""
        head = json.dumps([answer.tokens, response.status_code, response.headers.items()]).encode()
        body = zlib.compress(response.body) if response.body else b""
        if len(body) > MAX_ANSWER_BYTES:
            return b""
        salt = secrets.token_bytes(_SALT_BYTES)
        return salt + self._toggle(salt, head + b"\n" + body)

    def unseal(self, sealed: bytes) -> KeptAnswer:
        head, _, body = self._toggle(sealed[:_SALT_BYTES], sealed[_SALT_BYTES:]).partition(b"\n")
        tokens, status, headers = json.loads(head)
        response = Response(body and zlib.decompress(body), status)
        response.raw_headers = [(k.encode("latin-1"), v.encode("latin-1")) for k, v in headers]
        return KeptAnswer(tokens, response)

    def _toggle(self, salt: bytes, data: bytes) -> bytes:
        pad = hashlib.shake_256(b"seal/" + self.secret + salt).digest(len(data))
        return (int.from_bytes(data) ^ int.from_bytes(pad)).to_bytes(len(data))


async def sent_form(request: Request) -> SentForm | None:
    """None unless the request is a form with a key."""
    kind = request.headers.get("content-type", "")
    if kind.startswith("application/x-www-form-urlencoded"):
        values = _plain_values(await request.body())
    elif kind.startswith("multipart/form-data"):
        values = await asyncio.to_thread(_multipart_values, await request.body())
    else:
        return None
    if values is None:
        return None
    address = ascii((request.method, own_path(request.scope), request.scope["query_string"]))
    return SentForm(hashlib.sha256(address.encode() + values).digest())


def _plain_values(body: bytes) -> bytes | None:
    """In one order and spelling, since the busy page sends a form again in its own."""
    if not _PLAIN_KEY.search(body):
        return None
    fields = parse_qsl(body.decode("latin-1"), keep_blank_values=True, encoding="latin-1")
    return ascii(sorted(fields, key=lambda field: field[0])).encode()


def _multipart_values(body: bytes) -> bytes | None:
    """Without the boundary, which a browser draws anew for each sending."""
    if not _MULTIPART_KEY.search(body):
        return None
    boundary, values, at = body[: body.find(b"\r\n")] or b"--", hashlib.sha256(), 0
    while (end := body.find(boundary, at)) >= 0:
        values.update(hashlib.sha256(memoryview(body)[at:end]).digest())
        at = end + len(boundary)
    return values.digest()
