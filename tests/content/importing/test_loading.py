import gzip
from collections import defaultdict
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from time import monotonic
from typing import ClassVar
from urllib.parse import unquote

import pytest

from readon.content.importing.loading import MAX_BYTES, MAX_RETRIES, load
from readon.content.importing.readers import read_bytes
from readon.errors import InputError


class Site(BaseHTTPRequestHandler):
    asked: ClassVar = defaultdict(list)

    def do_GET(self):
        with suppress(ConnectionError):
            getattr(self, self.path.split("/")[1])()

    def answer(self, status, body=b"", headers=""):
        self.wfile.write(f"HTTP/1.0 {status} Status\r\n{headers}\r\n".encode() + body)

    def feed(self):
        self.answer(200, gzip.compress(b"news"), "Content-Type: text/xml; charset=koi8-r\r\n")

    def moved(self):
        self.answer(302, headers="Location: /feed\r\n")

    def circle(self):
        self.answer(302, headers="Location: /circle\r\n")

    def ftp(self):
        self.answer(302, headers=f"Location: ftp://127.0.0.1:{self.server.server_port}/feed\r\n")

    def gone(self):
        self.answer(404)

    def cut(self):
        self.answer(200, b"half", "Content-Length: 8\r\n")

    def huge(self):
        self.answer(200, bytes(MAX_BYTES + 1))

    def packed(self):
        self.answer(200, gzip.compress(bytes(MAX_BYTES + 1), 1))

    def members(self):
        self.answer(200, gzip.compress(b"ne") + gzip.compress(b"ws") + b"<!-- cached -->")

    def packed_twice(self):
        self.answer(200, gzip.compress(bytes(MAX_BYTES // 2 + 1), 1) * 2)

    def packed_and_cut(self):
        self.answer(200, gzip.compress(b"news" * 100)[:-12])

    def strict(self):
        self.feed() if "application/rss+xml" in self.headers["Accept"] else self.answer(406)

    def cookie(self):
        if self.headers["Cookie"] == "seen=1":
            self.feed()
        else:
            self.answer(302, headers="Set-Cookie: seen=1; Path=/\r\nLocation: /cookie\r\n")

    def busy(self):
        """Refuses as often as its path says, with the status and Retry-After that it gives."""
        times, status, wait = unquote(self.path).split("/")[2:]
        self.asked[self.path].append(monotonic())
        if len(self.asked[self.path]) > int(times):
            self.feed()
            return
        date = "Date: Mon, 01 Jun 2020 10:00:00 GMT"
        self.answer(status, headers=f"{date}\r\nRetry-After: {wait}\r\n")

    def mislabelled(self):
        body = '<?xml version="1.0" encoding="iso-8859-1"?><rss version="2.0"><channel><item>'
        body += "<title>Городской мост</title></item></channel></rss>"
        self.answer(200, body.encode("cp1251"), "Content-Type: text/xml; charset=windows-1251\r\n")

    def silent(self):
        self.server.closing.wait()

    def drip(self):
        self.wfile.write(b"HTTP/1.0 200 OK\r\nSlow: ")
        while not self.server.closing.wait(0.02):
            self.wfile.write(b"x")


@pytest.fixture(scope="module")
def site():
    with ThreadingHTTPServer(("127.0.0.1", 0), Site) as server, pytest.MonkeyPatch.context() as env:
        env.setenv("no_proxy", "127.0.0.1")
        server.closing = Event()
        Thread(target=server.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.closing.set()
        server.shutdown()


def test_a_download_follows_redirects_and_unpacks(site):
    download = load(f"{site}/moved/café au lait")
    assert (download.data, download.charset, download.url) == (b"news", "koi8-r", f"{site}/feed")


@pytest.mark.parametrize(
    "path",
    [
        "members",
        "strict",
        "cookie",
        f"busy/{MAX_RETRIES}/429/0",
        "busy/1/503/Mon, 01 Jun 2020 09:00:00 GMT",
    ],
)
def test_a_demanding_server_is_read_whole(site, path):
    assert load(f"{site}/{path}").data == b"news"


def test_a_second_try_waits_as_long_as_the_server_asks(site):
    load(f"{site}/busy/1/429/1")
    first, second = Site.asked["/busy/1/429/1"]
    assert second - first >= 1


def test_the_servers_charset_outranks_a_feeds_declaration(site):
    download = load(f"{site}/mislabelled")
    (entry,) = read_bytes(download.data, charset=download.charset)
    assert entry.headline == "Городской мост"


@pytest.mark.parametrize(
    ("path", "reason"),
    [
        ("gone", "HTTP 404"),
        ("circle", "redirects"),
        ("ftp", "redirects"),
        ("cut", "closed before the end"),
        ("huge", "limit of 20 MB"),
        ("packed", "limit of 20 MB"),
        ("packed_twice", "limit of 20 MB"),
        ("packed_and_cut", "cut short"),
        ("busy/1/429/3600", "try again in 3,600 s"),
        ("busy/1/503/Mon, 01 Jun 2020 10:02:00 GMT", "try again in 120 s"),
        ("busy/1/429/soon", "HTTP 429"),
        (f"busy/{MAX_RETRIES + 1}/503/0", "HTTP 503"),
    ],
)
def test_bad_answers_are_named(site, path, reason):
    with pytest.raises(InputError, match=reason):
        load(f"{site}/{path}")


@pytest.mark.parametrize("path", ["silent", "drip"])
def test_a_server_that_never_finishes_is_given_up(site, path):
    with pytest.raises(InputError, match=r"no complete answer within 0\.2 s"):
        load(f"{site}/{path}", seconds=0.2)


def test_files_that_cannot_be_read(tmp_path):
    large = tmp_path / "large.xml"
    with large.open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    cases = {large: "20 MB", tmp_path: "folder", tmp_path / "no": "No such", large.as_uri(): "only"}
    for source, reason in cases.items():
        with pytest.raises(InputError, match=reason):
            load(str(source))
