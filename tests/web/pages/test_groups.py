import json
import re
from html import unescape

import pytest

from readon.play.boards import standings
from readon.play.calendar import closes_ms
from readon.play.friends import groups
from readon.play.players.names import display_name
from tests.support.cli import readon
from tests.support.friends import open_town


@pytest.fixture
def town(db):
    with open_town(db) as town:
        yield town


def join_link(owner, group):
    return re.search("/groups/join/[0-9a-f]{32}", owner.get(group).text)[0]


def started(town, *names):
    """A group, its join link, and its members with the owner first."""
    owner, *others = map(town.person, names)
    group = owner.go("/groups", name="Class 4")
    link = join_link(owner, group)
    for person in others:
        town.now_ms += 1
        assert person.go(link) == group
    return group, link, owner, *others


def test_a_join_link_only_shows_the_group_until_it_is_posted(town):
    group, link, _ = started(town, "Ada")
    visitor = town.person()
    page = visitor.get(link).text
    assert "Class 4" in page and "Ada" not in page
    assert (visitor.token, town.count("player"), town.count("group_member")) == (None, 1, 1)
    assert visitor.get(group).status_code == 404
    assert visitor.go(link) == visitor.go(link) == group
    assert town.count("group_member") == 2
    assert "Ada" in visitor.get(group).text and link not in visitor.get(group).text


def test_boards_hold_members_and_are_for_members(town):
    group, _, ada, bo = started(town, "Ada", "Bo")
    outsider = town.person("Outsider")
    for person in (bo, outsider):
        person.play(preset="daily")
    assert town.services.boards.page("daily", None).total == 2
    table = re.search("<table.*</table>", ada.get(group).text, re.DOTALL)[0]
    assert "Bo<" in table and "Outsider" not in table
    boards = set(re.findall(f'{group}/boards/[^"#?]+', ada.get(group).text))
    assert len(boards) > 1
    for board in boards:
        assert (bo.get(board).status_code, outsider.get(board).status_code) == (200, 404)
    assert bo.get(f"{group}/boards/none").status_code == 404


def test_only_the_owner_removes_members_and_replaces_the_link(town):
    group, link, ada, bo = started(town, "Ada", "Bo")
    [remove] = re.findall(rf"{group}/members/\w+/remove", ada.get(group).text)
    assert [bo.post(address).status_code for address in (remove, f"{group}/link")] == [404, 404]
    for address in (remove, remove, f"{group}/link"):
        ada.go(address)
    assert [r.status_code for r in (bo.get(group), bo.get(link), bo.post(link))] == [404] * 3
    assert bo.go(join_link(ada, group)) == group


def test_a_group_passes_on_and_ends_with_its_last_member(town):
    group, link, ada, bo, cy = started(town, "Ada", "Bo", "Cy")
    ada.go(f"{group}/leave")
    assert ada.get(group).status_code == 404
    assert join_link(bo, group) == link
    cy.go(f"{group}/leave")
    bo.go(f"{group}/leave")
    assert (town.count("player_group"), town.count("group_member")) == (0, 0)


def test_limits_are_stated(town, monkeypatch):
    monkeypatch.setattr(groups, "MAX_MEMBERS", 2)
    group, link, ada, bo = started(town, "Ada", "Bo")
    full = town.person("Cy").post(link)
    assert full.status_code == 422 and "limit is 2 members" in full.text
    assert bo.go(link) == group
    for number in range(19):
        ada.go("/groups", name=f"Group {number}")
    refused = ada.post("/groups", name="One more")
    assert refused.status_code == 422 and "You are in 20 groups" in refused.text
    assert town.count("player_group") == 20


def test_names_are_text_or_refused(town):
    visitor = town.person()
    for name, reason in ((" ", "needs a name"), ("x" * 10_000, "limit is 60"), ("a\0", "control")):
        refused = visitor.post("/groups", name=name)
        assert refused.status_code == 422 and reason in refused.text
    assert town.count("player") == 0
    group = visitor.go("/groups", name="<i>صف</i> 🦊")
    for address in (group, "/groups", join_link(visitor, group)):
        page = visitor.get(address).text
        assert "<bdi>&lt;i&gt;صف&lt;/i&gt; 🦊</bdi>" in page and "<i>" not in page


