"""Researchers' accounts: one's own name, and an administrator's invitations and changes."""

from typing import Annotated, Literal

from fastapi import Form, Path, Request, Response

from readon.errors import InputError, NotFound
from readon.studies.researchers.administration import (
    LONGEST_ACCOUNT_NAME,
    Administration,
    can_log_in,
    is_last_administrator,
    with_id,
)
from readon.web.deps import services
from readon.web.researcher.access import private_router, researcher, researchers, see
from readon.web.views.rendering import render

router = private_router("/accounts")
AccountId = Annotated[int, Path()]
AccountChange = Literal["link", "promote", "demote", "disable", "enable"]


@router.get("")
def show_accounts(request: Request) -> Response:
    return _list_page(request)


@router.post("")
def invite(
    request: Request, name: Annotated[str, Form()] = "", is_admin: Annotated[bool, Form()] = False
) -> Response:
    _must_be_administrator(request)
    try:
        account, path = _administration(request).invite(name, is_admin)
    except InputError as error:
        return _list_page(request, 422, refusal=str(error), invited=name, as_admin=is_admin)
    return _account_page(request, account.id, link=path)


@router.post("/name")
def rename(request: Request, own_name: Annotated[str, Form()] = "") -> Response:
    try:
        _administration(request).rename_self(own_name)
    except InputError as error:
        return _list_page(request, 422, refusal=str(error), own_name=own_name)
    return see(router.prefix)


@router.get("/{account_id}")
def show_account(request: Request, account_id: AccountId) -> Response:
    _must_be_administrator(request)
    return _account_page(request, account_id)


@router.post("/{account_id}")
def change_account(
    request: Request,
    account_id: AccountId,
    change: Annotated[AccountChange, Form()],
    heir_id: Annotated[int, Form()] = 0,
) -> Response:
    _must_be_administrator(request)
    administration, own_id = _administration(request), researcher(request).id
    try:
        if change == "link":
            return _account_page(request, account_id, link=administration.new_link(account_id))
        if change == "disable":
            administration.disable(account_id, heir_id or own_id)
        elif change == "enable":
            administration.enable(account_id)
        else:
            administration.set_admin(account_id, change == "promote")
    except InputError as error:
        return _account_page(request, account_id, 422, str(error))
    return see(router.prefix)


def _must_be_administrator(request: Request) -> None:
    if not researcher(request).is_admin:
        raise NotFound("Only an administrator manages accounts.")


def _administration(request: Request) -> Administration:
    site = services(request)
    return Administration(site.database, site.clock, researcher(request).id)


def _list_page(request: Request, status: int = 200, **typed: object) -> Response:
    me = researcher(request)
    blank = {"refusal": "", "invited": "", "as_admin": False, "own_name": me.name}
    context = blank | typed | {"accounts": researchers(request).accounts(), "me": me}
    return render(
        request, "research/accounts.html", status, longest=LONGEST_ACCOUNT_NAME, **context
    )


def _account_page(
    request: Request, id: int, status: int = 200, refusal: str = "", link: str = ""
) -> Response:
    accounts = researchers(request).accounts()
    account = with_id(accounts, id)
    return render(
        request,
        "research/account.html",
        status,
        account=account,
        me=researcher(request),
        is_last=is_last_administrator(account, accounts),
        heirs=[each for each in accounts if can_log_in(each) and each.id != id],
        refusal=refusal,
        link=link and str(request.base_url).rstrip("/") + link,
    )
