"""Inviting, renaming and disabling researchers."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from unicodedata import normalize

from readon.errors import InputError, NotFound, quoted
from readon.play.clock import Clock
from readon.store.engine.database import Database
from readon.store.studies.researchers import AccountChanges, changing_accounts
from readon.store.tables import Researcher
from readon.studies.researchers.logins import SETUP_MS, find_named, new_token, setup_path

LONGEST_ACCOUNT_NAME = 60
INVITATION_MS = 7 * 24 * 3_600_000


def can_log_in(account: Researcher) -> bool:
    return bool(account.password_hash) and not account.disabled


def with_id(accounts: Sequence[Researcher], id: int) -> Researcher:
    for each in accounts:
        if each.id == id:
            return each
    raise NotFound("There is no such account.")


class Administration:
    """What one researcher does to accounts. All but their own name takes an administrator."""

    def __init__(self, database: Database, clock: Clock, by_id: int) -> None:
        self._database, self._clock, self._by_id = database, clock, by_id

    def invite(self, name: str, is_admin: bool = False) -> tuple[Researcher, str]:
        """The new account, and the path of the link at which its password is chosen."""
        with self._changing() as (changes, accounts):
            account = Researcher(
                id=accounts[-1].id + 1,
                name=_free_name(name, accounts),
                password_hash="",
                is_admin=is_admin,
                changed_ms=self._clock(),
            )
            changes.add(account)
            return account, self._link(changes, account)

    def new_link(self, id: int) -> str:
        """For a lost password or invitation. The old password works until the link is used."""
        with self._changing() as (changes, accounts):
            if (account := with_id(accounts, id)).disabled:
                raise InputError(f"{account.name} is disabled. Enable the account first.")
            return self._link(changes, account)

    def rename_self(self, name: str) -> None:
        with changing_accounts(self._database) as changes:
            accounts = changes.accounts
            others = [each for each in accounts if each.id != self._by_id]
            with_id(accounts, self._by_id).name = _free_name(name, others)

    def set_admin(self, id: int, is_admin: bool) -> None:
        with self._changing() as (changes, accounts):
            account = with_id(accounts, id)
            if not is_admin:
                _keep_an_administrator(account, accounts)
                changes.drop_links_made_by(id)
            account.is_admin = is_admin

    def disable(self, id: int, heir_id: int) -> None:
        """End their sessions and links, and give what they own to the heir."""
        with self._changing() as (changes, accounts):
            account = with_id(accounts, id)
            _keep_an_administrator(account, accounts)
            if heir_id == id or not any(e.id == heir_id and can_log_in(e) for e in accounts):
                raise InputError(
                    "Choose someone else who can log in to take over the studies and collections."
                )
            account.disabled = True
            changes.drop_tokens_of(id)
            changes.drop_links_made_by(id)
            changes.bequeath(id, heir_id, self._by_id, self._clock())

    def enable(self, id: int) -> None:
        with self._changing() as (_, accounts):
            with_id(accounts, id).disabled = False

    @contextmanager
    def _changing(self) -> Iterator[tuple[AccountChanges, list[Researcher]]]:
        """Checked in the transaction, since two administrators may disable each other at once."""
        with changing_accounts(self._database) as changes:
            accounts = changes.accounts
            acting = with_id(accounts, self._by_id)
            if not (acting.is_admin and can_log_in(acting)):
                raise NotFound("There is no such account.")
            yield changes, accounts

    def _link(self, changes: AccountChanges, account: Researcher) -> str:
        now_ms = self._clock()
        lifetime_ms = SETUP_MS if account.password_hash else INVITATION_MS
        token, row = new_token("setup", account.id, now_ms + lifetime_ms)
        row.made_by = self._by_id
        changes.replace_link(row, now_ms)
        return setup_path(token)


def is_last_administrator(account: Researcher, accounts: Sequence[Researcher]) -> bool:
    return [each.id for each in accounts if each.is_admin and can_log_in(each)] == [account.id]


def _keep_an_administrator(account: Researcher, accounts: Sequence[Researcher]) -> None:
    if is_last_administrator(account, accounts):
        raise InputError(
            f"{account.name} is the last administrator who can log in. Appoint another first."
        )


def _free_name(typed: str, accounts: Sequence[Researcher]) -> str:
    name = normalize("NFC", " ".join(typed.split()))
    if not (0 < len(name) <= LONGEST_ACCOUNT_NAME and name.isprintable()):
        raise InputError(f"A name needs 1 to {LONGEST_ACCOUNT_NAME} printable characters.")
    if taken := find_named(accounts, name):
        raise InputError(f"There is already an account called {quoted(taken.name)}.")
    return name
