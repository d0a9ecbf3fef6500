"""Permanent keys. A key names one student, school, stop, vehicle or trip for good.

A key never changes and is never given to anything else. The district's own id is a field beside it.
"""

import hashlib
from collections.abc import Iterator
from itertools import count

Key = str


def key_from(*facts: object) -> Key:
    """Make a key that is the same whenever these facts are, and does not reveal them."""
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


def fresh_keys(seed: str) -> Iterator[Key]:
    """Yield new keys without end. The same seed gives the same keys, and no other seed does."""
    stem = key_from(seed)
    return (f"{stem}-{number}" for number in count())
