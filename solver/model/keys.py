"""Permanent keys. A key identifies one student, school, stop, vehicle or trip forever.

A key never changes and is never reused. The district's own id for the thing is a separate field.
"""

import hashlib
from collections.abc import Iterator
from itertools import count

Key = str


def key_from(*facts: object) -> Key:
    """Hash these values into a short internal id, as for a student, that does not reveal them.

    The same values always give the same id.
    """
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


def fresh_keys(seed: str) -> Iterator[Key]:
    """Yield an endless series of internal ids for new things, such as stops and trips.

    Each seed has its own series, which is repeatable.
    """
    prefix = key_from(seed)
    return (f"{prefix}-{number}" for number in count())
