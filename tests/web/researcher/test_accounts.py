import pytest

from readon.studies.researchers.administration import INVITATION_MS
from readon.studies.researchers.logins import ATTEMPTS_PER_ADDRESS
from tests.support.cli import readon
from tests.support.collections import feed, read
from tests.support.research import OTHER_PASSWORD, PASSWORD, STUDY, join, link_in


def log_in(client, name, password):
    return client.post("/research/login", data={"account": name, "password": password}).status_code


def change(client, id, what, **more):
    return client.post(f"/research/accounts/{id}", data={"change": what, **more})


def test_a_lone_researcher_is_asked_for_no_name_and_offered_no_sharing(site, researcher):
    assert "Sharing" not in researcher.get(STUDY).text
    researcher.post("/research/logout")
    assert 'name="account"' not in researcher.get("/research/login").text


def test_an_invitation_works_once_and_leaves_other_logins_alone(site, researcher):
    invitation = site.invite("Second  Café")
    assert log_in(researcher, "Second Café", "") == 401
    second = join(researcher, invitation)
    assert researcher.get(link_in(invitation)).status_code == 404
    assert researcher.get(STUDY).status_code == 200
    assert log_in(second, "SECOND café ", OTHER_PASSWORD) == 303
    assert [log_in(second, "", OTHER_PASSWORD), log_in(second, "", PASSWORD)] == [401, 303]


def test_an_invitation_expires(site, researcher):
    link = link_in(site.invite("second"))
    site.now_ms += INVITATION_MS - 1
    assert researcher.get(link).status_code == 200
    site.now_ms += 1
    assert researcher.get(link).status_code == 404


@pytest.mark.parametrize("name", ["", " ", "ADMIN", "a\0b"])
def test_a_bad_name_makes_no_account(site, researcher, name):
    assert site.invite(name).status_code == 422
    assert len(site.researchers.accounts()) == 1


def test_only_an_administrator_manages_accounts(site, researcher):
    second = join(researcher, site.invite("second"))
    before = site.rows()
    replies = [change(second, id, what) for id in (1, 2) for what in ("link", "promote", "disable")]
    replies += [second.post("/research/accounts", data={"name": "third"})]
    replies += [second.get("/research/accounts/1")]
    assert {reply.status_code for reply in replies} == {404} and site.rows() == before
    for name, status in (("Admin", 422), ("other", 303)):
        assert second.post("/research/accounts/name", data={"own_name": name}).status_code == status
    assert log_in(second, "other", OTHER_PASSWORD) == 303


def test_disabling_ends_sessions_and_links_and_hands_everything_on(site, researcher):
    site.services.collections.add("post", read(feed(range(3)), "feed.xml"))
    second = join(researcher, site.invite("second", is_admin=True))
    kept_link = link_in(change(researcher, 2, "link"))
    assert change(second, 1, "disable").status_code == 303
    assert researcher.get(STUDY).headers["location"] == "/research/login"
    assert researcher.get(kept_link).status_code == 404
    assert log_in(researcher, "admin", PASSWORD) == 401
    site.services.collections.add("later", read(feed(range(3)), "feed.xml"))
    for page in (STUDY, *(f"/research/collections/view?name={n}" for n in ("post", "later"))):
        assert second.get(page).status_code == 200
    assert "and gave the study to second" in second.get(f"{STUDY}/log").text
    change(second, 1, "enable")
    assert researcher.get("/research").status_code == 303
    assert log_in(researcher, "admin", PASSWORD) == 303
    assert researcher.get(STUDY).status_code == 404


def test_the_last_administrator_stays_and_an_heir_must_be_able_to_log_in(site, researcher):
    join(researcher, site.invite("second"))
    site.invite("only invited", is_admin=True)
    for what in ("disable", "demote"):
        refused = change(researcher, 1, what, heir_id=2)
        assert refused.status_code == 422 and "admin is the last administrator" in refused.text
    assert {change(researcher, 2, "disable", heir_id=id).status_code for id in (2, 3, 4)} == {422}
    assert not any(each.disabled for each in site.researchers.accounts())


def test_a_forgotten_password_is_reset_by_an_administrator_or_a_command(site, researcher):
    second = join(researcher, site.invite("second"))
    researcher.post(f"{STUDY}/sharing", data={"colleague_id": 2})
    again = join(researcher, change(researcher, 2, "link"), "a password not forgotten")
    assert [each.get(STUDY).status_code for each in (second, again, researcher)] == [303, 200, 200]
    assert "sets a new password for second" in again.get(f"{STUDY}/log").text
    assert log_in(second, "second", OTHER_PASSWORD) == 401
    site.now_ms = 0  # The command's clock is the real one.
    link = readon("study", "setup-link", "--name", "second", db=site.db).stdout.strip()
    assert "<bdi>second</bdi>" in second.get(link[link.index("/research") :]).text


@pytest.mark.parametrize("guessed", ["second", "nobody", ""])
def test_wrong_guesses_lock_no_other_account_at_the_same_address(site, researcher, guessed):
    second = join(researcher, site.invite("second"))
    assert {log_in(second, guessed, "no") for _ in range(ATTEMPTS_PER_ADDRESS)} == {401}
    assert log_in(researcher, "admin", PASSWORD) == 303
    assert log_in(second, guessed, "no") == 429
