"""What the operator can do about names and ranked games."""

from contextlib import closing
from dataclasses import dataclass
from itertools import islice

from readon.errors import InputError, NotFound, quoted
from readon.play.boards.ranking import refresh_rows
from readon.play.clock import as_datetime
from readon.play.codes import storable
from readon.play.players.names import display_name
from readon.store.boards import moderation as store
from readon.store.boards.writing import save_status
from readon.store.engine.database import Database
from readon.store.engine.locks import Shared


@dataclass(frozen=True)
class RankedGame:
    game: str
    player: int
    name: str
    board: str
    ended: str
    seconds: float
    score: float
    status: str
    reason: str | None


@dataclass(frozen=True)
class FoundPlayer:
    player: int
    name: str  # Their own, even if it is hidden.
    hidden: bool
    group: str | None
    name_in_group: str | None

    def goes_by(self, text: str) -> bool:
        names = self.name, self.name_in_group or "", display_name(self.player, None, True)
        return any(text.casefold() in name.casefold() for name in names)


class Moderation:
    def __init__(self, database: Database) -> None:
        self._database = database

    def held(self, limit: int) -> list[RankedGame]:
        return _listed(store.held_entries(self._database, limit))

    def games_of(self, player_id: int, limit: int) -> list[RankedGame]:
        return _listed(store.entries_of_player(self._database, player_id, limit))

    def players(self, text: str, group: str | None, limit: int) -> list[FoundPlayer]:
        """Those with `text` in a name. Made-up names are not stored, so SQL cannot search."""
        code = None if group is None else storable(group)
        with closing(store.players_in_groups(self._database, code)) as rows:
            everyone = (
                FoundPlayer(
                    player.id,
                    display_name(player.id, player.name, False),
                    player.name_hidden,
                    group_name,
                    name_in_group,
                )
                for player, group_name, name_in_group in rows
            )
            return list(islice((each for each in everyone if each.goes_by(text)), limit))

    def hide_game(self, game_id: str) -> None:
        self._change(game_id, ("listed", "held", "hidden"), "hidden")

    def unhide_game(self, game_id: str) -> None:
        self._change(game_id, ("hidden", "listed"), "listed")

    def release(self, game_id: str) -> None:
        self._change(game_id, ("held", "listed"), "listed")

    def set_name_hidden(self, player_id: int, hidden: bool) -> None:
        with self._database.write_connection(Shared.PLAYER.lock(player_id)) as transaction:
            if not store.set_name_hidden(transaction, player_id, hidden):
                raise NotFound(f"there is no player {player_id}")

    def _change(self, game_id: str, allowed: tuple[str, ...], status: str) -> None:
        plausible = game_id.isascii()
        found = store.entries_of_game(self._database, game_id.lower()) if plausible else []
        if not found:
            raise NotFound(f"there is no finished ranked game {quoted(game_id)}")
        with self._database.write_connection(
            Shared.PLAYER.lock(found[0][0].player_id)
        ) as transaction:
            for entry, _, _ in found:
                if entry.status not in allowed:
                    command = "release" if entry.status == "held" else "unhide-game"
                    raise InputError(f"game {game_id} is {entry.status}; use {command}")
                entry.status = status
                save_status(transaction, entry)
                refresh_rows(transaction, entry.player_id, entry.board)


def _listed(found: store.Found) -> list[RankedGame]:
    return [
        RankedGame(
            game=game.code,
            player=player.id,
            name=display_name(player.id, player.name, player.name_hidden),
            board=entry.board,
            ended=as_datetime(game.ended_ms or 0).isoformat(timespec="seconds"),
            seconds=((game.ended_ms or 0) - game.started_ms) / 1000,
            score=entry.score,
            status=entry.status,
            reason=entry.reason,
        )
        for entry, game, player in found
    ]
