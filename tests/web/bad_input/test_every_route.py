"""Every route of the application, with one part of a good request spoilt at a time."""

import http.client
import json
import re
import socket
from dataclasses import dataclass, field, replace
from urllib.parse import quote

import pytest
from fastapi.routing import iter_route_contexts

from readon.web.app import create_app
from tests.support import collections
from tests.support.busy_site import fill
from tests.support.databases import sql
from tests.support.research import PASSWORD
from tests.support.server import Server
from tests.support.studies import SLUG

pytestmark = pytest.mark.databases("sqlite", "postgres")

SURROGATE = b"\xed\xa0\x80"
BAD_VALUES = [
    *(b"", b"-1", b"2147483648", b"9" * 19, b"9" * 4400, b"nan", "²".encode()),
    *(b"a\0b", SURROGATE + b"\xff", b"a\r\nb: c", b"[" * 499, b'{"\\ud800": 1e999}'),
    *(b"0001-01-01", b"9999-12-31"),
]
BAD_JSON_VALUES = [
    *("2147483648", "-" + "9" * 30, "9" * 400, "9" * 4400, "NaN", "1e999", "{}"),
    *('"a\\u0000b"', '"\\ud800"', '{"\\ud800": 1}', "[" * 900 + "]" * 900),
]
FORM, JSON = "application/x-www-form-urlencoded", "application/json"
MULTIPART = "multipart/form-data; boundary=cut"
BAD_BODIES = [
    *((JSON, b"[" * 15_000), (JSON, b"\xff\xfe\0"), (JSON, b"null"), ("text/plain", b"\xff")),
    *((FORM, b"\xff=\xff&&=%"), (FORM, b"a=1&" * 3000), ("multipart/form-data", b"x")),
    *((MULTIPART, b"--cut\r\n\xff\r\n\r\n"), (MULTIPART, b"--cut\r\na: b\r\n\r\nc\r\n--cut--")),
]
BAD_HEADERS = [
    {"Cookie": b'readon_player=\xff; readon_study="\\000"; readon_researcher=\xff; ="'},
    {"Cookie": b"readon_player=study.; readon_study=study.\xff", "Authorization": b"Bearer \xff"},
    {"Host": b"[\xff", "X-Forwarded-For": b"\xff, ::g", "X-Forwarded-Proto": b"\xff"},
    {"Host": b"a:99999999", "Range": b"bytes=9-1,-", "Accept-Encoding": b"gzip;q=x,\xff"},
    {"Origin": b"http://[", "If-Modified-Since": b"\xff", "Last-Event-ID": b"\xff"},
    {"HX-Request-Type": b"partial", "Accept-Language": b"\xff-;q=,,de_\xff.x@, ../fr, *"},
]
# These fields hold a second value, after the name of its kind.
ROOM_FIELD_STARTS = [
    *(("edition", b"preset:"), ("edition", b"collection:")),
    *(("rule", b"bookmarks="), ("rule", b"skim_fraction=")),
]
TINY_STUDY = """slug = "tiny"
title = "Tiny"
target = 2
consent = "Yes?"
instructions = "Read."
base = { articles = 2, budget = 1, text = false }
"""
# These spoil what other routes need, so they come last, and in this order.
LAST = (
    *("/groups/{code}/link", "{member}/remove", "/owner", "/leave", "/withdraw", "/status"),
    *("/host/delete", "/erase", "/purge", "/collections/remove", "/setup/{token}", "/logout"),
)


@dataclass(frozen=True)
class Call:
    method: str
    template: str
    path: dict
    query: dict
    fields: dict
    headers: dict
    body: tuple | None = field(default=None)  # A content type and bytes, in place of `fields`.

    @property
    def target(self):
        path = self.template.format(**{name: _quoted(each) for name, each in self.path.items()})
        return f"{path}?{_encoded(self.query)}"

    @property
    def content(self):
        if self.body or not self.fields:
            return self.body or (FORM, b"")
        if self.template.startswith("/api/"):
            pairs = ", ".join(f'"{name}": {each}' for name, each in self.fields.items() if each)
            return JSON, f"{{{pairs}}}".encode()
        if {"file", "files"} & set(self.fields):
            return _multipart(self.fields, {"file": b"a.toml", "files": b"a.xml"})
        return FORM, _encoded(self.fields).encode()


def _bytes(value):
    return value if isinstance(value, bytes) else str(value).encode()


def _quoted(value):
    return quote(_bytes(value), safe="")


def _encoded(values):
    return "&".join(f"{name}={_quoted(each)}" for name, each in values.items() if each is not None)


def _multipart(fields, filenames, charset=""):
    parts = (
        b'--cut\r\nContent-Disposition: form-data; name="%s"%s\r\n\r\n%s\r\n'
        % (
            name.encode(),
            b'; filename="%s"' % filenames[name] if name in filenames else b"",
            _bytes(each),
        )
        for name, each in fields.items()
        if each is not None
    )
    return MULTIPART + charset, b"".join(parts) + b"--cut--\r\n"


