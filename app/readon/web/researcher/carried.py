"""Uploaded files inside a preview's form, so that no server keeps them until they are confirmed."""

import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Sequence

from readon.errors import InputError
from readon.web.server.policy import MAX_ARTICLES_BODY_BYTES

NamedFiles = list[tuple[str, bytes]]
_PIECE = 2**19  # Characters. A form's field may hold 1 MiB.
_REST_OF_FORM = 2**20


def packed(files: NamedFiles) -> list[str]:
    """The values of hidden fields, or none if they would not fit into a request."""
    listing = json.dumps([(name, len(data)) for name, data in files]).encode()
    text = b64encode(zlib.compress(b"".join([listing, b"\n", *(data for _, data in files)]), 3))
    if len(text) > MAX_ARTICLES_BODY_BYTES - _REST_OF_FORM:
        return []
    return [text[at : at + _PIECE].decode() for at in range(0, len(text), _PIECE)]


def unpacked(pieces: Sequence[str]) -> NamedFiles:
    try:
        stream = zlib.decompressobj()
        whole = stream.decompress(
            b64decode("".join(pieces)), MAX_ARTICLES_BODY_BYTES + _REST_OF_FORM
        )
        if not stream.eof:
            raise ValueError("It is cut short, or larger than any upload.")
        listing, _, contents = whole.partition(b"\n")
        files, at = [], 0
        for name, size in json.loads(listing):
            if size < 0:
                raise ValueError("Files would overlap.")
            files.append((str(name), contents[at : at + size]))
            at += size
    except (ValueError, TypeError, RecursionError, zlib.error):
        raise InputError("the previewed files did not arrive whole; choose them again") from None
    return files
