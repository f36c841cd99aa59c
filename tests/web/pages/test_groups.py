import re

import pytest

from readon.play.friends import groups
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