def _names(parameters):
    """A model stands for its fields."""
    for parameter in parameters:
        kind = parameter.field_info.annotation
        models = [k for k in (kind, *getattr(kind, "__args__", ())) if hasattr(k, "model_fields")]
        yield from models[0].model_fields if models else [parameter.alias]


def good_values(site, template):
    """By name, for the path, the query and the body."""
    values = {
        "game_id": site.finished, "day": site.day, "slug": SLUG, "join_code": site.join_code,
        "member": site.member, "answer": site.answer, "token": site.setup, "index": 0,
        "key": site.answering.removeprefix("study."), "variant": "plain", "format": "csv",
        "version_id": site.version, "stream": "0", "expires_ms": 0, "survey_id": "mood",
        "account_id": 1, "colleague_id": 1, "change": "enable", "own_name": "admin",
        "cause": "hidden", "password": PASSWORD,
        "again": PASSWORD, "status": "paused", "seq": 0, "name": "Ada", "ids": site.article,
        "source": TINY_STUDY, "files": collections.feed(range(6)),
        "answer1": 0, "answer2": 0, "answer3": 0, "code": site.recovery_code, "games": "merge",
        "daily_games": "public", "heir": site.heir, "number": 1, "private": "false",
    }  # fmt: skip
    room = room_for(site, template)
    for pattern, more in {
        "/moves|^/games/[^/]*$": {"game_id": site.running},
        "/stream|/pause|/tick": {"game_id": site.paced},
        "^/s/": {"game_id": site.round},
        "^/daily/": {"game_id": site.daily_game},
        "/questions": {"game_id": site.briefing, "answers": site.briefing_answers},
        "/pictures/": {"game_id": site.illustrated, "key": site.picture},
        "^/s/.*/(pictures|logo)/": {
            "slug": site.photos,
            "game_id": site.illustrated_round,
            "key": site.logo,
        },
        "/recall": {"day": site.open_day},
        "^/challenges/": {"code": site.challenge},
        "^/groups/": {"code": site.group},
        "/rooms|^/join": {
            "code": room.code,
            "key": room.stored.key,
            "game_id": room.game,
            "member": room.member,
            "group": site.group,
            "language": "de",
            "seconds": 3_600,
            "round": 1,
            "step": 2,
            "sheet": "stories",
            "locked": "false",
            "seen": "1-running-open",  # To a phone it is out of date, so nothing waits for news.
        },
        "/boards/": {"name": "daily"},
        "/rivals": {"name": "reduction"},
        "/collections": {"name": "post"},
        "/participants": {"code": site.participant, "name": site.participant},
        "/reports": {"kind": "real"},
        "/purge": {"confirm": SLUG},
        "/delete|/me$": {"confirm": "yes"},
        "/agents": {"agent": "Another", "revoke": "false"},
        "^/api/agent/": {"label": "1", "step": site.agent_step, "answers": {}},
        "^/api/": {"move": "skip"},
    }.items():
        if re.search(pattern, template):
            values |= more
    return values | {"id": values["game_id"]}


def room_for(site, template):
    """One in the state that the route needs, whichever routes came before."""
    for pattern, room in {
        "/stream|/pause|/tick": site.paced_room,
        "/pictures/": site.illustrated_room,
        "{step}|[.]csv": site.debriefed_room,
        "^/api/.*/rounds": site.api_lobby,
        "/host(/rounds|/end|/settings)?$": site.lobby,
        "/delete": site.spare_room,
    }.items():
        if re.search(pattern, template):
            return room
    return site.racing_room


def read_by_hand(site, method, template):
    """The query and form of the routes that declare none."""
    link = {"PROLIFIC_PID": "a1", "STUDY_ID": "b", "platform": None, "preview": None, "pilot": None}
    if template.endswith("/moves") and not template.startswith("/api/"):
        timing = {"decision_ms": 900, "hidden_ms": 0, "device": "mouse"}
        return {}, {"seq": 0, "move": "skip", "article": None, "section": None} | timing
    if (method, template) == ("POST", "/games/{game_id}/questions"):
        return {}, {f"answer{number}": 0 for number in range(1, 9)}
    if template.endswith("/consent"):
        return link, {"agree": "yes", "key": "0" * 32, "version": site.version}
    if (method, template) == ("POST", "/s/{slug}/step"):
        return {}, {"step": site.step, "age": 30}
    return link if template == "/s/{slug}" else {}, {}


