"""The account page: a name, a recovery code, and the export and deletion of one's data."""

from typing import Annotated, Literal

from fastapi import Form, Request, Response
from fastapi.responses import RedirectResponse

from readon.errors import InputError, NotFound
from readon.play.players.names import MAX_NAME_CHARACTERS, clean_name
from readon.web.deps import services
from readon.web.downloads import export_response
from readon.web.identity import ensure_player, forget, remember, token_of
from readon.web.server.policy import (
    SLOW,
    Policy,
)
from readon.web.server.rate_limits import limit_recoveries
from readon.web.server.routing import page_router
from readon.web.views.rendering import render

router = page_router("/account", Policy(secret=True))

Text = Annotated[str, Form()]
_DONE = {
    "named": "Your name is saved.",
    "chosen": "Your choice is saved.",
    "recovered": "Welcome back. This device now continues with your games.",
    "deleted": "Your data has been deleted.",
}


@router.get("")
def show_account(request: Request, done: str = "") -> Response:
    token = token_of(request)
    # An address from the history may report something that no longer holds.
    holds = (done == "deleted") == (services(request).players.find(token) is None)
    return _page(request, token, notice=_DONE.get(done, "") if holds else "")


@router.post("/name")
def save_name(request: Request, name: Text = "") -> Response:
    try:
        clean_name(name)
    except InputError as refusal:
        return _page(request, token_of(request), 422, name_refusal=f"That {refusal}.", typed=name)
    token = ensure_player(request)
    services(request).accounts.rename(token, name)
    return _done(request, "named", token)


@router.post("/daily-games")
def choose_who_sees_games(
    request: Request, daily_games: Annotated[Literal["private", "public"], Form()]
) -> Response:
    token = ensure_player(request)
    services(request).accounts.set_games_private(token, daily_games == "private")
    return _done(request, "chosen", token)


@router.post("/recovery-code")
def make_recovery_code(request: Request, replace: Text = "") -> Response:
    token, accounts = ensure_player(request), services(request).accounts
    # Reloading the page that showed the first code must not void it.
    if accounts.require(token).has_recovery_code and not replace:
        return RedirectResponse("/account#code", 303)
    response = _page(request, token, code=accounts.new_recovery_code(token))
    remember(request, response, token)
    return response


@router.post("/recover")
def recover(
    request: Request,
    code: Text = "",
    games: Annotated[Literal["merge", "leave"] | None, Form()] = None,
) -> Response:
    limit_recoveries(request)
    current, merge = token_of(request), None if games is None else games == "merge"
    try:
        token = services(request).accounts.recover(code, current, merge)
    except (InputError, NotFound) as refusal:
        return _page(request, current, 422, code_refusal=str(refusal), typed=code)
    return _done(request, "recovered", token)


@router.get("/export")
@SLOW
def export_data(request: Request) -> Response:
    if services(request).players.find(token_of(request)) is None:
        return RedirectResponse("/account", 303)
    return export_response(request, token_of(request))


@router.get("/delete")
def confirm_deletion(request: Request) -> Response:
    account = services(request).accounts.find(token_of(request))
    if account is None:
        return RedirectResponse("/account", 303)
    owned = services(request).groups.owned(token_of(request))
    hosted = services(request).rooms.hosting.hosted_rooms(token_of(request))
    return render(request, "account/delete.html", account=account, owned=owned, hosted=hosted)


@router.post("/delete")
def delete_data(request: Request, confirm: Text = "") -> Response:
    play, token = services(request), token_of(request)
    if confirm != "yes":
        return RedirectResponse("/account/delete", 303)
    if play.players.find(token):
        play.accounts.delete(token)
    response = RedirectResponse("/account?done=deleted", 303)
    forget(response)
    return response


def _done(request: Request, what: str, token: str) -> Response:
    response = RedirectResponse(f"/account?done={what}", 303)
    remember(request, response, token)
    return response


def _page(request: Request, token: str | None, status: int = 200, **shown: str) -> Response:
    blank = dict.fromkeys(("notice", "code", "name_refusal", "code_refusal", "typed"), "")
    return render(
        request,
        "account/page.html",
        status,
        account=services(request).accounts.find(token),
        owned=services(request).groups.owned(token),
        max_name=MAX_NAME_CHARACTERS,
        **blank | shown,
    )
