"""Groups: starting one, its join link, its members and its boards."""

from typing import Annotated, Literal

from fastapi import Form, Request, Response
from fastapi.responses import RedirectResponse

from readon.errors import InputError
from readon.play.boards.catalogue import BOARDS
from readon.play.calendar import days_after
from readon.play.friends.groups import MAX_GROUPS_PER_PLAYER, MAX_MEMBERS, group_name
from readon.play.players.names import clean_name
from readon.web.deps import services
from readon.web.identity import ensure_player, see_other, token_of
from readon.web.server.routing import page_router
from readon.web.views.rendering import render

router = page_router()

Text = Annotated[str, Form()]


@router.get("/groups")
def list_groups(request: Request) -> Response:
    return _groups(request)


@router.post("/groups")
def create_group(request: Request, name: Text = "") -> Response:
    try:
        group_name(name)  # A refused name makes no player.
        token = ensure_player(request)
        return see_other(request, f"/groups/{services(request).groups.create(token, name)}", token)
    except InputError as refusal:
        return _groups(request, name, str(refusal))


@router.api_route("/groups/join/{join_code}", methods=["GET", "HEAD"])
def show_invitation(request: Request, join_code: str) -> Response:
    return _invitation(request, join_code)


@router.post("/groups/join/{join_code}")
def join_group(
    request: Request,
    join_code: str,
    name: Text = "",
    daily_games: Annotated[Literal["private", "public"] | None, Form()] = None,
) -> Response:
    play = services(request)
    group = play.groups.invitation(token_of(request), join_code)  # A refusal makes no player.
    if group.full and not group.joined:
        return _invitation(request, join_code, 422)
    try:
        clean_name(name)
    except InputError as refusal:
        return _invitation(request, join_code, 422, name, f"That {refusal}.", daily_games)
    token = ensure_player(request)
    code = play.groups.join(token, join_code, name)
    if daily_games:
        play.accounts.set_games_private(token, daily_games == "private")
    return see_other(request, f"/groups/{code}", token)


@router.get("/groups/{code}")
def show_group(
    request: Request, code: str, page: int = 1, day: str = "", done: str = ""
) -> Response:
    return _group(request, code, "daily", page, day, done)


@router.get("/groups/{code}/boards/{name}")
def show_board(request: Request, code: str, name: str, page: int = 1, day: str = "") -> Response:
    return _group(request, code, name, page, day)


@router.get("/groups/{code}/leave")
def confirm_leaving(request: Request, code: str) -> Response:
    group = services(request).groups.view(token_of(request), code)
    return render(request, "friends/leave.html", group=group, refusal="")


@router.post("/groups/{code}/leave")
def leave_group(request: Request, code: str, heir: Text = "") -> Response:
    groups, token = services(request).groups, token_of(request)
    try:
        groups.leave(token, code, heir)
    except InputError as refusal:
        group = groups.view(token, code)
        return render(request, "friends/leave.html", 422, group=group, refusal=str(refusal))
    return RedirectResponse("/groups", 303)


@router.get("/groups/{code}/settings")
def show_settings(request: Request, code: str) -> Response:
    return _settings(request, code)


@router.post("/groups/{code}/name")
def rename_group(request: Request, code: str, name: Text = "") -> Response:
    try:
        services(request).groups.rename(token_of(request), code, name)
    except InputError as refusal:
        return _settings(request, code, 422, name_refusal=str(refusal), typed=name)
    return RedirectResponse(f"/groups/{code}?done=renamed", 303)


@router.post("/groups/{code}/owner")
def hand_group_over(request: Request, code: str, heir: Text = "") -> Response:
    try:
        services(request).groups.hand_over(token_of(request), code, heir)
    except InputError as refusal:
        return _settings(request, code, 422, heir_refusal=str(refusal))
    return RedirectResponse(f"/groups/{code}?done=handed-over", 303)


@router.get("/groups/{code}/members/{member}")
def show_member(request: Request, code: str, member: str) -> Response:
    return _member(request, code, member)


@router.post("/groups/{code}/members/{member}")
def name_member(
    request: Request, code: str, member: str, name: Text = "", hide: Text = ""
) -> Response:
    try:
        services(request).groups.name_member(token_of(request), code, member, name, bool(hide))
    except InputError as refusal:
        return _member(request, code, member, name, f"That {refusal}.", bool(hide))
    return RedirectResponse(f"/groups/{code}?done=named#members", 303)


@router.get("/groups/{code}/members/{member}/remove")
def confirm_removal(request: Request, code: str, member: str) -> Response:
    group = services(request).groups.view_as_owner(token_of(request), code)
    if (found := group.member(member)).you:
        return RedirectResponse(f"/groups/{code}/leave", 303)
    return render(request, "friends/remove.html", group=group, member=found)


@router.post("/groups/{code}/members/{member}/remove")
def remove_member(request: Request, code: str, member: str, new_link: Text = "") -> Response:
    services(request).groups.remove(token_of(request), code, member, new_link=bool(new_link))
    done = "shut-out" if new_link else "removed#members"
    return RedirectResponse(f"/groups/{code}?done={done}", 303)


@router.post("/groups/{code}/link")
def replace_link(request: Request, code: str) -> Response:
    services(request).groups.replace_link(token_of(request), code)
    return RedirectResponse(f"/groups/{code}?done=new-link", 303)


def _invitation(
    request: Request,
    join_code: str,
    status: int = 200,
    typed: str = "",
    refusal: str = "",
    daily_games: str | None = None,
) -> Response:
    play, token = services(request), token_of(request)
    player = play.players.find(token)
    private = player is None or player.games_private
    return render(
        request,
        "friends/join.html",
        status,
        group=play.groups.invitation(token, join_code),
        name=typed or (player and player.name) or "",
        refusal=refusal,
        private=daily_games == "private" if daily_games else private,
    )


def _group(request: Request, code: str, name: str, page: int, day: str, done: str = "") -> Response:
    play, token = services(request), token_of(request)
    group = play.groups.view(token, code)
    players = [member.player_id for member in group.members]
    return render(
        request,
        "friends/group.html",
        group=group,
        board=group.with_names(play.boards.page(name, token, page, day or None, players)),
        boards=[board for board in BOARDS.values() if not board.bots],
        rooms=play.rooms.joining.rooms_of_group(group.code),
        days_after=days_after,
        link=group.join_code and request.url_for("show_invitation", join_code=group.join_code),
        done=done,
    )


def _settings(request: Request, code: str, status: int = 200, **shown: str) -> Response:
    group = services(request).groups.view_as_owner(token_of(request), code)
    blank = {"name_refusal": "", "heir_refusal": "", "typed": group.name}
    return render(request, "friends/settings.html", status, group=group, **blank | shown)


def _member(
    request: Request, code: str, member: str, typed: str = "", refusal: str = "", hide: bool = False
) -> Response:
    group = services(request).groups.view(token_of(request), code)
    found = group.member(member)
    return render(
        request,
        "friends/member.html",
        422 if refusal else 200,
        group=group,
        member=found,
        name=typed or found.given_name or "",
        hide=hide if refusal else found.hidden_by_owner,
        refusal=refusal,
    )


def _groups(request: Request, name: str = "", refusal: str = "") -> Response:
    return render(
        request,
        "friends/groups.html",
        422 if refusal else 200,
        groups=services(request).groups.mine(token_of(request)),
        name=name,
        refusal=refusal,
        max_members=MAX_MEMBERS,
        max_groups=MAX_GROUPS_PER_PLAYER,
    )
