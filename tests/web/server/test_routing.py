"""A request's lane, limit and secrecy come from its route, and never from its address's text."""

import pytest
from fastapi.routing import iter_route_contexts

from readon.web.server.policy import MAX_BODY_BYTES


def shut(client, *lanes):
    for name in lanes:
        lane = getattr(client.app.state.lanes, name)
        lane.at_once = lane.may_wait = 0


def test_every_route_has_a_policy(client):
    routes = iter_route_contexts(client.app.routes)
    without = [route.path for route in routes if not hasattr(route.original_route, "policy")]
    assert without == ["/openapi.json", "/static"]


@pytest.mark.parametrize(
    ("method", "path", "lane"),
    [
        *(("GET", f"/s/{slug}", "pages") for slug in ("moves", "stream", "export", "rivals")),
        ("GET", "/boards/moves", "pages"),
        ("GET", "/research/studies/moves", "slow"),
        ("GET", "/algorithms", "slow"),
        ("GET", "/account/export", "slow"),
        ("GET", "/api/players/me/export", "slow"),
        ("GET", "/challenges/1/card.png", "slow"),
        ("POST", "/games/1/rivals/secretary", "slow"),
        ("POST", "/api/games/1/rivals", "slow"),
        *(("POST", f"{at}/games/1/moves", "moves") for at in ("", "/api", "/s/a")),
        *(("GET", f"{at}/games/1/stream", "moves") for at in ("", "/api", "/s/a")),
        *(("POST", f"{at}/games/1/clock", "moves") for at in ("", "/s/a")),
        *(("POST", f"{at}/games/1/pause", "moves") for at in ("", "/s/a")),
        *(("POST", f"{at}/games/1/tick", "moves") for at in ("", "/s/a")),
    ],
)
def test_a_request_waits_in_its_routes_lane_alone(client, method, path, lane):
    shut(client, *{"moves", "pages", "slow"} - {lane})
    assert client.request(method, path, follow_redirects=False).status_code != 503
    shut(client, lane)
    assert client.request(method, path, follow_redirects=False).status_code == 503


@pytest.mark.parametrize("path", ["/healthz", "/static/icon.svg"])
def test_the_health_check_and_static_files_never_wait(client, path):
    shut(client, "pages", "slow")
    assert client.get(path).status_code == 200
    shut(client, "moves")  # Then no move can be served, and the health check says so.
    assert client.get(path).status_code == (503 if path == "/healthz" else 200)


def test_only_the_route_that_takes_answers_takes_a_long_form(client):
    form = {"text": "a" * MAX_BODY_BYTES}
    assert client.post("/s/any/step", data=form).status_code == 404
    assert client.post("/s/any/resume/step", data=form).status_code == 413


@pytest.mark.parametrize("path", ["/research/login", "/research/setup/1", "/account/recover"])
def test_a_refusal_repeats_no_secret(client, path):
    shut(client, "pages", "slow")
    refusal = client.post(path, data={"password": "open-sesame"})
    assert (refusal.status_code, "open-sesame" in refusal.text) == (503, False)


@pytest.mark.parametrize("path", ["/editions", "/static/vendor/htmx.min.js"])
def test_large_answers_are_compressed(client, path):
    assert client.get(path).headers["content-encoding"] == "gzip"
