"""The short pages that tell a participant why they cannot go on, and what to do."""

from fastapi import Request, Response

from readon.studies.design import Design
from readon.studies.flow import Refused
from readon.web.views.rendering import render, wants_fragment

_HEADLINES = {
    "draft": "Not open yet",
    "paused": "Paused",
    "closed": "Closed",
    "full": "No places left",
    "taken": "You have been here before",
    "link": "This link does not work",
}
_GIVING_UP = {
    "prolific": "return your submission on Prolific, which does not count against you",
    "sona": "cancel your sign-up on SONA, and ask the researcher about your credit",
}
_WAYS_IN = "open the link that you were invited with or, if you had started, your resume link."
_UNPLACED = {
    "no_cookie": (404, "This browser has no place in the study", f"Allow cookies, then {_WAYS_IN}"),
    "erased": (
        404,
        "Your record has been erased",
        "The study no longer holds the moves, answers or id of the person who used this browser, "
        "so there is nothing to carry on with. Previews are erased after a day.",
    ),
    "elsewhere": (
        409,
        "This browser has moved on",
        "That page belongs to a participant whom this browser does not hold now, so nothing more "
        "was stored from it. If it is yours, open your resume link to carry on.",
    ),
    "unnamed": (
        409,
        "Whose page is this?",
        "Several people are taking part in this browser, and the form did not say whose it is, so "
        f"nothing was stored. Please {_WAYS_IN}",
    ),
}


class Unplaced(Exception):
    """The request is not that of a participant whom this browser holds."""

    def __init__(self, reason: str) -> None:
        self.reason = reason


def notice(
    request: Request, reason: str, headline: str, message: str, status: int = 200, **more: object
) -> Response:
    words = {"reason": reason, "headline": headline, "message": message}
    return render(request, "study/notice.html", status, **words, **more)


def explain(request: Request, unplaced: Unplaced) -> Response:
    if wants_fragment(request):  # The game's own page says it, when it is loaded again.
        return Response(headers={"HX-Refresh": "true"})
    status, headline, message = _UNPLACED[unplaced.reason]
    return notice(request, unplaced.reason, headline, message, status)


def turn_away(
    request: Request,
    refused: Refused,
    design: Design,
    source: str,
    external_id: str | None,
    **more: object,
) -> Response:
    """`source` is the platform that they came from, or "" if the link does not show it."""
    reason, platform = refused.reason, design.platforms.get(source)
    giving_up = _GIVING_UP.get(source, "tell whoever invited you")
    ending = {"code": None, "url": platform and platform.home}
    headline = "Your id, please" if "ask_id" in more else _HEADLINES[reason]
    if reason == "link":
        advice = f"Please open it again from where you were invited. If that fails, {giving_up}."
    elif reason == "taken":
        advice = "If that does not seem right, ask the researcher."
    else:
        may_wait = reason in ("draft", "paused")
        advice = f"{'If you cannot wait,' if may_wait else 'We are sorry. Please'} {giving_up}."
        if platform and source == "prolific":  # This is the code that asks for a return.
            ending = {
                "code": platform.code("refused"),
                "url": platform.redirect("refused", external_id or ""),
            }
    return notice(
        request,
        reason,
        headline,
        str(refused),
        422 if reason == "link" else 409,
        advice=advice,
        ending=ending,
        platform=source,
        contact=design.contact,
        **more,
    )
