"""Today's date. The solver reads it only here, so that a workspace's calendar can stand in."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date

_calendar = ContextVar[Callable[[], date]]("calendar", default=date.today)


def today() -> date:
    """Return the date on the calendar in use, which by default is the computer's."""
    return _calendar.get()()


@contextmanager
def using_calendar(calendar: Callable[[], date]) -> Iterator[None]:
    """Have `today` ask this function, within the block and on this thread."""
    token = _calendar.set(calendar)
    try:
        yield
    finally:
        _calendar.reset(token)
