"""The accounts of a shared server, and their sessions."""

import hashlib
import json
import secrets
import sqlite3
import time
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from dashboard.access import Person, Role
from dashboard.storage.database import Database, GoneError
from dashboard.storage.passwords import hash_new_password, is_password
from solver.model.errors import InputError
from solver.model.keys import Key

MAX_NAME_LENGTH = 60
OWNER_TITLE = "the owner"
"""What the history calls the person who started a server that has no sign-in."""
SESSION_SECONDS = 16 * 3600
"""A session outlasts the longest working day, and ends before the next one."""


class Account(NamedTuple):
    """A person who can sign in. Their password's hash never leaves the table."""

    id: int
    person: Person


class Accounts:
    """The workspace's tables of accounts and sessions."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def entries(self) -> list[Account]:
        """List the accounts by name."""
        rows = self._database.rows("SELECT * FROM accounts ORDER BY folded_name")
        return [_account_from(row) for row in rows]

    def get(self, account_id: int) -> Account:
        """Return an account. Raise `GoneError` if it has been removed."""
        with self._database.snapshot() as connection:
            return _require_account(connection, account_id)

    def named(self, name: str) -> Account | None:
        """Return the account with this name, whatever its capitals and spacing, or None."""
        row = self._row_named(name)
        return _account_from(row) if row else None

    def has_administrator(self) -> bool:
        with self._database.snapshot() as connection:
            return _has_administrator(connection)

    def add(
        self,
        name: str,
        password: str,
        role: Role,
        district: int | None = None,
        schools: Iterable[Key] = (),
    ) -> Account:
        """Make an account. Only school staff have a `district`, and the keys of `schools` in it."""
        name = _valid_name(name)
        password_hash = hash_new_password(password, name)
        with self._database.transaction() as connection:
            query = "SELECT name FROM accounts WHERE folded_name = ?"
            if namesake := connection.execute(query, (folded(name),)).fetchone():
                raise InputError(f"There is already an account named {namesake['name']}.")
            access = _access_columns(connection, role, district, schools)
            row = connection.execute(
                "INSERT INTO accounts (name, folded_name, password_hash, role, district, schools) "
                "VALUES (?, ?, ?, ?, ?, ?) RETURNING *",
                (name, folded(name), password_hash, *access),
            ).fetchone()
            return _account_from(row)

    def change(
        self, account_id: int, role: Role, district: int | None = None, schools: Iterable[Key] = ()
    ) -> Account:
        """Give an account another role or other schools, which hold from its next request."""
        with self._database.transaction() as connection:
            before = _require_account(connection, account_id)
            connection.execute(
                "UPDATE accounts SET role = ?, district = ?, schools = ? WHERE id = ?",
                (*_access_columns(connection, role, district, schools), account_id),
            )
            _require_administrator_left(connection, before)
            return _require_account(connection, account_id)

    def set_password(self, account_id: int, password: str) -> None:
        """Give an account a new password, and end all its sessions."""
        password_hash = hash_new_password(password, self.get(account_id).person.name)
        with self._database.transaction() as connection:
            query = "UPDATE accounts SET password_hash = ? WHERE id = ?"
            connection.execute(query, (password_hash, account_id))
            connection.execute("DELETE FROM sessions WHERE account = ?", (account_id,))

    def remove(self, account_id: int) -> None:
        """Remove an account, and end its sessions. Its name stays on all that it did."""
        with self._database.transaction() as connection:
            before = _require_account(connection, account_id)
            connection.execute("DELETE FROM accounts WHERE id = ?", (account_id,))
            _require_administrator_left(connection, before)

    def check_password(self, name: str, password: str) -> Account | None:
        """Return the account with this name and password, or None if either is wrong."""
        row = self._row_named(name)
        is_right = is_password(password, row["password_hash"] if row else None)
        # Checking takes a moment, in which the account may have been removed or its password reset.
        return _account_from(row) if row and is_right and row == self._row_named(name) else None

    def start_session(self, account_id: int) -> str:
        """Start a session, and return its secret token. Only a hash of the token is stored."""
        token, now = secrets.token_urlsafe(32), time.time()
        with self._database.transaction() as connection:
            _require_account(connection, account_id)
            connection.execute("DELETE FROM sessions WHERE ends <= ?", (now,))
            values = _digest(token), account_id, now + SESSION_SECONDS
            connection.execute("INSERT INTO sessions VALUES (?, ?, ?)", values)
        return token

    def find_by_session(self, token: str) -> Account | None:
        """Return a session's account as it is now, or None if the session has ended."""
        rows = self._database.rows(
            "SELECT accounts.* FROM sessions JOIN accounts ON accounts.id = account "
            "WHERE digest = ? AND ends > ?",
            _digest(token),
            time.time(),
        )
        return _account_from(rows[0]) if rows else None

    def end_session(self, token: str) -> None:
        self._database.rows("DELETE FROM sessions WHERE digest = ?", _digest(token))

    def _row_named(self, name: str) -> sqlite3.Row | None:
        rows = self._database.rows("SELECT * FROM accounts WHERE folded_name = ?", folded(name))
        return rows[0] if rows else None


def folded(name: str) -> str:
    """Return the form in which names are compared, which ignores capitals and spacing."""
    text = name.encode(errors="replace").decode()
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _valid_name(typed: str) -> str:
    """Return a new account's name without stray spaces. Raise `InputError` if it will not do."""
    name = " ".join(typed.split())
    if not name:
        raise InputError("Give the account a name, such as the person's own.")
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"An account's name can have at most {MAX_NAME_LENGTH} characters.")
    if not name.isprintable():
        raise InputError("That name has an invisible character in it. Type it again.")
    if folded(name) == folded(OWNER_TITLE):
        raise InputError(
            f'The history says "{OWNER_TITLE}" for whoever runs Bellroute without an account. '
            "Choose another name."
        )
    return name


def _access_columns(
    connection: sqlite3.Connection, role: Role, district: int | None, schools: Iterable[Key]
) -> tuple[str, int | None, str]:
    """Return what to store as an account's role, district and schools."""
    if role is not Role.SCHOOL_STAFF:
        return role.value, None, "[]"
    keys = sorted(set(schools))
    if district is None or not keys:
        raise InputError("Choose at least one school whose children this person may see.")
    if not connection.execute("SELECT 1 FROM districts WHERE id = ?", (district,)).fetchone():
        raise GoneError("That school's district has been deleted. Choose another school.")
    return role.value, district, json.dumps(keys)


def _has_administrator(connection: sqlite3.Connection) -> bool:
    query = "SELECT 1 FROM accounts WHERE role = ?"
    return bool(connection.execute(query, (Role.ADMINISTRATOR.value,)).fetchone())


def _require_administrator_left(connection: sqlite3.Connection, before: Account) -> None:
    """Refuse a change, before it is committed, that took away the last administrator."""
    if before.person.role is Role.ADMINISTRATOR and not _has_administrator(connection):
        raise InputError(
            f"{before.person.name} is the only administrator. Make someone else an administrator "
            "first."
        )


def _require_account(connection: sqlite3.Connection, account_id: int) -> Account:
    if row := connection.execute("SELECT * FROM accounts WHERE id = ?", (account_id,)).fetchone():
        return _account_from(row)
    raise GoneError("That account has been removed.")


def _account_from(row: sqlite3.Row) -> Account:
    schools = tuple(json.loads(row["schools"]))
    return Account(row["id"], Person(row["name"], Role(row["role"]), row["district"], schools))


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode(errors="replace")).digest()
