"""What every participant's route shares: the cookie and the short notices."""

from urllib.parse import quote

from fastapi import Request, Response

from readon.errors import NotFound
from readon.studies.flow import Refused
from readon.studies.flow.whereabouts import Whereabouts
from readon.web.deps import flow
from readon.web.pages.game import leave_for
from readon.web.views.rendering import render

COOKIE = "readon_study"
_LIFETIME_S = 90 * 24 * 3600
_HEADLINES = {
    "draft": "Not open yet",
    "paused": "Paused",
    "closed": "Closed",
    "full": "No places left",
    "taken": "You have been here before",
    "link": "This link does not work",
}


def home_of(request: Request) -> str:
    return f"/s/{quote(request.path_params['slug'], safe='')}"


def token_of(request: Request) -> str:
    return request.cookies.get(COOKIE, "")


def find_place(request: Request, token: str) -> Whereabouts | None:
    place = flow(request).find(token)
    return place if place and place.person.slug == request.path_params["slug"] else None


def own_place(request: Request) -> Whereabouts:
    place = find_place(request, token_of(request))
    if place is None:
        raise NotFound(
            "This browser has no place in the study. Allow cookies, then open the link that you "
            "were invited with or, if you had started, your resume link."
        )
    return place


def to_step(request: Request) -> Response:
    return leave_for(request, f"{home_of(request)}/step")


def enter(request: Request, token: str) -> Response:
    """Each study has a cookie of its own, which no other address of the site is sent."""
    response, secure = to_step(request), request.url.scheme == "https"
    response.set_cookie(
        COOKIE, token, _LIFETIME_S, path=home_of(request), httponly=True, secure=secure
    )
    return response


def notice(
    request: Request, reason: str, headline: str, message: str, status: int = 200, **more: object
) -> Response:
    words = {"reason": reason, "headline": headline, "message": message}
    return render(request, "study/notice.html", status, **words, **more)


def turn_away(request: Request, refused: Refused, contact: str | None) -> Response:
    reason, status = refused.reason, 422 if refused.reason == "link" else 409
    return notice(request, reason, _HEADLINES[reason], str(refused), status, contact=contact)