def good_calls(site):
    routes = [r for r in iter_route_contexts(create_app().routes) if r.methods]
    for route, method in ((r, m) for r in routes for m in sorted(r.methods)):
        values, dependant = good_values(site, route.path), getattr(route, "dependant", None)
        query, fields = read_by_hand(site, method, route.path)
        if dependant:
            query |= {name: values.get(name) for name in _names(dependant.query_params)}
            for each in (dependant, *dependant.dependencies):
                fields |= {name: values.get(name) for name in _names(each.body_params)}
        if route.path.startswith("/api/"):
            fields = {name: each is not None and json.dumps(each) for name, each in fields.items()}
        path = {name: values[name] for name in re.findall(r"{(\w+)}", route.path)}
        person = site.playing if "/games/" in route.path else site.answering
        person = site.looking if "/pictures/" in route.path else person
        ends_player = method == "DELETE" or route.path.endswith(("/recover", "/account/delete"))
        token = site.spare_tokens.pop() if ends_player else site.token
        cookie = f"readon_player={token}; readon_researcher={site.session}"
        headers = {"Cookie": f"{cookie}; readon_study={person}"}
        token = site.agent_key if route.path.startswith("/api/agent/") else token
        headers["Authorization"] = f"Bearer {token}"
        call = Call(method, route.path, path, query, fields, headers)
        yield call
        if route.path == "/games":  # The form of “Mix your own” reads other fields.
            yield replace(call, fields=fields | {"edition": "preset:diminishing"})
        if route.path == "/games/{game_id}/moves":
            yield replace(call, path={"game_id": site.paced}, fields=fields | {"article": 0})
        if route.path == "/rooms/{code}/host" and method == "GET":
            for room in (site.racing_room, site.debriefed_room):
                yield replace(call, path={"code": room.code})
        if route.path in ("/rooms", "/rooms/{code}/host/settings") and method == "POST":
            yield replace(call, fields=fields | {"edition": f"collection:{site.photos}"})


def spoilt(call):
    for part in ("path", "query", "fields"):
        in_json = part == "fields" and call.template.startswith("/api/")
        for name in (given := getattr(call, part)):
            for bad in BAD_JSON_VALUES if in_json else BAD_VALUES:
                yield replace(call, **{part: given | {name: bad}})
    if call.template.startswith("/rooms"):
        for name, start in ROOM_FIELD_STARTS:
            for bad in BAD_VALUES if name in call.fields else ():
                yield replace(call, fields=call.fields | {name: start + bad})
    if call.fields:
        yield from (replace(call, body=body) for body in BAD_BODIES)
        for name in call.fields:
            # A form may name its own character set, and this one can spell half of a pair.
            escaped = call.fields | {name: b"\\ud800"}
            yield replace(call, body=_multipart(escaped, {}, "; charset=unicode_escape"))
            for filename in (b"a\0\xff.csv", b""):
                yield replace(call, body=_multipart(call.fields, {name: filename}))
        for charset in ("nonsense", "hex", "undefined", "idna"):
            yield replace(call, body=_multipart(call.fields, {}, f"; charset={charset}"))
    if "/data/" not in call.template:  # Each export starts a process.
        yield from (replace(call, headers=call.headers | bad) for bad in BAD_HEADERS)


def send(connection, call):
    kind, body = call.content
    connection.request(call.method, call.target, body, call.headers | {"Content-Type": kind})
    reply = connection.getresponse()
    if reply.status >= 500 or reply.getheader("Content-Type", "").startswith("text/event-stream"):
        connection.close()
    else:
        reply.read()
    turned_away = reply.getheader("Location") == "/research/login" and "logout" not in call.template
    return 401 if turned_away else reply.status


def up_to_date(call, site):
    """A repeated move is not stored, and so would try nothing."""
    if site.running not in call.path.values() or call.fields.get("seq") not in (0, "0"):
        return call
    query = "SELECT count(*) FROM move JOIN game ON game.id = game_id WHERE code = ?"
    [(seq,)] = sql(site.db, query, site.running)
    return replace(call, fields=call.fields | {"seq": str(seq)})


def hang_up(port, call):
    kind, body = call.content
    headers = call.headers | {"Host": "a", "Content-Type": kind, "Content-Length": len(body) + 9}
    head = "".join(f"{name}: {each}\r\n" for name, each in headers.items())
    with socket.create_connection(("127.0.0.1", port)) as line:
        line.sendall(f"{call.method} {call.target} HTTP/1.1\r\n{head}\r\n".encode() + body[:5])


def turn_of(call):
    changes = call.method not in ("GET", "HEAD")
    late = [at for at, end in enumerate(LAST, 1) if changes and call.template.endswith(end)]
    return changes, max(late, default=0)


def test_no_request_is_a_server_error(db):
    site = fill(db)
    calls = sorted(good_calls(site), key=turn_of)
    assert len(calls) > 100
    errors, unreached = [], set()
    with Server(db) as server:
        connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
        for good in calls:
            if good.fields:
                hang_up(server.port, good)
            tries = (up_to_date(call, site) for call in (*spoilt(good), good))
            answers = [(send(connection, call), call) for call in tries]
            errors += [
                f"{status} {call.method} {call.target[:99]} {call.content[1][:99]}"
                for status, call in answers
                if status >= 500
            ]
            if min(status for status, _ in answers) >= 400:
                unreached.add(f"{good.method} {good.template}")
        connection.close()
    assert not errors, "\n".join(errors)
    assert "traceback" not in server.log.read_text().lower()
    if not site.has_recall:  # The day's feed is secret, and now and then has too few facts.
        unreached.discard("POST /daily/{day}/recall")
    assert not unreached, "No request got past these routes’ first checks."
