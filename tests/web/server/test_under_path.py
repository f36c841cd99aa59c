"""The site under a path. The example addresses are only ever values of settings."""

import re
from contextlib import ExitStack
from contextvars import copy_context
from html.parser import HTMLParser
from pathlib import Path

import httpx2
import pytest
import segno
from fastapi.testclient import TestClient

from readon.errors import InputError, Unavailable
from readon.settings import Settings, load_settings
from readon.web.app import create_app
from readon.web.views.site_root import ADDRESS_ATTRIBUTES, SITE_ROOT, with_rooted_addresses
from tests.support.busy_site import fill
from tests.support.cli import readon
from tests.support.databases import migrated
from tests.support.forms import key_of
from tests.support.pictures import add_illustrated
from tests.support.server import Server
from tests.support.studies import SLUG, open_study
from tests.web.bad_input.test_every_route import good_calls, turn_of

PROJECT = Path(__file__).resolve().parents[3]
HOST, ROOT = "https://lab.example.org", "/lab/readon"
FRAGMENT = {"HX-Request-Type": "partial"}


@pytest.fixture
def site_under(tmp_path):
    with ExitStack() as running:

        def start(root):
            db = migrated(tmp_path / f"{root.replace('/', '-')}.db")
            app = create_app(Settings(db=str(db), public_url=HOST + root))
            return running.enter_context(TestClient(app, raise_server_exceptions=False))

        yield start


class _Addresses(HTMLParser):
    """Of every attribute, and not only of those that the site knows to hold one."""

    def __init__(self, html):
        super().__init__()
        self.found = []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        values = ((value or "").split("; url=")[-1] for _, value in attributes)
        self.found += [value for value in values if value.startswith("/")]


def addresses_in(reply, text):
    found = re.findall(r"(?:^|<|Path=)(/[^;>]*)", "\n".join(reply.headers.values()), re.MULTILINE)
    found += re.findall(rf"{reply.url.netloc.decode()}([^\s\"<]*)", text)
    if "json" in reply.headers.get("content-type", "") and "openapi" not in reply.url.path:
        found += re.findall(r'(?<!\\)"(/[^"]*)', text)
    return found + _Addresses(text.replace('\\"', '"')).found


def strays(addresses):
    return {each for each in addresses if not re.match(f"{ROOT}(?!{ROOT})(/|$)", each)}


def readable_part(reply):
    kind = reply.headers.get("content-type", "")
    if "event-stream" in kind:
        return next((line for line in reply.iter_lines() if '"seq"' in line), "")
    return reply.read().decode() if "html" in kind or "json" in kind else ""


@pytest.mark.slow
def test_no_route_gives_an_address_that_leaves_the_path(db):
    calls, seen, unreached = sorted(good_calls(fill(db)), key=turn_of), {}, set()
    with (
        Server(db, env={"READON_PUBLIC_URL": HOST + ROOT}) as server,
        httpx2.Client(base_url=server.url + ROOT, trust_env=False, timeout=60) as http,
    ):
        [name] = http.post("/games", data={"preset": "first"}).cookies
        suffix = name.removeprefix("readon_player")
        for call in calls:
            kind, body = call.content
            cookie = re.sub(r"(readon_\w+)=", rf"\1{suffix}=", call.headers["Cookie"])
            headers = call.headers | {"Cookie": cookie, "Content-Type": kind}
            once = "/data/" in call.template or "/rivals" in call.template  # These start a process.
            route, statuses = f"{call.method} {call.template}", []
            for more in ({},) if once else ({}, FRAGMENT):
                options = {"content": body, "headers": headers | more}
                with http.stream(call.method, call.target, **options) as reply:
                    seen.setdefault(route, []).extend(addresses_in(reply, readable_part(reply)))
                statuses.append(reply.status_code)
            if statuses[0] >= 400:
                unreached.add(route)
    assert {route: strays(found) for route, found in seen.items() if strays(found)} == {}
    assert f"{ROOT}/research/studies/{SLUG}" in seen["GET /research"]
    assert len(unreached) < len(seen) / 10, unreached


def sources(folder, pattern):
    files = [file for file in (PROJECT / folder).rglob(pattern) if "vendor" not in file.parts]
    assert files
    return {file.name if pattern == "*.py" else file: file.read_text("utf-8") for file in files}


def matches(pattern, texts, but=()):
    return [
        (name, found)
        for name, text in texts.items()
        for found in re.findall(pattern, text)
        if name not in but
    ]


