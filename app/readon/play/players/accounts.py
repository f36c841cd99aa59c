"""What players do with their own record: name it, recover it, export it and delete it."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass

from readon.errors import InputError, NotFound
from readon.play.clock import as_datetime
from readon.play.players.identity import Players
from readon.play.players.names import clean_name, display_name
from readon.play.players.recovery import code_hash, new_code, toggle_lock
from readon.store.engine.database import Database
from readon.store.friends.groups import count_groups, pass_groups_on
from readon.store.games.records import count_games
from readon.store.players.erasure import OnLeaving, erase_player, merge_player
from readon.store.players.export import games_of, personal_rows
from readon.store.players.identity import find_by_recovery, update_player
from readon.store.rooms.reading import count_rooms
from readon.store.tables import Player


@dataclass(frozen=True)
class Account:
    name: str | None
    display_name: str
    name_hidden: bool
    has_recovery_code: bool
    games: int
    created: str
    games_private: bool
    groups: int
    rooms: int

    @property
    def has_anything(self) -> bool:
        """Whether something would be lost if its device became another player's."""
        return bool(self.games or self.groups or self.rooms or self.name or self.has_recovery_code)


class Accounts:
    def __init__(
        self,
        database: Database,
        players: Players,
        trace_of: Callable[[str | None, str], dict[str, object]],
        on_leaving: Sequence[OnLeaving],
    ) -> None:
        """`trace_of` takes a token and a game's id. `on_leaving` precedes a deletion or a merge."""
        self._database, self._players = database, players
        self._trace_of, self._on_leaving = trace_of, on_leaving

    def find(self, token: str | None) -> Account | None:
        player = self._players.find(token)
        return self._account(player) if player else None

    def require(self, token: str | None) -> Account:
        return self._account(self._players.require(token))

    def rename(self, token: str | None, name: str | None) -> None:
        """A name that the operator has hidden stays hidden, whatever it becomes."""
        update_player(self._database, self._players.require(token).id, name=clean_name(name))

    def set_games_private(self, token: str | None, private: bool) -> None:
        update_player(self._database, self._players.require(token).id, games_private=private)

    def new_recovery_code(self, token: str | None) -> str:
        """Replaces any earlier code. This is the only time that it can be seen."""
        player, code = self._players.require(token), new_code()
        locked = toggle_lock(code, (token or "").encode())
        update_player(self._database, player.id, recovery_hash=code_hash(code), locked_token=locked)
        return code

    def recover(self, code: str, current: str | None = None, merge: bool | None = None) -> str:
        """The token of the code's player.

        If the `current` token's player has anything, `merge` must say whether it comes along.
        """
        player = find_by_recovery(self._database, code_hash(code))
        if player is None or player.locked_token is None:
            raise NotFound("That recovery code belongs to no player. It may have been replaced.")
        guest = self._players.find(current)
        if guest and guest.id != player.id:
            if merge is None and self._account(guest).has_anything:
                raise InputError("This device has a player of its own. Choose what happens to it.")
            if merge:
                merge_player(self._database, guest.id, player.id, self._on_leaving)
                self._take_over_choices(player, guest)
        return toggle_lock(code, player.locked_token).decode()

    def export(self, token: str | None) -> Iterator[str]:
        """One JSON document, a game at a time. An unknown token is refused before it begins."""
        return self._exported(self._players.require(token), token)

    def delete(self, token: str | None) -> None:
        """A group that has other members passes to the longest-standing of them."""
        hooks = [*self._on_leaving, pass_groups_on]
        erase_player(self._database, self._players.require(token).id, hooks)

    def _take_over_choices(self, player: Player, merged: Player) -> None:
        if merged.name and not player.name:
            hidden = player.name_hidden or merged.name_hidden
            update_player(self._database, player.id, name=merged.name, name_hidden=hidden)
        if merged.games_private:
            update_player(self._database, player.id, games_private=True)

    def _exported(self, player: Player, token: str | None) -> Iterator[str]:
        about: dict[str, object] = {"version": 1, "player": asdict(self._account(player))}
        about |= personal_rows(self._database, player.id)
        yield json.dumps(about).removesuffix("}") + ', "games": ['
        separator = "\n"
        for game in games_of(self._database, player.id):
            # The trace is what keeps back the unread part of an unfinished or sealed game.
            try:
                trace = self._trace_of(token, game["id"])
            except NotFound:  # Deleted since the download began.
                break
            yield separator + json.dumps(game | trace)
            separator = ",\n"
        yield "\n]}\n"

    def _account(self, player: Player) -> Account:
        return Account(
            player.name,
            display_name(player.id, player.name, player.name_hidden),
            player.name_hidden,
            player.recovery_hash is not None,
            count_games(self._database, player.id),
            as_datetime(player.created_ms).isoformat(timespec="seconds"),
            player.games_private,
            count_groups(self._database, player.id),
            count_rooms(self._database, player.id),
        )
