"""Groups: people who share a join link, and boards of their own."""

from dataclasses import dataclass

from readon.errors import InputError, NotFound
from readon.play.clock import Clock
from readon.play.codes import new_code, storable
from readon.play.players.identity import Players
from readon.play.players.names import clean_name, display_name
from readon.store.engine.database import Database
from readon.store.friends.groups import Roster, change_roster, read_roster
from readon.store.tables import Membership, Player, PlayerGroup

MAX_MEMBERS = 500
MAX_GROUPS_PER_PLAYER = 20


@dataclass(frozen=True)
class GroupSummary:
    code: str
    name: str
    size: int
    joined: bool


@dataclass(frozen=True)
class GroupMember:
    code: str
    player_id: int
    name: str
    owner: bool
    you: bool


@dataclass(frozen=True)
class GroupView:
    code: str
    name: str
    join_code: str | None  # The owner's to pass on, so that a replaced link stays private.
    members: tuple[GroupMember, ...]


def group_name(name: str) -> str:
    if (cleaned := clean_name(name)) is None:
        raise InputError("A group needs a name.")
    return cleaned


class Groups:
    def __init__(self, database: Database, players: Players, clock: Clock) -> None:
        self._database, self._players, self._clock = database, players, clock

    def create(self, token: str | None, name: str) -> str:
        player = self._players.require(token)
        group = PlayerGroup(
            code=new_code(),
            join_code=new_code(),
            name=group_name(name),
            owner_id=player.id,
            created_ms=self._clock(),
        )
        with change_roster(self._database) as roster:
            roster.add(group)
            self._admit(roster, group, player)
        return group.code

    def mine(self, token: str | None) -> list[GroupSummary]:
        player = self._players.find(token)
        with read_roster(self._database) as roster:
            return [
                GroupSummary(group.code, group.name, roster.size_of(group), True)
                for group in roster.groups_of(player)
            ]

    def invitation(self, token: str | None, join_code: str) -> GroupSummary:
        player = self._players.find(token)
        with read_roster(self._database) as roster:
            group = _invited(roster, join_code)
            joined = group in roster.groups_of(player)
            return GroupSummary(group.code, group.name, roster.size_of(group), joined)

    def join(self, token: str | None, join_code: str) -> str:
        player = self._players.require(token)
        with change_roster(self._database) as roster:
            group = _invited(roster, join_code, lock=True)
            if group not in roster.groups_of(player):
                self._admit(roster, group, player)
        return group.code

    def view(self, token: str | None, code: str) -> GroupView:
        viewer = self._players.find(token)
        with read_roster(self._database) as roster:
            group, viewer = _joined(roster, viewer, code)
            members = tuple(
                GroupMember(
                    member.code,
                    player.id,
                    display_name(player.id, player.name, player.name_hidden),
                    player.id == group.owner_id,
                    player.id == viewer.id,
                )
                for member, player in roster.members_of(group)
            )
        join_code = group.join_code if group.owner_id == viewer.id else None
        return GroupView(group.code, group.name, join_code, members)

    def leave(self, token: str | None, code: str) -> None:
        player = self._players.find(token)
        with change_roster(self._database) as roster:
            group, player = _joined(roster, player, code)
            roster.drop_member(group, player.id)

    def remove(self, token: str | None, code: str, member_code: str) -> None:
        """Removing someone who has gone changes nothing."""
        player = self._players.find(token)
        with change_roster(self._database) as roster:
            group = _owned(roster, player, code)
            for member, _ in roster.members_of(group):
                if member.code == member_code:
                    roster.drop_member(group, member.player_id)

    def replace_link(self, token: str | None, code: str) -> None:
        player = self._players.find(token)
        with change_roster(self._database) as roster:
            roster.set_join_code(_owned(roster, player, code), new_code())

    def _admit(self, roster: Roster, group: PlayerGroup, player: Player) -> None:
        if len(roster.groups_of(player)) >= MAX_GROUPS_PER_PLAYER:
            raise InputError(
                f"You are in {MAX_GROUPS_PER_PLAYER} groups, which is the limit. Leave one first."
            )
        if roster.size_of(group) >= MAX_MEMBERS:
            raise InputError(f"This group is full: the limit is {MAX_MEMBERS} members.")
        member = Membership(
            code=new_code(), group_code=group.code, player_id=player.id, joined_ms=self._clock()
        )
        roster.add(member)


def _invited(roster: Roster, join_code: str, *, lock: bool = False) -> PlayerGroup:
    if group := roster.invited_to(storable(join_code), lock=lock):
        return group
    raise NotFound("This join link does not work. Ask the group’s owner for the current one.")


def _joined(roster: Roster, player: Player | None, code: str) -> tuple[PlayerGroup, Player]:
    for group in roster.groups_of(player):
        if player and group.code == code:
            return group, player
    raise NotFound("There is no such group, or you are not in it. To join, you need its join link.")


def _owned(roster: Roster, player: Player | None, code: str) -> PlayerGroup:
    group, player = _joined(roster, player, code)
    if group.owner_id != player.id:
        raise NotFound("Only the group’s owner can do that.")
    return group
