"""Opening a room, and finding one's rooms again."""

from typing import Annotated

from babel import Locale
from fastapi import Form, Request, Response

from readon.errors import InputError
from readon.play.clock import minute_of
from readon.play.rooms.choice import RoundChoice
from readon.play.rooms.hosting import room_languages
from readon.play.rooms.rounds import KEPT_DAYS
from readon.web.deps import services
from readon.web.identity import ensure_player, see_other, token_of
from readon.web.rooms.choice_form import ChoiceForm, described
from readon.web.server.rate_limits import address_of, limit_rooms
from readon.web.server.routing import page_router
from readon.web.views.rendering import render

router = page_router()


class RoomForm(ChoiceForm):
    language: str = ""
    group: str = ""


@router.get("/rooms")
def offer_room(request: Request, group: str = "") -> Response:
    return _page(request, RoomForm(group=group))


@router.post("/rooms")
def open_room(request: Request, form: Annotated[RoomForm, Form()]) -> Response:
    limit_rooms(request)
    hosting, language = services(request).rooms.hosting, form.language or None
    try:
        hosting.check(choice := form.choice(), language)  # A refusal makes no player.
    except InputError as refusal:
        return _page(request, form, str(refusal).removeprefix("rules: "))
    token = ensure_player(request)
    room = hosting.open(token, choice, address_of(request), language, form.group or None)
    return see_other(request, f"/rooms/{room.code}/host", token)


def _page(request: Request, form: RoomForm, refusal: str = "") -> Response:
    play, token = services(request), token_of(request)
    return render(
        request,
        "rooms/open.html",
        422 if refusal else 200,
        form=form,
        refusal=refusal,
        **form.options(play.public_collections.list()),
        languages={tag: Locale(tag).english_name for tag in room_languages()},
        groups=play.groups.owned(token),
        hosted=[
            (room, described(RoundChoice.of(room)), minute_of(room.expires_ms))
            for room in play.rooms.hosting.hosted_rooms(token)
        ],
        joined=play.rooms.joining.joined_rooms(token),
        kept_days=KEPT_DAYS,
    )
