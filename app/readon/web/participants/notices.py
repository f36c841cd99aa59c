"""The short pages that tell a participant why they cannot go on, and what to do."""

from fastapi import Request, Response

from readon.language import _, marked
from readon.studies.design import Design
from readon.studies.flow import Refused
from readon.web.views.rendering import render, wants_fragment

_HEADLINES = {
    "draft": marked("Not open yet"),
    "paused": marked("Paused"),
    "closed": marked("Closed"),
    "full": marked("No places left"),
    "not_returning": marked("For returning participants"),
    "taken": marked("You have been here before"),
    "link": marked("This link does not work"),
}
# What to do instead, by platform.
_IF_THAT_FAILS = {
    "prolific": marked(
        "If that fails, return your submission on Prolific, which does not count against you."
    ),
    "sona": marked(
        "If that fails, cancel your sign-up on SONA, and ask the researcher about your credit."
    ),
    "": marked("If that fails, tell whoever invited you."),
}
_IF_NO_TIME = {
    "prolific": marked(
        "If you cannot wait, return your submission on Prolific, which does not count against you."
    ),
    "sona": marked(
        "If you cannot wait, cancel your sign-up on SONA, and ask the researcher about your credit."
    ),
    "": marked("If you cannot wait, tell whoever invited you."),
}
_GIVING_UP = {
    "prolific": marked(
        "We are sorry. Please return your submission on Prolific, which does not count against you."
    ),
    "sona": marked(
        "We are sorry. Please cancel your sign-up on SONA, and ask the researcher about your "
        "credit."
    ),
    "": marked("We are sorry. Please tell whoever invited you."),
}
_UNPLACED = {
    "no_cookie": (
        404,
        marked("This browser has no place in the study"),
        marked(
            "Allow cookies, then open the link that you were invited with or, if you had started, "
            "your resume link."
        ),
    ),
    "erased": (
        404,
        marked("Your record has been erased"),
        marked(
            "The study no longer holds the moves, answers or id of the person who used this "
            "browser, so there is nothing to carry on with. Previews are erased after a day."
        ),
    ),
    "elsewhere": (
        409,
        marked("This browser has moved on"),
        marked(
            "That page belongs to a participant whom this browser does not hold now, so nothing "
            "more was stored from it. If it is yours, open your resume link to carry on."
        ),
    ),
    "unnamed": (
        409,
        marked("Whose page is this?"),
        marked(
            "Several people are taking part in this browser, and the form did not say whose it "
            "is, so nothing was stored. Please open the link that you were invited with or, if "
            "you had started, your resume link."
        ),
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
    return notice(request, unplaced.reason, _(headline), _(message), status)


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
    whence = source if source in _GIVING_UP else ""
    ending = {"code": None, "url": platform and platform.home}
    headline = _("Your id, please") if "ask_id" in more else _(_HEADLINES[reason])
    if reason == "link":
        advice = _("Please open it again from where you were invited.")
        advice += " " + _(_IF_THAT_FAILS[whence])
    elif reason == "taken":
        advice = _("If that does not seem right, ask the researcher.")
    else:
        may_wait = reason in ("draft", "paused")
        advice = _((_IF_NO_TIME if may_wait else _GIVING_UP)[whence])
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
