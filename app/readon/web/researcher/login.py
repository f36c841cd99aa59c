"""Setting the password, logging in and logging out."""

from typing import Annotated

from fastapi import Form, Request, Response

from readon.errors import InputError
from readon.store.tables import Researcher
from readon.studies.researchers.logins import SHORTEST_PASSWORD, TooManyAttempts
from readon.web.researcher.access import (
    COOKIE,
    HOME,
    LOGIN,
    RESEARCH,
    enter,
    researchers,
    see,
)
from readon.web.server.routing import page_router
from readon.web.views.rendering import render

router = page_router(HOME, RESEARCH)
Typed = Annotated[str, Form()]


@router.get("/login")
def show_login(request: Request) -> Response:
    # A link from another site comes without the cookie, but a reload then has it.
    if researchers(request).is_logged_in(request.cookies.get(COOKIE)):
        return see(HOME)
    return _login_page(request)


@router.post("/login")
def log_in(request: Request, password: Typed = "", account: Typed = "") -> Response:
    try:
        address = request.client.host if request.client else ""
        session = researchers(request).log_in(password, address, account)
    except TooManyAttempts as error:
        response = _login_page(request, 429, str(error), account)
        response.headers["Retry-After"] = str(error.wait_s)
        return response
    if session is None:
        named = account or len(researchers(request).accounts()) > 1
        refusal = "That name and password do not match." if named else "That is not the password."
        return _login_page(request, 401, refusal, account)
    return enter(request, session)


@router.post("/logout")
def log_out(request: Request) -> Response:
    if session := request.cookies.get(COOKIE):
        researchers(request).log_out(session)
    response = see(LOGIN)
    response.delete_cookie(COOKIE, path=HOME, httponly=True)
    return response


@router.get("/setup/{token}")
def show_setup(request: Request, token: str) -> Response:
    return _setup_page(request, researchers(request).check_setup(token))


@router.post("/setup/{token}")
def set_up(request: Request, token: str, password: Typed = "", again: Typed = "") -> Response:
    account = researchers(request).check_setup(token)
    if password != again:
        return _setup_page(request, account, 422, "The two passwords differ.")
    try:
        return enter(request, researchers(request).set_up(token, password))
    except InputError as error:
        return _setup_page(request, account, 422, str(error))


def _login_page(request: Request, status: int = 200, refusal: str = "", name: str = "") -> Response:
    accounts = len(researchers(request).accounts())
    return render(
        request,
        "research/login.html",
        status,
        is_set_up=accounts > 0,
        several=accounts > 1,
        refusal=refusal,
        name=name,
    )


def _setup_page(
    request: Request, account: Researcher, status: int = 200, refusal: str = ""
) -> Response:
    name = account.name if len(researchers(request).accounts()) > 1 else ""
    return render(
        request,
        "research/setup.html",
        status,
        shortest=SHORTEST_PASSWORD,
        name=name,
        refusal=refusal,
    )
