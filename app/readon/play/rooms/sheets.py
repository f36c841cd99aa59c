"""A room's rounds as CSV: one file of scores, and one of what each reader did at each story."""

from collections.abc import Iterable, Iterator

from readon.content.spreadsheet_cells import csv_text
from readon.game.numbers import plain
from readon.play.rooms.played_rounds import PlayedRoomRound
from readon.play.rooms.standings import RoomState

_SCORES = (
    *("round", "edition", "name", "algorithm", "rank", "score", "optimum", "share"),
    *("adjusted", "luck", "reads", "finished", "total", "total_rank"),
)
_STORIES = (
    *("round", "name", "algorithm", "story", "headline", "hint", "paragraphs"),
    *("reached", "reads", "points"),
)
_Row = tuple[object, ...]


def scores_csv(state: RoomState, rounds: Iterable[PlayedRoomRound]) -> str:
    return csv_text(_SCORES, (row for played in rounds for row in _scores(state, played)))


def stories_csv(rounds: Iterable[PlayedRoomRound]) -> str:
    return csv_text(_STORIES, (row for played in rounds for row in _stories(played)))


def _scores(state: RoomState, played: PlayedRoomRound) -> Iterator[_Row]:
    round = played.round
    games = {reader.member_id: reader.played for reader in played.readers}
    totals = {(row.name, row.algorithm): row for row in state.standings_after(round.number)}
    for row in state.standings_in(round.number):
        game, total = games.get(row.member_id or -1), totals[row.name, row.algorithm]
        score, share = row.score, row.score / round.optimum if round.optimum else None
        how: _Row = (None, None, None, None if row.algorithm else 0)
        if game:
            how = (_short(game.adjusted), _short(game.luck), sum(game.reads), int(game.finished))
        yield (
            *(round.number, round.collection or round.preset, row.name, int(row.algorithm)),
            *(row.rank, _short(score), _short(round.optimum), _short(share), *how),
            *(_short(total.score), total.rank),
        )


def _stories(played: PlayedRoomRound) -> Iterator[_Row]:
    for at, article in enumerate(played.feed.articles if played.feed else ()):
        story = at + 1, article.headline, article.hint, article.length
        for reader in played.readers:
            game = reader.played
            made = int(at in game.reached), game.reads[at], game.points[at]
            yield played.round.number, reader.name, 0, *story, *made
        for rival in played.rivals:
            spent = None, _short(rival.steps[at]), _short(rival.points[at])
            yield played.round.number, rival.label, 1, *story, *spent


def _short(number: float | None) -> float | None:
    return None if number is None else plain(round(number, 4))
