"""Hash passwords with Argon2id, and check them. No password is ever stored as it was typed."""

import secrets
import unicodedata
from functools import cache
from threading import Semaphore

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from solver.model.errors import InputError

MIN_PASSWORD_LENGTH = 10
MAX_PASSWORD_LENGTH = 256
HASHER = PasswordHasher()
_hashing = Semaphore(2)
"""Each hash takes 64 MB, so a crowd that signs in at once takes turns."""


def hash_new_password(password: str, name: str) -> str:
    """Return the hash to store for the account `name`. Raise `InputError` for a weak password."""
    if len(password) < MIN_PASSWORD_LENGTH:
        raise InputError(
            f"A password needs at least {MIN_PASSWORD_LENGTH} characters. A few unrelated words "
            "work well."
        )
    if len(password) > MAX_PASSWORD_LENGTH:
        raise InputError(f"A password can have at most {MAX_PASSWORD_LENGTH} characters.")
    if password.strip().casefold() == name.casefold() or len(set(password)) < 3:
        raise InputError("That password is too easy to guess. A few unrelated words work well.")
    with _hashing:
        return HASHER.hash(_as_bytes(password))


def is_password(password: str, stored_hash: str | None) -> bool:
    """Return whether a password matches a hash.

    Without a hash it takes just as long, so the wait does not tell which names have accounts.
    """
    with _hashing:
        try:
            return HASHER.verify(stored_hash or _hash_of_no_password(), _as_bytes(password))
        except (VerificationError, InvalidHashError):
            return False


@cache
def _hash_of_no_password() -> str:
    return HASHER.hash(secrets.token_bytes())


def _as_bytes(password: str) -> bytes:
    """Encode a password the same way whichever keyboard its accents were typed on."""
    return unicodedata.normalize("NFKC", password).encode(errors="surrogatepass")