def seen_by(person, group):
    return person.town.services.groups.view(person.token, group.rpartition("/")[2])


def owner_of(person, group):
    return next(member.name for member in seen_by(person, group).members if member.owner)


def place_of(person, group):
    return f"{group}/members/{seen_by(person, group).you.code}"


def exported(person):
    return json.loads("".join(person.town.services.accounts.export(person.token)))


def test_leaving_and_removing_are_asked_about_first(town):
    group, link, ada, bo = started(town, "Ada", "Bo")
    remove = f"{place_of(bo, group)}/remove"
    for address, question in ((f"{group}/leave", "Leave the group?"), (remove, "Bo</bdi>?")):
        assert f'action="{address}"' not in ada.get(group).text
        assert f'href="{address}"' in ada.get(group).text and question in ada.get(address).text
    assert bo.get(remove).status_code == 404 and town.count("group_member") == 2
    assert "removed. The join link is replaced" in ada.get(ada.go(remove, new_link="yes")).text
    assert bo.post(link).status_code == 404


def test_an_owner_who_leaves_chooses_the_heir(town):
    group, _, ada, bo, cy, di = started(town, "Ada", "Bo", "Cy", "Di")
    gone, heir = (seen_by(person, group).you.code for person in (di, cy))
    di.go(f"{group}/leave", heir=heir)
    for nobody in (gone, seen_by(ada, group).you.code):
        refused = ada.post(f"{group}/leave", heir=nobody)
        assert refused.status_code == 422 and "Choose a new owner" in refused.text
    assert owner_of(ada, group) == "Ada"
    assert f'<option value="{heir}"' in ada.get(f"{group}/leave").text
    ada.go(f"{group}/leave", heir=heir)
    assert (owner_of(bo, group), town.count("group_member")) == ("Cy", 2)


def test_only_the_owner_renames_the_group_and_hands_it_over(town):
    group, link, ada, bo = started(town, "Ada", "Bo")
    heir = seen_by(bo, group).you.code
    tried = bo.post(f"{group}/name", name="Mine"), bo.post(f"{group}/owner", heir=heir)
    assert [reply.status_code for reply in (*tried, bo.get(f"{group}/settings"))] == [404] * 3
    assert "needs a name" in ada.post(f"{group}/name", name=" ").text
    ada.go(f"{group}/name", name="Class 5")
    page = ada.get(ada.go(f"{group}/owner", heir=heir)).text
    assert "Class 5" in page and "Bo</bdi> now owns" in page and link not in page
    assert join_link(bo, group) == link


def test_a_group_with_members_outlives_its_owners_data(town):
    group, _, ada, bo, _ = started(town, "Ada", "Bo", "Cy")
    ada.go("/groups", name="Just me")
    ada.play(preset="first")
    warning = ada.get("/account/delete").text
    assert "Bo</bdi> becomes its owner" in warning and "Just me</bdi> has no other" in warning
    ada.go("/account/delete", confirm="yes")
    assert owner_of(bo, group) == "Bo"
    assert (town.count("player_group"), town.count("group_member")) == (1, 2)


@pytest.mark.parametrize("into_a_member", [False, True])
def test_a_merged_owner_keeps_the_group(town, into_a_member):
    group, _, ada, bo, cy = started(town, "Ada", "Bo", "Cy")
    home = cy if into_a_member else town.person("Home")
    code = town.services.accounts.new_recovery_code(home.token)
    ada.go("/account/recover", code=code, games="merge")
    assert (ada.token, owner_of(bo, group)) == (home.token, "Cy" if into_a_member else "Home")


def test_a_device_with_a_group_and_no_games_is_asked_before_it_is_recovered(town):
    code = town.services.accounts.new_recovery_code(town.person("Home").token)
    device = town.person()
    device.go("/groups", name="Class 4")
    asked = device.post("/account/recover", code=code)
    assert asked.status_code == 422 and "has 1 group of its own" in asked.text
    assert "look after <bdi>Class 4" in asked.text


