"""Groups: starting one, its join link, its members and its boards."""

from typing import Annotated

from fastapi import Form, Request, Response
from fastapi.responses import RedirectResponse

from readon.errors import InputError
from readon.play.boards.catalogue import BOARDS
from readon.play.calendar import days_after
from readon.play.friends.groups import MAX_GROUPS_PER_PLAYER, MAX_MEMBERS, group_name
from readon.web.deps import services
from readon.web.identity import ensure_player, see_other, token_of
from readon.web.server.routing import page_router
from readon.web.views.rendering import render

router = page_router()


@router.get("/groups")
def list_groups(request: Request) -> Response:
    return _groups(request)


@router.post("/groups")
def create_group(request: Request, name: Annotated[str, Form()] = "") -> Response:
    try:
        group_name(name)  # A refused name makes no player.
        token = ensure_player(request)
        return see_other(request, f"/groups/{services(request).groups.create(token, name)}", token)
    except InputError as refusal:
        return _groups(request, name, str(refusal))


@router.api_route("/groups/join/{join_code}", methods=["GET", "HEAD"])
def show_invitation(request: Request, join_code: str) -> Response:
    group = services(request).groups.invitation(token_of(request), join_code)
    return render(request, "friends/join.html", group=group)


@router.post("/groups/join/{join_code}")
def join_group(request: Request, join_code: str) -> Response:
    groups = services(request).groups
    groups.invitation(None, join_code)  # A dead link makes no player.
    token = ensure_player(request)
    return see_other(request, f"/groups/{groups.join(token, join_code)}", token)


@router.get("/groups/{code}")
def show_group(request: Request, code: str) -> Response:
    return show_board(request, code, "daily")


@router.get("/groups/{code}/boards/{name}")
def show_board(request: Request, code: str, name: str, page: int = 1, day: str = "") -> Response:
    play, token = services(request), token_of(request)
    group = play.groups.view(token, code)
    players = [member.player_id for member in group.members]
    return render(
        request,
        "friends/group.html",
        group=group,
        board=play.boards.page(name, token, page, day or None, players),
        boards=[board for board in BOARDS.values() if not board.bots],
        days_after=days_after,
        link=group.join_code and request.url_for("show_invitation", join_code=group.join_code),
    )


@router.post("/groups/{code}/leave")
def leave_group(request: Request, code: str) -> Response:
    services(request).groups.leave(token_of(request), code)
    return RedirectResponse("/groups", 303)


@router.post("/groups/{code}/members/{member}/remove")
def remove_member(request: Request, code: str, member: str) -> Response:
    services(request).groups.remove(token_of(request), code, member)
    return RedirectResponse(f"/groups/{code}#members", 303)


@router.post("/groups/{code}/link")
def replace_link(request: Request, code: str) -> Response:
    services(request).groups.replace_link(token_of(request), code)
    return RedirectResponse(f"/groups/{code}", 303)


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
