"""Installs outside the checkout. These reach the package index, for the build's own needs."""

import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.support.api import ApiPlayer
from tests.support.collections import feed, prose, saved
from tests.support.server import Server
from tests.support.traffic import browser_client, hidden_fields, legal_moves

ROOT = Path(__file__).resolve().parents[2]
PIP = [sys.executable, "-m", "pip", "--quiet"]


def wheel(folder):
    subprocess.run([*PIP, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


def git_url(_folder):
    if not (ROOT / ".git").exists():
        pytest.skip("this copy of the project is not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.fixture(scope="module", params=[wheel, git_url])
def installed(request, tmp_path_factory):
    """The installed command. PYTHONPATH could lead it, or pip, back to the checkout."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONPATH", raising=False)
        yield install_from(request.param, tmp_path_factory.mktemp("install"))


def install_from(source, folder):
    home = folder / "venv"
    venv.create(home, symlinks=True)
    install = [*PIP, "--python", home / "bin/python", "install", "--no-deps", source(folder)]
    subprocess.run(install, check=True)
    # Borrow the dependencies. The editable checkout is not among them: .pth files do not nest.
    [packages] = home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    where = [home / "bin/python", "-c", "import readon; print(readon.__file__)"]
    assert subprocess.check_output(where, text=True, cwd=folder).startswith(str(home))
    return home / "bin/readon"


def test_an_install_serves_a_playable_game(installed, tmp_path):
    with (
        Server(tmp_path / "readon.db", command=[installed]) as server,
        browser_client(server.url) as http,
    ):
        page = http.post("/games").raise_for_status().text
        assets = re.findall(r'"(/static/[^"]+)"', page)
        assert any("htmx" in asset for asset in assets)
        for asset in assets:
            http.get(asset).raise_for_status()
        player = ApiPlayer(http)
        assert player.result(player.finish(player.start()))["score"] >= 24


def test_an_install_serves_a_whole_game_on_imported_articles(installed, tmp_path):
    db = tmp_path / "readon.db"
    rows = [{"headline": f"Row {n} of the table", "text": prose(n)} for n in range(100, 112)]
    (tmp_path / "post.xml").write_bytes(feed(range(12)))
    (tmp_path / "table.csv").write_bytes(saved(rows))
    command = [installed, "import", "post.xml", "table.csv", "--collection", "news", "--db", db]
    assert "Added 24 articles" in subprocess.check_output(command, text=True, cwd=tmp_path)

    with Server(db, command=[installed]) as server, browser_client(server.url) as http:
        page = http.post("/games", data={"edition": "collection:news"}).raise_for_status()
        game, shown = page.url.path, page.text
        while moves := legal_moves(page):
            form = hidden_fields(page)
            # One chunk of each article, so as to meet those of both sources.
            move = "read" if "read" in moves and int(form["seq"]) % 2 == 0 else "skip"
            page = http.post(f"{game}/moves", data=form | {"move": move}).raise_for_status()
            shown += page.text
        result = http.get(f"{game}/result").raise_for_status()
        trace = http.get(f"{game}/trace.json").json()

    assert re.search(r"Story \d+ on the", shown)
    assert re.search(r"Row \d+ of the table", shown)
    assert result.url.path == f"{game}/result"
    assert trace["collection"] == "news"
    assert trace["score"] > 0
    assert re.search(rf'reader-you">\s*<dt.*</dt>\s*<dd>{trace["score"]}<', result.text)
