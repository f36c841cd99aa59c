"""TLS and proxies, against servers on the loopback address."""

import shutil
import socket
import ssl
import subprocess
from base64 import b64encode
from contextlib import ExitStack
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest

from readon.content.importing import connections
from readon.content.importing.loading import load
from readon.errors import InputError


class Echo(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append((self.command, self.path, self.headers))
        moved = self.path.partition("/to/")[2]
        head = f"302 Found\r\nLocation: {moved}" if moved else "200 OK"
        self.wfile.write(f"HTTP/1.0 {head}\r\n\r\n{self.headers['Host']}".encode())

    def do_CONNECT(self):
        """A tunnel whose far end is this server again."""
        self.server.asked.append((self.command, self.path, self.headers))
        self.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n")
        with self.server.tls.wrap_socket(self.connection, server_side=True) as inner:
            Echo(inner, self.client_address, self.server)


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    if not shutil.which("openssl"):
        pytest.skip("needs the openssl command")
    path = tmp_path_factory.mktemp("tls") / "news.pem"
    key = path.with_suffix(".key")
    command = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1"
    command += " -subj /CN=news.test -addext subjectAltName=DNS:news.test"
    subprocess.run([*command.split(), "-out", path, "-keyout", key], check=True)
    return path, key


@pytest.fixture
def serve(certificate, monkeypatch):
    """Starts servers. Every name leads to them, and only `news.test` has a certificate."""
    for name in ("http_proxy", "https_proxy", "no_proxy"):
        monkeypatch.setenv(name, "")
    real = socket.getaddrinfo
    monkeypatch.setattr(socket, "getaddrinfo", lambda _, *a, **k: real("127.0.0.1", *a, **k))
    trusting = ssl.create_default_context(cafile=certificate[0])
    monkeypatch.setattr(connections, "_tls", lambda: trusting)

    def start(secure=False):
        server = running.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), Echo))
        server.asked, server.tls = [], ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        server.tls.load_cert_chain(*certificate)
        if secure:
            server.socket = server.tls.wrap_socket(server.socket, server_side=True)
        Thread(target=server.serve_forever, args=(0.01,)).start()
        running.callback(server.shutdown)
        return server

    with ExitStack() as running:
        yield start


def test_the_name_is_sent_and_verified_though_the_address_is_pinned(serve):
    port = serve(secure=True).server_port
    assert load(f"https://news.test:{port}/").data == f"news.test:{port}".encode()
    with pytest.raises(InputError, match="CERTIFICATE_VERIFY_FAILED"):
        load(f"https://news.test:{port}/to/https://other.test:{port}/")


@pytest.mark.parametrize("name", ["bücher.test", "☃.test", "under_score.test"])
def test_unusual_names(serve, name):
    port = serve().server_port
    assert load(f"http://{name}:{port}/").data == name.encode("idna") + b":%d" % port


@pytest.mark.parametrize("target", ["mailto:ada@news.test", "about:blank"])
def test_a_redirect_to_no_web_address_is_named(serve, target):
    with pytest.raises(InputError, match="unusable redirects"):
        load(f"http://news.test:{serve().server_port}/to/{target}")


def test_a_refused_connection_is_named(serve):
    with socket.socket() as deaf, pytest.raises(InputError, match=r"read \(Connection refused\)"):
        deaf.bind(("127.0.0.1", 0))
        load(f"http://news.test:{deaf.getsockname()[1]}/")


@pytest.mark.parametrize("scheme", ["", "http://", "https://"])
def test_https_goes_through_a_tunnel_and_only_the_proxy_gets_its_password(
    serve, scheme, monkeypatch
):
    proxy = serve()
    monkeypatch.setenv("https_proxy", f"{scheme}ada:p%40ss@127.0.0.1:{proxy.server_port}")
    assert not load(f"https://news.test:{proxy.server_port}/feed").private
    assert [(verb, headers["Proxy-Authorization"]) for verb, _, headers in proxy.asked] == [
        ("CONNECT", f"Basic {b64encode(b'ada:p@ss').decode()}"),
        ("GET", None),
    ]


def test_no_proxy_is_heeded(serve, monkeypatch):
    proxy, site = serve(), serve()
    monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{proxy.server_port}")
    monkeypatch.setenv("no_proxy", ".test")
    assert load(f"http://news.test:{site.server_port}/").private
    assert (len(proxy.asked), len(site.asked)) == (0, 1)
