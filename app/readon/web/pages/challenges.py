"""Challenges: making a link, its page and card, accepting, and comparing the two games."""

from math import ceil

from fastapi import Request, Response
from fastapi.responses import RedirectResponse

from readon.language import rounded
from readon.play.friends.challenges import Offer
from readon.web.deps import services
from readon.web.identity import ensure_player, see_other, token_of
from readon.web.pages.results import TITLES
from readon.web.server.policy import (
    SLOW,
)
from readon.web.server.rate_limits import limit_games
from readon.web.server.routing import page_router
from readon.web.views.card import CARD_SIZE, draw_card
from readon.web.views.daily_addresses import of_daily
from readon.web.views.editions import own_rules, rule_names
from readon.web.views.rendering import render, wants_fragment

router = page_router()
STORIES_PER_PAGE = 50


@router.post("/games/{game_id}/challenge")
def create_challenge(request: Request, game_id: str) -> Response:
    code = services(request).challenges.create(token_of(request), game_id)
    return RedirectResponse(f"/challenges/{code}", 303)


@router.get("/games/{game_id}/challenges")
def show_challenges_of_game(request: Request, game_id: str) -> Response:
    """What a result page says about challenges, by itself."""
    challenges = services(request).challenges.around(token_of(request), game_id)
    template = "friends/_of_game.html" if wants_fragment(request) else "friends/of_game.html"
    return render(request, template, challenges=challenges, game_id=game_id)


@router.get("/challenges")
def list_challenges(request: Request) -> Response:
    sent, accepted = services(request).challenges.mine(token_of(request))
    return render(
        request, "friends/challenges.html", sent=sent, accepted=accepted, edition=_edition
    )


@router.api_route("/challenges/{code}", methods=["GET", "HEAD"])
def show_challenge(request: Request, code: str, page: int = 1) -> Response:
    invitation = services(request).challenges.invitation(token_of(request), code, page)
    offer = invitation.offer
    return render(
        request,
        "friends/challenge.html",
        invitation=invitation,
        offer=offer,
        edition=_edition(offer),
        mix=rule_names(offer.rules) if own_rules(offer.rules, offer.preset) else "",
        link=str(request.url_for("show_challenge", code=offer.code)),
        card_size=CARD_SIZE,
    )


@router.api_route("/challenges/{code}/card.png", methods=["GET", "HEAD"])
@SLOW
def show_card(request: Request, code: str) -> Response:
    offer = services(request).challenges.offer(None, code)
    card = draw_card(rounded(offer.score), _edition(offer))
    return Response(card, media_type="image/png", headers={"Cache-Control": "max-age=86400"})


@router.post("/challenges/{code}/accept")
def accept_challenge(request: Request, code: str) -> Response:
    challenges = services(request).challenges
    offer = challenges.offer(token_of(request), code)
    if offer.yours:
        return RedirectResponse(f"/challenges/{offer.code}", 303)
    if offer.sealed_until:
        return _follow_to_the_daily(request, offer)
    if offer.reply is None:
        limit_games(request)
    token = ensure_player(request)
    return see_other(request, f"/games/{challenges.accept(token, code)}", token)


@router.post("/challenges/{code}/warm-up")
def start_warm_up(request: Request, code: str) -> Response:
    challenges = services(request).challenges
    challenges.offer(None, code)  # A dead link makes no player.
    limit_games(request)
    token = ensure_player(request)
    return see_other(request, f"/games/{challenges.warm_up(token, code)}", token)


@router.get("/challenges/{code}/compare/{answer}")
def show_comparison(request: Request, code: str, answer: str, page: int = 1) -> Response:
    comparison = services(request).challenges.compare(token_of(request), code, answer)
    pages = ceil(len(comparison.stories) / STORIES_PER_PAGE)
    page = max(min(page, pages), 1)
    return render(
        request,
        "friends/comparison.html",
        code=code,
        you=comparison.you,
        them=comparison.them,
        stories=comparison.stories[(page - 1) * STORIES_PER_PAGE : page * STORIES_PER_PAGE],
        page=page,
        pages=pages,
    )


def _follow_to_the_daily(request: Request, offer: Offer) -> Response:
    challenges, here = services(request).challenges, f"/challenges/{offer.code}"
    if not (offer.today or challenges.invitation(token_of(request), offer.code).played):
        return RedirectResponse(here, 303)  # Too late to begin it, and too early for the archive.
    token = ensure_player(request)
    game_id = challenges.follow(token, offer.code)
    reply = challenges.offer(token, offer.code).reply
    if reply and reply.score is not None:
        return see_other(request, here, token)
    daily = of_daily("/daily", offer.collection)
    return see_other(request, daily if offer.today else f"/games/{game_id}", token)


def _edition(offer: Offer) -> str:
    """In our own words, never a collection's name: the card draws it."""
    if offer.day:
        return f"The {'real news' if offer.collection else 'daily round'} of {offer.day}"
    if offer.collection:
        return "Real articles"
    return TITLES.get(offer.preset or "", "A home-made feed")
