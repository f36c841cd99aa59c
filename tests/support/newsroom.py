"""A publisher's web server on a loopback port, whose answers a test sets."""

from contextlib import contextmanager, suppress
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from zlib import crc32

from tests.support.collections import prose

HANG = object()


def item(n, title=None, text=None, guid=None, link=None, at_s=None):
    date = "" if at_s is None else f"<pubDate>{formatdate(at_s, usegmt=True)}</pubDate>"
    return (
        f"<item><title>{title or f'Story {n}'}</title>"
        f'<guid isPermaLink="false">urn:{guid or n}</guid>'
        f"<link>https://post.example/{n if link is None else link}</link>{date}"
        f"<description>{text or prose(n, 6)}</description></item>"
    )


def rss(*items):
    """Each is an item, or its number."""
    body = "".join(each if isinstance(each, str) else item(each) for each in items)
    return f'<rss version="2.0"><channel><title>Post</title>{body}</channel></rss>'.encode()


class Newsroom(ThreadingHTTPServer):
    """`pages` maps a path to a body, to a status with its headers, or to HANG."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.pages, self.requests, self.closing = {}, [], Event()

    def serve(self, path, page):
        self.pages[path] = page
        return self.url + path


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        page = self.server.pages.get(self.path, (404, {}))
        if page is HANG:
            self.server.requests.append((self.path, None))
            self.server.closing.wait(60)
            return
        body = page if isinstance(page, bytes) else b""
        status, headers = (200, {"ETag": f'"{crc32(body)}"'}) if body else page
        if body and self.headers["If-None-Match"] == headers["ETag"]:
            status, body = 304, b""
        self.server.requests.append((self.path, status))
        self.server.last_headers = self.headers
        with suppress(OSError):
            self.send_response_only(status)
            for name, value in ({"Content-Length": len(body)} | headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def open_newsroom():
    with Newsroom() as room:
        Thread(target=room.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield room
        finally:
            room.closing.set()
            room.shutdown()
