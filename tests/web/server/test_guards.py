import pytest

from readon.web.server.policy import MAX_BODY_BYTES, MAX_FEED_BODY_BYTES


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 201),
        ({"Sec-Fetch-Site": "same-origin"}, 201),
        ({"Origin": "http://testserver"}, 201),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Sec-Fetch-Site": "same-site", "Origin": "http://testserver"}, 403),
        ({"Origin": "http://elsewhere.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://["}, 403),
    ],
)
def test_only_this_site_may_post(client, headers, status):
    assert client.post("/api/players", json={}, headers=headers).status_code == status


@pytest.mark.parametrize("path", ["/", "/healthz", "/missing", "/api/games/0"])
def test_every_reply_carries_the_strict_policy(client, path):
    policy = client.get(path).headers["content-security-policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy


@pytest.mark.parametrize("declared", [True, False])
@pytest.mark.parametrize(
    ("path", "limit"), [("/api/players", MAX_BODY_BYTES), ("/api/games", MAX_FEED_BODY_BYTES)]
)
def test_a_body_past_the_limit_is_refused(client, path, limit, declared):
    body = b" " * (limit + 1)
    reply = client.post(path, content=body if declared else iter([body]))
    assert reply.status_code == 413
    assert "limit" in reply.json()["detail"]