def test_sources_write_addresses_only_where_the_path_is_added():
    templates, scripts = sources("templates", "*.html"), sources("static", "*.js")
    an_address = r"""(?:/|\{\{ (?:static\(|(?:address|here|action|path)\b))"""
    named = matches(rf"""\s([a-z-]+)="{an_address}""", templates)
    assert [each for each in named if each[1] not in ADDRESS_ATTRIBUTES] == []
    assert matches(rf"\s(?:{'|'.join(ADDRESS_ATTRIBUTES)})=['/{{]", templates) == []
    assert matches(r"""["'`]/[a-z$].*|location\.origin""", scripts) == []
    assert matches(r"""(?:url\(|@import )["']?/.*""", sources("static", "*.css")) == []
    stores = {name: text for name, text in scripts.items() if re.search(r"Storage\.", text)}
    assert [name for name, text in stores.items() if "${ROOT}`" not in text] == []
    web = sources("app/readon/web", "*.py")
    own = ("site_root.py", "under_path.py")
    assert matches(r'scope\["path"\]|request\.url\.path', web, but=own) == []
    assert matches(r"HTMLResponse\(", web, but=["rendering.py"]) == []


@pytest.mark.parametrize("stripped", [False, True])
@pytest.mark.parametrize("root", [ROOT, "/s", "/games", "/research", "/static", "/api"])
def test_a_proxy_may_strip_the_path_or_pass_it_on(site_under, root, stripped):
    client = site_under(root)
    open_study(client.app.state.services, client.app.state.studies)
    client.follow_redirects = False
    if stripped and root == "/api":  # Nearly all of its addresses have two meanings.
        client.headers["X-Forwarded-Prefix"] = root

    def ask(method, address, **options):
        assert address.startswith(root + "/")
        return client.request(method, address.removeprefix(root * stripped), **options)

    started = ask("POST", f"{root}/games", data={"preset": "first"})
    client.headers["Cookie"] = started.headers["set-cookie"].partition(";")[0]
    game = started.headers["location"]
    assert f'action="{game}/moves"' in ask("GET", game).text
    moved = ask("POST", f"{game}/moves", data={"seq": 0, "move": "read"})
    assert moved.headers["location"] == f"{game}#read"
    style = re.search('href="([^"]*base.css[^"]*)', ask("GET", f"{root}/").text)[1]
    assert "immutable" in ask("GET", style).headers["cache-control"]
    assert f'action="{root}/s/{SLUG}/consent' in ask("GET", f"{root}/s/{SLUG}").text
    assert ask("GET", f"{root}/research").headers["location"] == f"{root}/research/login"
    for page in ("/daily", f"/s/{SLUG}"):
        slashed = ask("GET", f"{root}{page}/?a=1")
        assert slashed.headers["location"] == f"http://testserver{root}{page}?a=1"
    assert ask("GET", f"{root}/api/games/0").status_code == 401
    assert ask("GET", f"{root}/openapi.json").json()["servers"] == [{"url": root}]


def test_an_address_with_two_meanings_is_whole_unless_the_proxy_says_otherwise(site_under):
    client = site_under("/api")
    assert "html" in client.get("/api/boards/daily").headers["content-type"]
    reply = client.get("/api/boards/daily", headers={"X-Forwarded-Prefix": "/api"})
    assert reply.json()["bots_board"].startswith("/api/api/boards/daily-bots")


@pytest.mark.parametrize("root", [ROOT, "/games", "/s"])
def test_the_bare_path_is_the_front_page(site_under, root):
    assert f'action="{root}/games"' in site_under(root).get(root).text


@pytest.mark.parametrize(("error", "status"), [(Unavailable("locked"), 503), (ValueError(), 500)])
def test_error_pages_stay_under_the_path(site_under, error, status):
    client = site_under(ROOT)

    def fail():
        raise error

    client.app.get("/failing")(fail)
    client.app.get("/api/failing")(fail)
    for page, expected in {"/failing": status, "/nowhere": 404, "/static/none": 404}.items():
        reply = client.get(ROOT + page)
        found = addresses_in(reply, reply.text)
        assert (reply.status_code, strays(found), f"{ROOT}/" in found) == (expected, set(), True)
    assert "detail" in client.get(f"{ROOT}/api/failing").json()


def test_instances_on_one_host_share_no_cookie(site_under):
    sites = {root: site_under(root) for root in ("", "/lab", ROOT, "/other")}
    jar, games = httpx2.Cookies().jar, {}
    for root, client in sites.items():
        client.cookies = jar
        games[root] = client.post(f"{root}/games", data={"preset": "first"}).url.path
    assert {cookie.path for cookie in jar} == {"/", "/lab", ROOT, "/other"}
    assert len({cookie.name for cookie in jar}) == 4
    for root, client in sites.items():
        assert f'action="{games[root]}/moves"' in client.get(games[root]).text
    [at_root] = (cookie for cookie in jar if cookie.path == "/")
    assert at_root.name == "readon_player"
    [own] = (cookie.value for cookie in jar if cookie.path == ROOT)
    misnamed = {"Cookie": f"readon_player={own}"}
    assert sites[ROOT].get(games[ROOT], headers=misnamed).status_code == 404
    sites[ROOT].post(f"{ROOT}/account/delete", data={"confirm": "yes"})
    assert {cookie.path for cookie in jar} == {"/", "/lab", "/other"}


