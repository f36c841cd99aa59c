"""The debrief of a round, one step to a page, and the room's CSV files."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from fastapi import Request, Response

from readon.errors import NotFound
from readon.play.rooms import debrief
from readon.play.rooms.played_rounds import PlayedRoomRound
from readon.play.rooms.sheets import scores_csv, stories_csv
from readon.play.rooms.standings import RoomState
from readon.web.deps import services
from readon.web.downloads import attachment
from readon.web.rooms.charts import columns_of, spread_of
from readon.web.rooms.choice_form import edition_title
from readon.web.rooms.host import hosted, to_host_page
from readon.web.rooms.race import LANES, leading
from readon.web.server.policy import SLOW
from readon.web.server.routing import page_router
from readon.web.views.rendering import render

router = page_router("/rooms/{code}/host", SLOW)


class Slide(NamedTuple):
    template: str
    title: str
    shown: Mapping[str, object]


@router.get("/rounds/{number}/{step}")
def show_step(request: Request, number: int, step: int) -> Response:
    state = hosted(request)
    if state.running:
        return to_host_page(state)
    played = services(request).rooms.played.played(state, number)
    slides = [*_slides(state, played)]
    step = min(max(step, 1), len(slides))
    slide = slides[step - 1]
    return render(
        request,
        f"rooms/debrief/{slide.template}.html",
        200,
        state=state,
        played=played,
        edition=edition_title(played.round.preset, played.round.collection),
        step=step,
        titles=[each.title for each in slides],
        **slide.shown,
    )


def _slides(state: RoomState, played: PlayedRoomRound) -> Iterator[Slide]:
    yield Slide("podium", "The podium", {"places": debrief.podium(played)})
    if spread := spread_of(played):
        yield Slide("spread", "The spread", {"spread": spread})
    for number, story in enumerate(debrief.divided_stories(played), start=1):
        yield Slide("story", f"Divisive story {number}", {"story": story})
    opening, staying = debrief.habit(played, opening=True), debrief.habit(played, opening=False)
    if opening and played.feed:
        habits = {"opening": opening, "staying": staying, "columns_of": columns_of}
        yield Slide("threshold", "The room’s threshold", habits)
    if played.readers:
        honours = {"skilful": debrief.most_skilful(played), "lucky": debrief.luckiest(played)}
        yield Slide("honours", "Skill and luck", honours)
    rows = state.standings_after(played.round.number)
    yield Slide("standings", "Standings", {"rows": leading(rows, LANES), "everyone": rows})


@router.get("/{sheet}.csv")
def download_sheet(request: Request, sheet: str) -> Response:
    if sheet not in ("scores", "stories"):
        raise NotFound("A room has scores.csv and stories.csv.")
    state, rounds = hosted(request), services(request).rooms.played
    played = [rounds.played(state, each.number) for each in state.rounds]
    text = scores_csv(state, played) if sheet == "scores" else stories_csv(played)
    headers = attachment(f"readon-room-{state.room.code}-{sheet}.csv")
    return Response(text, media_type="text/csv", headers=headers)
