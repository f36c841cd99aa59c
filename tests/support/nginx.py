"""The real nginx on loopback ports, running deploy/nginx.conf with only its places changed."""

import json
import os
import re
import shutil
import socket
import ssl
import subprocess
from pathlib import Path

import pytest

from tests.support.server import free_port
from tests.support.traffic import browser_client, wait_until

CONFIGURATION = Path(__file__).resolve().parents[2] / "deploy/nginx.conf"
NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
_SELF_SIGNED = (
    "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 "
    "-subj /CN=test -addext subjectAltName=IP:127.0.0.1,IP:::1 "
    "-keyout privkey.pem -out fullchain.pem"
)


def need_nginx():
    if NGINX is None:
        end = pytest.fail if os.environ.get("READON_REQUIRE_NGINX") else pytest.skip
        end("nginx is not installed; scripts/test installs it")


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True


class Nginx:
    def __init__(self, folder, servers, *, under_path=False):
        """`under_path` makes it a lab's own site, which includes deploy/nginx-path.conf."""
        self.folder, self.port, self.plain_port = folder, free_port(), free_port()
        self.url = f"https://127.0.0.1:{self.port}"
        self.servers, self.db = servers, servers[0].db
        subprocess.run(_SELF_SIGNED.split(), cwd=folder, check=True, capture_output=True)
        self.trust = ssl.create_default_context(cafile=folder / "fullchain.pem")
        text = self._configuration(servers)
        (folder / "nginx.conf").write_text(self._as_a_labs_site(text) if under_path else text)

    def _as_a_labs_site(self, text):
        included = CONFIGURATION.with_name("nginx-path.conf").read_text()
        included = included.replace(":8000", f":{self.servers[0].port}")
        included = included.replace("/var/log/nginx", str(self.folder))
        own = text[: text.index("proxy_http_version")]
        return own + "location / { return 404; }\n" + included + "}}"

    def _configuration(self, servers):
        buffers = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        temporary = "".join(f" {kind}_temp_path {self.folder}/{kind};" for kind in buffers)
        ipv6 = "" if has_ipv6() else "# "
        places = {
            r"(?:server readon-\d:8000( .*;)\s+)+": "".join(
                rf"server 127.0.0.1:{server.port}\1 " for server in servers
            ),
            "listen 80": f"listen 127.0.0.1:{self.plain_port}",
            "listen 443": f"listen 127.0.0.1:{self.port}",
            r"listen \[::\]:80": f"{ipv6}listen [::1]:{self.plain_port}",
            r"listen \[::\]:443": f"{ipv6}listen [::1]:{self.port}",
            "/etc/readon/tls|/var/log/nginx|/var/www/html": str(self.folder),
            "\nhttp {": "\nhttp {" + temporary,
        }
        text = CONFIGURATION.read_text()
        for pattern, replacement in places.items():
            text, count = re.subn(pattern, replacement, text)
            assert count, f"{pattern} is no longer in the configuration"
        return text

    def __enter__(self):
        # Started by root, the workers would become a user who cannot enter the test's folder.
        own = f"daemon off; pid {self.folder}/nginx.pid;" + " user root;" * (os.geteuid() == 0)
        self._process = subprocess.Popen([NGINX, "-c", self.folder / "nginx.conf", "-g", own])
        wait_until(self._listens, "nginx")
        return self

    def __exit__(self, *_):
        self._process.terminate()
        self._process.wait(timeout=30)

    def _listens(self):
        assert self._process.poll() is None, "nginx did not start"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def client(self, address="127.0.0.1"):
        return browser_client(self.url, self.trust, address)

    def requests(self):
        """The access log, without a line that is still being written."""
        lines = (self.folder / "access.log").read_text().split("\n")[:-1]
        return [json.loads(line) for line in lines]
