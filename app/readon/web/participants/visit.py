"""Whose request this is. Every participant's route asks here.

A browser may be shared. One cookie holds the token of whoever came last, and a second those of
others who had not finished by then. A request names its participant by their code, or by their
game, and is refused unless this browser holds that person's token.
"""

from collections.abc import Callable, Coroutine, Mapping
from typing import Any
from urllib.parse import quote

from fastapi import APIRouter, Request, Response

from readon.language import switch_to
from readon.play.players.identity import STUDY_TOKEN_PREFIX
from readon.studies.flow.whereabouts import Whereabouts
from readon.studies.registry import StudyInfo
from readon.web.deps import flow, studies
from readon.web.pages.game import leave_for
from readon.web.participants.notices import Unplaced, explain
from readon.web.server.routing import SiteRoute, page_router

COOKIE, _OTHERS_COOKIE = "readon_study", "readon_study_others"
WHOSE = "participant"
NEXT = "next"  # Marks the lab link that "Next participant" leads to, which rightly has no id.
MAX_PEOPLE_PER_BROWSER = 8
_LIFETIME_S = 90 * 24 * 3600


class _ParticipantRoute(SiteRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        answer = super().get_route_handler()

        async def answer_or_explain(request: Request) -> Response:
            try:
                return await answer(request)
            except Unplaced as unplaced:
                return explain(request, unplaced)

        return answer_or_explain


def participant_router(prefix: str = "") -> APIRouter:
    return page_router("/s/{slug}" + prefix, kind=_ParticipantRoute)


def home_of(request: Request) -> str:
    return f"/s/{quote(request.path_params['slug'], safe='')}"


def address_of(request: Request, place: Whereabouts, page: str = "step") -> str:
    """It names the person, so that a reload never shows the page of whoever came next."""
    return f"{home_of(request)}/{page}?{WHOSE}={place.person.code}"


def own_links(request: Request, place: Whereabouts) -> dict[str, str]:
    key = token_of(request).removeprefix(STUDY_TOKEN_PREFIX)
    return {
        "resume_link": f"{str(request.base_url).rstrip('/')}{home_of(request)}/resume/{key}",
        "way_out": address_of(request, place, "withdraw"),
        "consent_copy": address_of(request, place, "consent-copy"),
    }


def current_study(request: Request) -> StudyInfo:
    """The version that a newcomer gets. The request goes on in its language."""
    info = studies(request).get(request.path_params["slug"])
    switch_to(info.design.words)
    return info


def find_place(request: Request, token: str) -> Whereabouts | None:
    place = flow(request).find(token)
    return place if place and place.person.slug == request.path_params["slug"] else None


def held_tokens(request: Request) -> list[str]:
    """The latest first."""
    others = request.cookies.get(_OTHERS_COOKIE, "").split("|")
    tokens = dict.fromkeys(filter(None, [request.cookies.get(COOKIE), *others]))
    return list(tokens)[:MAX_PEOPLE_PER_BROWSER]


def held_places(request: Request) -> dict[str, Whereabouts]:
    """By token, the latest first."""
    found = {token: find_place(request, token) for token in held_tokens(request)}
    return {token: place for token, place in found.items() if place}


def own_place(request: Request, form: Mapping[str, str] | None = None) -> Whereabouts:
    """Raises Unplaced. Give the form if the request changes anything."""
    tokens, places = held_tokens(request), held_places(request)
    code = (form or {}).get(WHOSE) or request.query_params.get(WHOSE)
    if game_id := request.path_params.get("game_id"):
        meant = [token for token, place in places.items() if place.has_game(game_id)]
    elif code:
        meant = [token for token, place in places.items() if place.person.code == code]
    else:
        meant = [token for token in places if token == request.cookies.get(COOKIE)]
        if form is not None and meant and _unfinished(places, but=meant[0]):
            raise Unplaced("unnamed")
    if not meant:
        erased = len(places) < len(tokens)
        raise Unplaced("erased" if erased else "elsewhere" if code or places else "no_cookie")
    request.state.study_token, request.state.is_named = meant[0], bool(code or game_id)
    request.state.study_info = places[meant[0]].info
    switch_to(places[meant[0]].design.words)
    return places[meant[0]]


def token_of(request: Request) -> str:
    """Of the person whom `own_place` found. A game's route need not ask that first."""
    if not hasattr(request.state, "study_token"):
        tokens = held_tokens(request)
        if len(tokens) < 2:  # No query is needed: a game opens to its own player's token alone.
            return "".join(tokens)
        own_place(request)
    return str(request.state.study_token)


def to_step(request: Request, place: Whereabouts | None = None) -> Response:
    """A request that named nobody, as a program's may, is sent to the plain address."""
    place = place or own_place(request)
    named = getattr(request.state, "is_named", True)
    return leave_for(request, address_of(request, place) if named else f"{home_of(request)}/step")


def enter(request: Request, token: str, *, named: bool = True) -> Response:
    """Make this person the browser's latest, and lead them to their step."""
    others, place = _unfinished(held_places(request), but=token), find_place(request, token)
    if place is None:
        raise Unplaced("erased")
    request.state.is_named = named or bool(others)
    response = to_step(request, place)
    _hold(request, response, token, others)
    return response


def forget(request: Request, response: Response, code: str) -> None:
    """Nobody at this browser can open that person's pages again, but by the resume link.

    Others keep their open tabs, but none stays the latest, whom a link without an id would offer.
    """
    places = {t: place for t, place in held_places(request).items() if place.person.code != code}
    latest = request.cookies.get(COOKIE, "")
    others = _unfinished(places, but=latest)
    _hold(request, response, "", [latest, *others] if latest in places else others)


def _unfinished(places: Mapping[str, Whereabouts], but: str) -> list[str]:
    return [
        token
        for token, place in places.items()
        if token != but and place.person.status.may_carry_on and place.person.kind.leaves_data
    ]


def _hold(request: Request, response: Response, latest: str, others: list[str]) -> None:
    """Each study has cookies of its own, which no other address of the site is sent."""
    path, secure = home_of(request), request.url.scheme == "https"
    values = {COOKIE: latest, _OTHERS_COOKIE: "|".join(others[: MAX_PEOPLE_PER_BROWSER - 1])}
    for name, value in values.items():
        if value:
            response.set_cookie(name, value, _LIFETIME_S, path=path, httponly=True, secure=secure)
        elif name in request.cookies:
            response.delete_cookie(name, path, httponly=True, secure=secure)