def test_lower_leads_to_the_next_places(town, monkeypatch):
    monkeypatch.setattr(standings, "PAGE_SIZE", 1)
    group, _, ada, bo = started(town, "Ada", "Bo")
    visitor = town.person("Cy")
    visitor.go(join_link(ada, group))
    for person in (ada, bo):
        person.play(preset="daily")
    town.now_ms += 24 * 3600 * 1000
    first = visitor.get(f"{group}?day=2026-03-02").text
    second = visitor.get(group + unescape(re.search('rel="next" href="([^"#]+)', first)[1])).text
    ranked = [re.findall('"row"><bdi>(Ada|Bo)<', page) for page in (first, second)]
    assert ranked == [["Ada"], ["Bo"]]


def test_joining_asks_for_a_name_that_only_the_group_sees(town):
    group, link, ada = started(town, "Ada")
    pupil = town.person()
    assert 'name="name"' in pupil.get(link).text
    refused = pupil.post(link, name="x" * 61)
    assert (refused.status_code, "limit is 60" in refused.text, pupil.token) == (422, True, None)
    pupil.go(link, name="<i>Sam</i>")
    pupil.play(preset="daily")
    assert '"row"><bdi>&lt;i&gt;Sam' in ada.get(group).text
    assert "Sam" not in ada.get("/boards/daily").text
    assert exported(pupil)["groups_joined"][0]["member_name"] == "<i>Sam</i>"


def test_namesakes_are_told_apart(town):
    group, _, ada, *_ = started(town, "Ada", "Sam", "Sam (2)", "sam")
    names = [member.name for member in seen_by(ada, group).members]
    assert names == ["Ada", "Sam (1)", "Sam (2)", "sam (3)"]


def test_the_owner_names_a_member_and_hides_a_rude_name(town):
    group, _, ada, bo, cy = started(town, "Ada", "Rude", "Cy")
    bo.play(preset="daily")
    place = place_of(bo, group)
    assert [cy.get(place).status_code, cy.post(place, name="X").status_code] == [404, 404]
    ada.go(place, name="Rude", hide="yes")
    bo.go(place, name="Ruder")
    assert "Rude" not in cy.get(group).text + cy.get(f"{group}/boards/daily").text
    assert "Hidden: <bdi>Ruder" in ada.get(group).text
    assert "owner has hidden your name" in bo.get(place).text
    assert ada.post(place, name="a\0").status_code == 422
    ada.go(place, name="Bo Lind")
    assert '"row"><bdi>Bo Lind' in cy.get(group).text


def test_the_operator_finds_and_hides_an_unranked_member(town, db):
    group, link, ada = started(town, "Ada")
    town.person("Outsider")
    town.person().go(link, name="GRÖB 100%")
    [found] = json.loads(readon("moderate", "players", "gröb", "--json", db=db).stdout)
    assert (found["group"], found["name_in_group"]) == ("Class 4", "GRÖB 100%")
    listed = readon("moderate", "players", "--group", f"https://example.org{link}", db=db).stdout
    assert "Ada" in listed and "GRÖB" in listed and "Outsider" not in listed
    town.services.moderation.set_name_hidden(found["player"], True)
    assert "GRÖB" not in ada.get(group).text
    made_up = display_name(found["player"], None, False)
    assert [each.hidden for each in town.services.moderation.players(made_up, None, 9)] == [True]


def test_a_replaced_link_is_announced_to_the_owner(town):
    group, _, ada, bo = started(town, "Ada", "Bo")
    address = ada.go(f"{group}/link")
    told = ["The join link is replaced" in person.get(address).text for person in (ada, bo)]
    assert told == [True, False]


def test_a_member_chooses_whether_their_daily_games_can_be_opened(town):
    _, link, ada = started(town, "Ada")
    pupil = town.person()
    page = pupil.get(link).text
    assert "never your moves" not in page and 'value="private" checked' in page
    pupil.go(link, name="Sam", daily_games="private")
    address = f"/daily/2026-03-02{pupil.play(preset='daily')}"
    town.now_ms = closes_ms("2026-03-02")

    def can_be_opened():
        return ada.get(address).status_code, address in ada.get("/daily/2026-03-02").text

    assert can_be_opened() == (404, False) and exported(pupil)["player"]["games_private"]
    pupil.go("/account/daily-games", daily_games="public")
    assert can_be_opened() == (200, True)
    bearer = {"Authorization": f"Bearer {pupil.token}"}
    town.client.patch("/api/players/me", headers=bearer, json={"games_private": True})
    assert can_be_opened() == (404, False)