def test_a_second_sending_gets_the_path_once(site_under):
    client = site_under(ROOT)
    form = {"preset": "first"} | key_of(client.get(f"{ROOT}/"))
    first, second = (client.post(f"{ROOT}/games", data=form).history[0] for _ in range(2))
    assert first.headers["location"].startswith(f"{ROOT}/games/")
    for name in ("location", "set-cookie"):
        assert second.headers[name] == first.headers[name]


@pytest.mark.parametrize(
    "html",
    [
        '<meta http-equiv="refresh" content="5; url=@/games/1">',
        '<meta property="og:title" content="5; url=/games/1">',
        '<a\nhref="@/" title="/daily">a href="/daily"</a>',
        '<input value="/daily" formaction="@/games"><a href="//example.org/">',
    ],
)
def test_the_path_goes_only_before_our_own_addresses(html):
    under_root = copy_context()
    under_root.run(SITE_ROOT.set, ROOT)
    assert under_root.run(with_rooted_addresses, html.replace("@", "")) == html.replace("@", ROOT)


def test_users_text_is_never_rewritten(site_under):
    client, text = site_under(ROOT), '<a href="/daily"> src="/x" /games'
    token = client.post(f"{ROOT}/api/players", json={}).json()["token"]
    article = {"hint": 2, "rates": [2], "headline": text, "chunks": [text]}
    feed, bearer = {"budget": 1, "articles": [article]}, {"Authorization": f"Bearer {token}"}
    game = client.post(f"{ROOT}/api/games", json={"feed": feed}, headers=bearer).json()
    assert game["article"]["headline"] == text
    client.post(f"{ROOT}/games", data={"preset": "first"})
    [name] = client.cookies
    page = client.get(f"{ROOT}/games/{game['id']}", headers={"Cookie": f"{name}={token}"})
    assert "&lt;a href=&#34;/daily&#34;&gt; src=&#34;/x&#34; /games" in page.text


def test_pictures_have_the_path_in_pages_streams_and_the_api(db, services):
    add_illustrated(services)
    with (
        Server(db, env={"READON_PUBLIC_URL": HOST + ROOT}) as server,
        httpx2.Client(base_url=server.url + ROOT, trust_env=False, timeout=60) as http,
    ):
        [token] = http.post("/games", data={"preset": "first"}).cookies.values()
        http.headers["Authorization"] = f"Bearer {token}"
        wanted = {"collection": "photos", "rules": {"pace_ms": 60_000}}
        game = http.post("/api/games", json=wanted).json()
        assert http.get(server.url + game["article"]["image"]).status_code == 200
        address = f"/games/{game['id']}"
        for page in (address, f"{address}/stream"):
            with http.stream("GET", page) as reply:
                assert f"{ROOT}{address}/pictures/0" in addresses_in(reply, readable_part(reply))


def test_a_room_invites_and_leads_its_phones_under_the_path(site_under):
    client = site_under(ROOT)
    lobby = client.post(f"{ROOT}/rooms")
    room = lobby.url.path.removesuffix("/host")
    link = re.search('id="join-link" href="(.*?)"', lobby.text)[1]
    assert link.startswith(f"{HOST}{room}?key=") and room.startswith(f"{ROOT}/rooms/")
    drawn = segno.make(link, error="m", micro=False).svg_inline(omitsize=True)
    assert re.search(' d=".*?"', drawn)[0] in lobby.text
    assert f"<b>lab.example.org{ROOT}/join</b>" in lobby.text
    typed = client.get(f"{ROOT}/join", params={"code": room.rpartition("/")[2]})
    assert typed.url.raw_path.decode() == link.removeprefix(HOST)

    def source(page, name):
        return re.search(f'id="{name}"[^>]* href="(.*?)"', page.text)[1]

    news = source(client.post(f"{room}/join", data={"name": "Ada"}), "news")
    live = source(lobby, "live-source")
    assert strays([news, live]) == set()
    assert f'href="{room}/host/players#' in client.get(live).json()["html"]
    race = client.post(f"{room}/host/rounds", data={"round": 1})
    assert client.get(live).json() == {"address": f"{room}/host"}
    game = client.get(news).json()["address"]
    assert game.startswith(f"{room}/games/") and f'action="{game}/moves"' in client.get(game).text
    client.post(f"{room}/host/end", data={"round": 1})
    assert client.get(source(race, "live-source")).json() == {"address": f"{room}/host/rounds/1/1"}
    assert client.get(game).url.path == room
    locked = client.post(f"{room}/host/lock", data={"locked": 1, "back": "players"})
    assert locked.url.path == f"{room}/host/players"


def test_printed_links_have_the_path(db, services, monkeypatch):
    monkeypatch.setenv("READON_PUBLIC_URL", f"{HOST}{ROOT}/")
    assert readon("study", "setup-link", db=db).stdout.startswith(f"{HOST}{ROOT}/research/setup/")


@pytest.mark.parametrize("path", ["/a b", "//a", "/a/../b", "/ä", "/a%20b", '/a"', "/a;b"])
def test_a_path_that_a_browser_would_respell_is_refused(path):
    with pytest.raises(InputError, match="each part of its path"):
        load_settings(public_url=HOST + path)
