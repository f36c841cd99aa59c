from readon.web.identity import COOKIE


def test_looking_starts_nothing(client):
    for address in ("/", "/editions", "/history"):
        assert client.get(address).status_code == 200
    assert not client.cookies


def test_play_sets_a_cookie_that_scripts_cannot_read(client):
    cookie = client.post("/games", follow_redirects=False).headers["set-cookie"]
    assert "HttpOnly" in cookie
    assert "SameSite=lax" in cookie
    assert "Secure" not in cookie
    secure = client.post("https://testserver/games", follow_redirects=False)
    assert "Secure" in secure.headers["set-cookie"]


def test_a_cookie_that_the_database_does_not_know_is_replaced(client):
    reply = client.post("/games", headers={"Cookie": f"{COOKIE}=old"}, follow_redirects=False)
    assert reply.cookies[COOKIE] != "old"
    assert client.get(reply.headers["location"]).status_code == 200


def test_play_teaches_until_a_round_is_finished_and_offers_to_continue(client, play):
    game = client.post("/games", data={"preset": "first"}).url.path
    front = client.get("/").text
    assert 'value="first"' in front
    assert f'href="{game}"' in front
    play(game, *["skip"] * 8)
    front = client.get("/").text
    assert 'value="tells"' in front
    assert game not in front


def test_an_unknown_edition_gets_a_page_that_names_it(client):
    page = client.post("/games", data={"preset": "<evening>"})
    assert page.status_code == 422
    assert "unknown preset &#39;&lt;evening&gt;&#39;" in page.text
