"""Find a child in every version that the workspace has, and erase them from all that it keeps.

Like `editing.py`, this needs no Dash or Flask.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from threading import Lock
from typing import NamedTuple

from dashboard.access import Right
from dashboard.editing import clear_edit_caches
from dashboard.storage import Workspace
from dashboard.storage.database import GoneError
from dashboard.storage.rewriting import BUSY_MESSAGE, NewContent, StoredVersion, rewrite_district
from solver.io.reading.vocabulary import folded
from solver.io.serialization import serialize
from solver.io.versions_reader import VersionsReader
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.student import Student
from solver.runtime.scratch import remove_leftovers
from solver.scenarios.erasure.children import records_by_child
from solver.scenarios.erasure.eraser import Eraser
from solver.scenarios.erasure.traces import Traces
from solver.students.pairing import name_words, plain_id

_one_at_a_time = Lock()


class Child(NamedTuple):
    """One child, who may have been on the rosters of several districts."""

    records: list[Student]
    """Each form that their record has had, with the newest last."""
    districts: frozenset[int]

    @property
    def latest(self) -> Student:
        return self.records[-1]


def find_children(workspace: Workspace, query: str) -> list[Child]:
    """List the children whose name, id or address has ever had all the words of a query.

    After them comes anyone with the same name or id as one of those, who may be the same child.
    """
    workspace.person.require(Right.EDIT)
    words = [word for word in map(folded, query.split()) if word]
    if not words:
        return []

    def matches(record: Student) -> bool:
        text = " ".join(map(folded, (record.title, record.id, *record.addresses)))
        return all(word in text for word in words)

    def marks(child: Child) -> set[object]:
        both = ((name_words(record), plain_id(record)) for record in child.records)
        return {mark for pair in both for mark in pair if mark}

    found, others = list[Child](), list[Child]()
    for child in _Catalog(workspace).children():
        (found if any(map(matches, child.records)) else others).append(child)
    found.sort(key=lambda child: child.latest.title)
    found_marks = set().union(*map(marks, found))
    return found + [child for child in others if not found_marks.isdisjoint(marks(child))]


def erase_child(
    workspace: Workspace, keys: Collection[Key], let_go: Callable[[], None] = lambda: None
) -> None:
    """Erase for good whoever has had any of these keys. Do it everywhere, or else nowhere.

    The districts' street caches are deleted too, before and after. Each time, `let_go` is called
    first, to end whatever else holds the child in memory or has a file open.
    """
    workspace.person.require(Right.EDIT)
    with _one_at_a_time:
        if workspace.runs.running():
            raise InputError(BUSY_MESSAGE)
        erasure = _Erasure(workspace, keys)

        def delete_caches() -> None:
            let_go()
            clear_edit_caches()
            workspace.districts.delete_street_caches_with_child(erasure.districts)

        # If this came only afterward, a crash would leave homes that no later erasure could find.
        delete_caches()
        erasure.store()
        delete_caches()
        remove_leftovers()


class _Catalog:
    """Every record of a student that the workspace's versions hold."""

    def __init__(self, workspace: Workspace) -> None:
        self.rewriting, self.reader = workspace.versions.rewriting(), VersionsReader()
        self.version_ids: list[int] = []
        self._records: dict[int, Student] = {}
        """By `id()`, since the reader makes one object of equal records."""
        self._districts = defaultdict[Key, set[int]](set)
        self._roster_bits = defaultdict[Key, int](int)
        """A bit for each roster that a key is on."""
        self._next_bit = 1
        self.catch_up()

    def catch_up(self) -> list[int]:
        """Read the versions that have not been read yet, and return their ids."""
        newest = max(self.version_ids, default=0)
        new_ids = [version_id for version_id in self.rewriting.version_ids() if version_id > newest]
        seen = defaultdict[int, set[int]](set)
        last_rosters: dict[tuple[int, int], tuple[Student, ...]] = {}
        for version in self.rewriting.read(new_ids):
            # A version that an earlier release left damaged has no records to read.
            with suppress(InputError):
                for position, students in enumerate(self.reader.rosters(version.document)[::-1]):
                    if last_rosters.get((version.district, position)) is not students:
                        last_rosters[version.district, position] = students
                        self._add(students, version.district, seen[version.district])
        self.version_ids += new_ids
        return new_ids

    def _add(self, students: Iterable[Student], district_id: int, seen: set[int]) -> None:
        bit, self._next_bit = self._next_bit, self._next_bit << 1
        for student in students:
            self._roster_bits[student.key] |= bit
            if id(student) not in seen:
                seen.add(id(student))
                self._records[id(student)] = student
                self._districts[student.key].add(district_id)

    def children(self) -> list[Child]:
        return [
            Child(records, frozenset().union(*(self._districts[each.key] for each in records)))
            for records in records_by_child(
                dict.fromkeys(self._records.values()), self._roster_bits
            )
        ]


