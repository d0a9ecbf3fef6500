"""Read what each row says about a child's care."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from solver.io.reading.rider_mapping import RiderMapping
from solver.io.reading.vocabulary import folded


class Care(NamedTuple):
    """What a row, or all the rows of one student or stop, say about the children's care."""

    grade: int | None = None
    must_be_met: bool = False
    aide: bool = False
    door_to_door: bool = False
    curb_side: bool = False
    max_walk_miles: float | None = None
    max_ride_minutes: float | None = None
    notes: tuple[str, ...] = ()
    medical_alerts: tuple[str, ...] = ()
    guardians: tuple[str, ...] = ()
    phones: tuple[str, ...] = ()


NO_CARE = Care()


def care_in_row(mapping: RiderMapping, cells: list[str]) -> Care:
    """Return a row's grade, needs, notes and contacts. Its limits are parsed separately."""
    name_parts = mapping.values["guardian"]
    guardians = (
        " ".join(name_parts[column].get(cells[column], "") for column in columns).strip()
        for columns in mapping.guardians
    )
    return Care(
        grade=next(iter(mapping.said("grade", cells)), None),
        must_be_met=any(mapping.said("must_be_met", cells)),
        aide=any(mapping.said("aide", cells)),
        door_to_door=any(mapping.said("door_to_door", cells)),
        curb_side=any(mapping.said("curb_side", cells)),
        notes=_distinct(mapping.said("note", cells)),
        medical_alerts=_distinct(mapping.said("medical_alert", cells)),
        guardians=_distinct(guardians),
        phones=_distinct(mapping.said("phone", cells)),
    )


def combined_care(rows: Sequence[Care]) -> Care:
    """Combine several rows. Any row's need holds, and so do the lowest grade and limits."""
    walks = (care.max_walk_miles for care in rows if care.max_walk_miles is not None)
    return Care(
        min((care.grade for care in rows if care.grade is not None), default=None),
        any(care.must_be_met for care in rows),
        any(care.aide for care in rows),
        any(care.door_to_door for care in rows),
        any(care.curb_side for care in rows),
        min(walks, default=None),
        min((care.max_ride_minutes for care in rows if care.max_ride_minutes), default=None),
        _distinct(text for care in rows for text in care.notes),
        _distinct(text for care in rows for text in care.medical_alerts),
        _distinct(text for care in rows for text in care.guardians),
        _distinct(text for care in rows for text in care.phones),
    )


def _distinct(texts: Iterable[str]) -> tuple[str, ...]:
    """Return the texts on one line each, without blanks or repeats, in their first spelling."""
    first_spellings: dict[str, str] = {}
    for text in filter(None, texts):
        is_number = not re.search(r"[^\d\s()+.-]", text)
        key = re.sub(r"\D", "", text) if is_number else folded(text)
        first_spellings.setdefault(key, " ".join(text.split()))
    return tuple(first_spellings.values())
