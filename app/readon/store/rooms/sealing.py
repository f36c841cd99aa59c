"""Whether the round of a room's game is still running."""

from collections.abc import Sequence

from sqlalchemy import Connection, bindparam, exists, select

from readon.store.tables import Game, OpenGame, RoomGame, table_of

_GAMES, _OPEN, _MINE = table_of(Game), table_of(OpenGame), table_of(RoomGame)
_OTHERS = _MINE.alias()
_SEALED = (
    select(_GAMES.c.code)
    .join_from(_GAMES, _MINE)
    .where(_GAMES.c.code.in_(bindparam("codes", expanding=True)))
    .where(
        exists().where(_OTHERS.c.round_id == _MINE.c.round_id, _OTHERS.c.game_id == _OPEN.c.game_id)
    )
)


def in_running_rounds(connection: Connection, codes: Sequence[str]) -> set[str]:
    """Those of these games whose room is still playing their feed."""
    return set(connection.scalars(_SEALED, {"codes": codes})) if codes else set()
