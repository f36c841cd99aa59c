from playwright.sync_api import expect

from tests.browser.player import DESKTOP
from tests.browser.test_accessibility import problems


def press(player, name, role="button"):
    with player.page.expect_navigation():
        player.page.get_by_role(role, name=name).click()
    assert problems(player.page) == []


def copied_link(player):
    player.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    player.page.get_by_role("button", name="Copy link").click()
    expect(player.page.get_by_role("status")).to_have_text("Copied.")
    return player.page.evaluate("navigator.clipboard.readText()")


def test_a_newcomer_warms_up_answers_and_both_compare(new_player, site):
    ada, bo = new_player(site, viewport=DESKTOP, color_scheme="dark"), new_player(site)
    ada.start("first").play_to_the_end()
    press(ada, "Challenge a friend")
    bo.page.goto(copied_link(ada))
    expect(bo.page.get_by_role("heading", level=1)).to_contain_text("Can you beat")
    assert problems(bo.page) == [] and bo.page.context.cookies() == []
    for start, onward in (("Warm up first", "Back to the challenge"), ("Accept", "Compare move")):
        press(bo, start)
        bo.arrive().play_to_the_end()
        expect(bo.page.get_by_role("link", name=onward)).to_be_in_viewport()
        assert problems(bo.page) == []
        press(bo, onward, "link")
    ada.page.reload()
    press(ada, "Compare", "link")
    for player in (ada, bo):
        expect(player.page.get_by_role("heading", level=1)).to_contain_text("are level")


def test_a_group_is_started_joined_and_left(new_player, site):
    ada, bo = new_player(site), new_player(site, viewport=DESKTOP, color_scheme="dark")
    ada.page.goto("/groups")
    ada.page.get_by_label("Group name").fill("W" * 50 + " صف 🦊")
    assert problems(ada.page) == []
    press(ada, "Create group")
    bo.page.goto(copied_link(ada))
    assert problems(bo.page) == []
    bo.page.get_by_label("Your name in this group").fill("Bo")
    press(bo, "Join the group")
    ada.page.reload()
    expect(ada.page.locator(".members li")).to_have_count(2)
    press(ada, "Name Bo", "link")
    ada.page.get_by_label("Hide this name").check()
    press(ada, "Save")
    expect(ada.page.locator(".members")).to_contain_text("Hidden: Bo")
    press(ada, "Rename or hand over", "link")
    ada.page.get_by_label("New owner").select_option(index=1)
    press(ada, "Hand over")
    bo.page.reload()
    press(bo, "Remove", "link")
    press(bo, "Remove")
    expect(bo.page.locator(".members li")).to_have_count(1)
    press(bo, "Leave", "link")
    press(bo, "Leave and delete")
