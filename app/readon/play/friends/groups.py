"""Groups: people who share a join link, and boards of their own."""

from dataclasses import dataclass, replace
from datetime import datetime

from readon.errors import InputError, NotFound
from readon.play.boards.standings import BoardPage, RankedRow
from readon.play.clock import Clock, as_datetime
from readon.play.codes import new_code, storable
from readon.play.players.identity import Players
from readon.play.players.names import clean_name, display_name, told_apart
from readon.store.engine.database import Database
from readon.store.friends.groups import Roster, change_roster, read_roster
from readon.store.tables import Membership, Player, PlayerGroup

MAX_MEMBERS = 500
MAX_GROUPS_PER_PLAYER = 20
_OWNER_ONLY = "Only the group’s owner can do that."
_GONE = "That member is no longer in the group."


@dataclass(frozen=True)
class GroupSummary:
    code: str
    name: str
    size: int
    joined: bool

    @property
    def most_members(self) -> int:
        return MAX_MEMBERS

    @property
    def full(self) -> bool:
        return self.size >= self.most_members


@dataclass(frozen=True)
class GroupMember:
    code: str
    player_id: int
    name: str  # As the group sees it. No two are alike.
    owner: bool
    you: bool
    joined: datetime
    given_name: str | None  # Even if the owner has hidden it. For them and the member alone.
    hidden_by_owner: bool
    hidden_by_operator: bool


@dataclass(frozen=True)
class GroupView:
    code: str
    name: str
    join_code: str | None  # The owner's to pass on, so that a replaced link stays private.
    members: tuple[GroupMember, ...]  # The longest-standing first.

    @property
    def you(self) -> GroupMember:
        return next(member for member in self.members if member.you)

    @property
    def others(self) -> list[GroupMember]:
        return [member for member in self.members if not member.you]

    def member(self, code: str) -> GroupMember:
        """One whom the viewer may change: themselves, or anyone if they are the owner."""
        found = next((member for member in self.members if member.code == code), None)
        if not (self.you.owner or found == self.you):
            raise NotFound(_OWNER_ONLY)
        if found is None:
            raise NotFound(_GONE)
        return found

    def with_names(self, board: BoardPage) -> BoardPage:
        """The members' board, under the names that they have in this group."""
        names: dict[int | None, str] = {member.player_id: member.name for member in self.members}

        def named(row: RankedRow) -> RankedRow:
            return replace(row, name=names.get(row.player_id, row.name))

        you = replace(board.you, row=named(board.you.row) if board.you.row else None)
        return replace(board, rows=tuple(map(named, board.rows)), you=you)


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

    def join(self, token: str | None, join_code: str, name: str | None = None) -> str:
        """`name` is for this group alone."""
        player, name = self._players.require(token), clean_name(name)
        with change_roster(self._database) as roster:
            group = _invited(roster, join_code, lock=True)
            if group not in roster.groups_of(player):
                self._admit(roster, group, player, name)
        return group.code

    def view(self, token: str | None, code: str) -> GroupView:
        viewer = self._players.find(token)
        with read_roster(self._database) as roster:
            return _view(roster, *_joined(roster, viewer, code))

    def owned(self, token: str | None) -> list[GroupView]:
        if (player := self._players.find(token)) is None:
            return []
        with read_roster(self._database) as roster:
            groups = roster.groups_of(player)
            return [_view(roster, each, player) for each in groups if each.owner_id == player.id]

    def view_as_owner(self, token: str | None, code: str) -> GroupView:
        if not (group := self.view(token, code)).you.owner:
            raise NotFound(_OWNER_ONLY)
        return group

    def leave(self, token: str | None, code: str, heir: str | None = None) -> None:
        """An owner's group goes to the member `heir`, or else to the longest-standing one."""
        player = self._players.find(token)
        with change_roster(self._database) as roster:
            group, player = _joined(roster, player, code)
            if heir and group.owner_id == player.id:
                _hand_over(roster, group, heir)
            roster.drop_member(group, player.id)

    def hand_over(self, token: str | None, code: str, heir: str) -> None:
        player = self._players.find(token)
        with change_roster(self._database) as roster:
            _hand_over(roster, _owned(roster, player, code), heir)

    def rename(self, token: str | None, code: str, name: str) -> None:
        player = self._players.find(token)
        with change_roster(self._database) as roster:
            roster.change(_owned(roster, player, code), name=group_name(name))

    def name_member(
        self, token: str | None, code: str, member_code: str, name: str, hidden: bool
    ) -> None:
        """Only the owner's `hidden` counts, so a hidden name stays so whatever it becomes."""
        player = self._players.find(token)
        with change_roster(self._database) as roster:
            group, player = _joined(roster, player, code)
            member, owns = _membership(roster, group, member_code), group.owner_id == player.id
            if not (owns or (member and member.player_id == player.id)):
                raise NotFound(_OWNER_ONLY)
            if member is None:
                raise NotFound(_GONE)
            hidden = hidden if owns else member.name_hidden
            roster.change(member, name=clean_name(name), name_hidden=hidden)

    def remove(
        self, token: str | None, code: str, member_code: str, *, new_link: bool = False
    ) -> None:
        """Removing someone who has gone changes nothing but the link."""
        player = self._players.find(token)
        with change_roster(self._database) as roster:
            group = _owned(roster, player, code)
            if new_link:
                roster.change(group, join_code=new_code())
            if member := _membership(roster, group, member_code):
                roster.drop_member(group, member.player_id)

    def replace_link(self, token: str | None, code: str) -> None:
        player = self._players.find(token)
        with change_roster(self._database) as roster:
            roster.change(_owned(roster, player, code), join_code=new_code())

    def _admit(
        self, roster: Roster, group: PlayerGroup, player: Player, name: str | None = None
    ) -> None:
        if len(roster.groups_of(player)) >= MAX_GROUPS_PER_PLAYER:
            raise InputError(
                f"You are in {MAX_GROUPS_PER_PLAYER} groups, which is the limit. Leave one first."
            )
        if roster.size_of(group) >= MAX_MEMBERS:
            raise InputError(f"This group is full: the limit is {MAX_MEMBERS} members.")
        member = Membership(
            code=new_code(),
            group_code=group.code,
            player_id=player.id,
            joined_ms=self._clock(),
            name=name,
        )
        roster.add(member)