class _Erasure:
    """The new content of each version that has a child. Making one stores nothing."""

    def __init__(self, workspace: Workspace, keys: Collection[Key]) -> None:
        self._workspace, self._keys = workspace, set(keys)
        self._catalog = _Catalog(workspace)
        self._contents = defaultdict[int, dict[int, NewContent]](dict)
        """By district and then by version."""
        self._erase_from(self._catalog.version_ids)

    @property
    def districts(self) -> set[int]:
        return {*self._own_districts, *self._contents}

    def store(self) -> None:
        """Store the new versions in one transaction, along with any that were saved meanwhile."""
        rewriting = self._catalog.rewriting
        with rewriting.alone() as connection:
            if new_ids := self._catalog.catch_up():
                self._erase_from(new_ids)
            for district_id in self.districts & self._workspace.districts.entries().keys():
                contents = self._contents.get(district_id, {})
                rewrite_district(connection, district_id, contents, self._traces)
        rewriting.compact()

    def _erase_from(self, version_ids: list[int]) -> None:
        self._identify_child()
        erasers = defaultdict[int, Eraser](lambda: Eraser(self._traces))
        for version in self._catalog.rewriting.read(version_ids):
            if version.district not in self._own_districts and not self._has_stop_at_home(version):
                continue
            if content := self._new_content(version, erasers[version.district]):
                self._contents[version.district][version.id] = content

    def _identify_child(self) -> None:
        """Sort all records into the child's and the others'. Refuse to leave a district empty."""
        own, others = list[Child](), list[Child]()
        for child in self._catalog.children():
            is_chosen = any(record.key in self._keys for record in child.records)
            (own if is_chosen else others).append(child)
        if not own:
            raise GoneError("That student is no longer in the workspace, so nothing was erased.")
        self._own_districts = set[int]().union(*(child.districts for child in own))
        entries = self._workspace.districts.entries()
        emptied = self._own_districts.difference(*(child.districts for child in others))
        for district_id in emptied & entries.keys():
            raise InputError(
                f"{entries[district_id].name} has no other student, so nothing was erased. Delete "
                "that district first."
            )
        self._traces = Traces(
            [record for child in own for record in child.records],
            [record for child in others for record in child.records],
        )

    def _has_stop_at_home(self, version: StoredVersion) -> bool:
        """Tell whether a district that never listed the child has a stop at their home."""
        return any(
            f'"x":{json.dumps(x)},"y":{json.dumps(y)},'.encode() in version.document
            for x, y in self._traces.own_points
        )

    def _new_content(self, version: StoredVersion, eraser: Eraser) -> NewContent | None:
        """Return a version without the child, or None if it has nothing of theirs."""
        rewriting = self._catalog.rewriting
        try:
            before = self._catalog.reader.scenario(version.document)
        except InputError:  # It can never be opened, and yet its bytes may have the child.
            return rewriting.content(b"{}", None)
        after = eraser.without_child(before)
        if after == before:
            return None
        return rewriting.content(serialize(after), after.plan.fleet if after.has_plan else None)
