"""Setting the password, logging in and logging out."""

from typing import Annotated

from fastapi import Form, Request, Response

from readon.errors import InputError
from readon.studies.researchers import SHORTEST_PASSWORD, TooManyAttempts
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
def log_in(request: Request, password: Typed = "") -> Response:
    try:
        address = request.client.host if request.client else ""
        session = researchers(request).log_in(password, address)
    except TooManyAttempts as error:
        response = _login_page(request, 429, str(error))
        response.headers["Retry-After"] = str(error.wait_s)
        return response
    if session is None:
        return _login_page(request, 401, "That is not the password.")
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
    researchers(request).check_setup(token)
    return _setup_page(request)


@router.post("/setup/{token}")
def set_up(request: Request, token: str, password: Typed = "", again: Typed = "") -> Response:
    researchers(request).check_setup(token)
    if password != again:
        return _setup_page(request, 422, "The two passwords differ.")
    try:
        return enter(request, researchers(request).set_up(token, password))
    except InputError as error:
        return _setup_page(request, 422, str(error))


def _login_page(request: Request, status: int = 200, refusal: str = "") -> Response:
    is_set_up = researchers(request).exists()
    return render(request, "research/login.html", status, is_set_up=is_set_up, refusal=refusal)


def _setup_page(request: Request, status: int = 200, refusal: str = "") -> Response:
    shortest = SHORTEST_PASSWORD
    return render(request, "research/setup.html", status, shortest=shortest, refusal=refusal)
