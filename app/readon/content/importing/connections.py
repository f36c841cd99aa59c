"""HTTP requests that keep to the addresses allowed. httpx2 is slow to load, so import this late."""

import socket
import ssl
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from urllib.request import getproxies, proxy_bypass

import httpx2

from readon.content.importing.addresses import Classifier
from readon.errors import InputError

_HEADERS = {
    "User-Agent": "readon (article import)",
    "Accept": (
        "application/rss+xml, application/atom+xml, application/feed+json, text/html,"
        " application/xhtml+xml, application/xml;q=0.9, text/xml;q=0.9, */*;q=0.8"
    ),
    "Accept-Encoding": "gzip",
    "Connection": "close",
}


class Route(httpx2.BaseTransport):
    """The connections of one download. After a public address, only public ones may follow."""

    def __init__(self, public_only: bool, is_public: Classifier) -> None:
        self.public_only = public_only
        self._is_public = is_public
        self._opened = ExitStack()

    def handle_request(self, request: httpx2.Request) -> httpx2.Response:
        # A proxy hides the real address, so it only carries a request that may go anywhere.
        if not self.public_only and (proxy := _proxy_for(request.url)):
            self.public_only = True
            return self._send(request, proxy)
        failure: Exception = InputError("it leads to a private address, which is not followed")
        for ip, port in _look_up(request.url):
            public = self._is_public(ip, port)
            if self.public_only and not public:
                continue
            try:
                reply = self._send(_pinned(request, ip, port))
            except (httpx2.ConnectError, httpx2.ConnectTimeout) as error:
                failure = error
            else:
                self.public_only = public
                return reply
        raise failure

    def close(self) -> None:
        self._opened.close()

    def _send(self, request: httpx2.Request, proxy: httpx2.Proxy | None = None) -> httpx2.Response:
        # A shared pool would reuse one name's verified connection for another at that address.
        transport = httpx2.HTTPTransport(verify=_tls(), proxy=proxy)
        return self._opened.enter_context(transport).handle_request(request)


@contextmanager
def client_on(route: Route) -> Iterator[httpx2.Client]:
    """A client that follows no redirect. Its failures are raised as the built-in errors."""
    try:
        with httpx2.Client(transport=route, headers=_HEADERS, trust_env=False) as client:
            yield client
    except httpx2.TimeoutException as error:
        raise TimeoutError from error
    except (httpx2.HTTPError, httpx2.InvalidURL) as error:
        cause: BaseException | None = error
        while cause and not isinstance(cause, OSError):
            cause = cause.__cause__ or cause.__context__
        raise cause or OSError(str(error)) from None


def raw_blocks(reply: httpx2.Response) -> Iterator[bytes]:
    """The body as it was sent, still compressed."""
    try:
        yield from reply.iter_raw()
    except httpx2.RemoteProtocolError as error:
        raise InputError("the connection closed before the end of the answer") from error


def _look_up(url: httpx2.URL) -> Iterator[tuple[str, int]]:
    port = url.port if url.port is not None else 443 if url.scheme == "https" else 80
    for *_, address in socket.getaddrinfo(url.raw_host.decode(), port, type=socket.SOCK_STREAM):
        zone = f"%{address[3]}" if len(address) == 4 and address[3] else ""  # Of link-local IPv6.
        yield f"{address[0]}{zone}", int(address[1])


def _pinned(request: httpx2.Request, ip: str, port: int) -> httpx2.Request:
    """The request, sent to the address that was judged: a second lookup could give another.

    The name stays in the Host header, and is the one that the certificate must have.
    """
    return httpx2.Request(
        request.method,
        request.url.copy_with(host=ip, port=port),
        headers=request.headers,
        extensions={**request.extensions, "sni_hostname": request.url.raw_host.decode()},
    )


def _proxy_for(url: httpx2.URL) -> httpx2.Proxy | None:
    """The system's proxy, chosen as urllib chooses it."""
    setting = getproxies().get(url.scheme)
    if not setting or proxy_bypass(url.netloc.decode()):
        return None
    scheme, _, address = setting.rpartition("://")
    if scheme.lower() not in ("", "http", "https"):
        raise InputError("it cannot be read (only http and https proxies are supported)")
    # A tunnel is asked for in plain HTTP, even where https_proxy starts with "https://".
    if scheme.lower() == "https" and url.scheme == "http":
        return httpx2.Proxy(setting, ssl_context=_tls())
    return httpx2.Proxy(f"http://{address}")


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()
