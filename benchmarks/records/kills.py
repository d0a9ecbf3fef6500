"""Kill a server during a stream of edits, and see what its workspace holds afterward."""

import shutil
import sqlite3
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from random import Random
from threading import Event, Thread
from typing import NamedTuple
from unittest.mock import patch

import requests

from benchmarks.park import Park
from benchmarks.records.boston import boston, first_schools, solved_workspace
from benchmarks.records.contents import DATABASE, Contents, contents_of, verdict_on
from benchmarks.records.edits import Edit, answer_without_server, make_edit, possible_kinds
from benchmarks.records.forked_server import ForkedServer
from benchmarks.table import Table
from dashboard.storage import Workspace
from dashboard.storage.database import Database

SCHOOLS = 2
EDITS_IN_A_STREAM = 3
POLL_SECONDS = 0.0001
JOURNAL = f"{DATABASE}-journal"
HOT_JOURNAL_START = bytes.fromhex("d9d505f920a163d7")
"""SQLite writes this into the journal just before it changes the database's own file."""
COLUMNS = {
    "acknowledged": "Edits acknowledged",
    "whole": "Whole",
    "absent": "Absent",
    "torn": "Torn",
    "journal": "Left a journal",
    "hot": "Left a hot journal",
    "resent": "Stored once when sent again",
}


class Trial(NamedTuple):
    name: str
    kills: int
    cue: Callable[[Path], bool] | None = None
    """What to wait for in the workspace's folder. Without one, a kill comes at any moment."""
    most_seconds_after_cue: float = 0.0
    sabotage: Callable[[], None] | None = None
    """A fault to give the server, which shows that the check can fail."""


class Stream(NamedTuple):
    """Some edits, and what they did to a copy of the workspace that nothing disturbed."""

    edits: list[Edit]
    contents: list[Contents]
    """Before the first edit, and after each."""
    seconds_an_edit: float


def _has_journal(folder: Path) -> bool:
    return (folder / JOURNAL).exists()


def _has_hot_journal(folder: Path) -> bool:
    try:
        with (folder / JOURNAL).open("rb") as journal:
            return journal.read(len(HOT_JOURNAL_START)) == HOT_JOURNAL_START
    except FileNotFoundError:
        return False


def _turn_transactions_off() -> None:
    def commit_each_statement(database: Database) -> AbstractContextManager[sqlite3.Connection]:
        return database._connection()

    patch.object(Database, "transaction", commit_each_statement).start()


TRIALS = (
    Trial("At a random moment", 200),
    Trial("While it writes", 100, _has_journal, 0.005),
    Trial("While it commits", 50, _has_hot_journal, 0.0005),
    Trial("Control: no transactions", 20, _has_journal, 0.005, _turn_transactions_off),
)


def kills(park: Park) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        district = first_schools(boston(park), SCHOOLS)
        solved = solved_workspace(Path(scratch, "solved"), district).folder
        title = f"A server killed during edits to {district.students:,} students"
        table = Table(title, "Killed", "Kills", *COLUMNS.values())
        for trial in TRIALS:
            if park.wants(trial.name):
                counts = _run(trial, solved, Path(scratch, "killed"))
                table.add(trial.name, counts["kills"], *(counts[name] for name in COLUMNS))
                if bool(counts["torn"]) != bool(trial.sabotage):
                    raise SystemExit(f"{trial.name}: {counts['torn']} edits were torn.")


def _run(trial: Trial, solved: Path, folder: Path) -> Counter[str]:
    """One workspace lives through all of a trial's kills, unless one of them tears it."""
    counts, rng = Counter[str](), Random(trial.name)
    _copy_afresh(solved, folder)
    while counts["kills"] < trial.kills:
        stream = _rehearse(folder, rng)
        acknowledged = _send_until_killed(stream, folder, trial, rng)
        if acknowledged == len(stream.edits):
            continue  # the kill came too late to interrupt anything
        found = _examine(folder, stream, acknowledged)
        counts.update(found, kills=1, acknowledged=acknowledged)
        if "torn" in found:
            _copy_afresh(solved, folder)
    return counts


def _copy_afresh(source: Path, target: Path) -> Path:
    shutil.rmtree(target, ignore_errors=True)
    return shutil.copytree(source, target)


def _rehearse(folder: Path, rng: Random) -> Stream:
    copy = Workspace(_copy_afresh(folder, folder.with_name("rehearsal")))
    edits, contents, seconds = [], [contents_of(copy.folder)], 0.0
    for _ in range(EDITS_IN_A_STREAM):
        began = time.perf_counter()
        edits.append(make_edit(copy, rng.choice(possible_kinds(copy)), rng))
        seconds += time.perf_counter() - began
        contents.append(contents_of(copy.folder))
    return Stream(edits, contents, seconds / len(edits))


def _send_until_killed(stream: Stream, folder: Path, trial: Trial, rng: Random) -> int:
    """Return how many edits were acknowledged. The first, which warms the server, always is."""
    is_over, share, acknowledged = Event(), rng.random(), 0

    def kill_soon() -> None:
        if trial.cue:
            while not (trial.cue(folder) or is_over.is_set()):
                time.sleep(POLL_SECONDS)
            time.sleep(share * trial.most_seconds_after_cue)
        else:
            time.sleep(share * stream.seconds_an_edit * (len(stream.edits) - 1))
        server.kill()

    with ForkedServer(folder, trial.sabotage) as server:
        killer = Thread(target=kill_soon, daemon=True)
        for edit in stream.edits:
            try:
                answer = server.send(edit)
            except requests.RequestException:
                break
            if not answer.get("saved"):
                raise SystemExit(f"{edit.body} was not saved: {answer}")
            if (acknowledged := acknowledged + 1) == 1:
                killer.start()
        is_over.set()
        killer.join()
    return acknowledged


def _examine(folder: Path, stream: Stream, acknowledged: int) -> list[str]:
    """List the columns in which this kill counts."""
    journals = {"journal": _has_journal(folder), "hot": _has_hot_journal(folder)}
    found = [name for name, is_left in journals.items() if is_left]
    before, after = stream.contents[acknowledged : acknowledged + 2]
    found.append(verdict := verdict_on(folder, before, after))
    if verdict != "torn":
        answer_without_server(Workspace(folder), stream.edits[acknowledged])
        if verdict_on(folder, before, after) == "whole":
            found.append("resent")
    return found