def _view(roster: Roster, group: PlayerGroup, viewer: Player) -> GroupView:
    rows, owns = roster.members_of(group), group.owner_id == viewer.id
    names = told_apart(
        [
            display_name(
                player.id, member.name or player.name, member.name_hidden or player.name_hidden
            )
            for member, player in rows
        ]
    )
    members = tuple(
        GroupMember(
            code=member.code,
            player_id=player.id,
            name=name,
            owner=player.id == group.owner_id,
            you=player.id == viewer.id,
            joined=as_datetime(member.joined_ms),
            given_name=(member.name or player.name)
            if player.id == viewer.id or (owns and not player.name_hidden)
            else None,
            hidden_by_owner=member.name_hidden,
            hidden_by_operator=player.name_hidden,
        )
        for (member, player), name in zip(rows, names, strict=True)
    )
    return GroupView(group.code, group.name, group.join_code if owns else None, members)


def _membership(roster: Roster, group: PlayerGroup, member_code: str) -> Membership | None:
    return next((row for row, _ in roster.members_of(group) if row.code == member_code), None)


def _hand_over(roster: Roster, group: PlayerGroup, heir: str) -> None:
    member = _membership(roster, group, heir)
    if member is None or member.player_id == group.owner_id:
        raise InputError("Choose a new owner from those who are in the group now.")
    roster.change(group, owner_id=member.player_id)


def _invited(roster: Roster, join_code: str, *, lock: bool = False) -> PlayerGroup:
    if group := roster.invited_to(storable(join_code), lock=lock):
        return group
    raise NotFound(
        "This join link does not work. It may have been replaced, or the group has closed. "
        "Ask whoever sent it for the current one."
    )


def _joined(roster: Roster, player: Player | None, code: str) -> tuple[PlayerGroup, Player]:
    for group in roster.groups_of(player):
        if player and group.code == code:
            return group, player
    raise NotFound("There is no such group, or you are not in it. To join, you need its join link.")


def _owned(roster: Roster, player: Player | None, code: str) -> PlayerGroup:
    group, player = _joined(roster, player, code)
    if group.owner_id != player.id:
        raise NotFound(_OWNER_ONLY)
    return group
