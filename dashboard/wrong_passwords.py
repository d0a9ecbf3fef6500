"""Slow down whoever keeps giving wrong passwords."""

import math
import time
from collections.abc import Callable
from threading import Lock
from typing import TypeVar

from limits import RateLimitItem, parse
from limits.storage import MemoryStorage
from limits.strategies import MovingWindowRateLimiter

from dashboard.storage.accounts import folded
from solver.model.errors import InputError

Answer = TypeVar("Answer")

FOR_NAME_AT_ADDRESS = parse("5/minute"), parse("20/hour")
FOR_ADDRESS = parse("60/hour")
"""This is higher, because a whole school may have one address."""
FOR_NAME = parse("100/hour")
"""This is more than one address may try, so that no single computer can lock a person out."""


class TooManyTriesError(InputError):
    """A password was not checked, because too many wrong ones came before it."""

    def __init__(self, wait_seconds: int) -> None:
        minutes = math.ceil(wait_seconds / 60)
        wait = "a minute" if minutes == 1 else f"{minutes} minutes"
        super().__init__(f"There have been too many wrong passwords. Try again in {wait}.")
        self.wait_seconds = wait_seconds


class WrongPasswords:
    """Counts the recent wrong passwords for each name, and from each network address."""

    def __init__(self) -> None:
        self._limiter = MovingWindowRateLimiter(MemoryStorage())
        # Checks take turns, so that many guesses sent at once cannot all pass before one counts.
        self._lock = Lock()

    def attempt(self, name: str, address: str | None, check: Callable[[], Answer]) -> Answer:
        """Return the answer of `check`, which is false or None if the password is wrong.

        Raise `TooManyTriesError`, without checking, if the name or address must wait.
        """
        name, address = folded(name), address or ""
        counts: list[tuple[RateLimitItem, tuple[str, ...]]] = [
            *((limit, ("both", address, name)) for limit in FOR_NAME_AT_ADDRESS),
            (FOR_ADDRESS, ("address", address)),
            (FOR_NAME, ("name", name)),
        ]
        with self._lock:
            ends_of_waits = [
                self._limiter.get_window_stats(limit, *key).reset_time
                for limit, key in counts
                if not self._limiter.test(limit, *key)
            ]
            if ends_of_waits:
                raise TooManyTriesError(max(1, math.ceil(max(ends_of_waits) - time.time())))
            answer = check()
            if not answer:
                for limit, key in counts:
                    self._limiter.hit(limit, *key)
            return answer
