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

from benchmarks.options import Options
from benchmarks.records.boston import read_boston, solved_workspace, with_first_schools
from benchmarks.records.contents import DATABASE_FILE, Contents, judge_edit, read_contents
from benchmarks.records.edits import Edit, possible_kinds, save_random_edit, send_without_server
from benchmarks.records.forked_server import ForkedServer
from benchmarks.table import Table
from dashboard.storage import Workspace
from dashboard.storage.database import Database

SCHOOL_COUNT = 2
EDITS_PER_STREAM = 3
POLL_SECONDS = 0.0001
JOURNAL_FILE = f"{DATABASE_FILE}-journal"
HOT_JOURNAL_START = bytes.fromhex("d9d505f920a163d7")
"""SQLite writes this into the journal just before it changes the database's own file."""
HEADING_BY_OUTCOME = {
    "acknowledged": "Edits acknowledged",
    "whole": "Whole",
    "absent": "Absent",
    "torn": "Torn",
    "journal": "Left a journal",
    "hot": "Left a journal in mid-commit",
    "resent": "Stored once when sent again",
}


class Trial(NamedTuple):
    """One way to time the kills, and how many to make. Its name is also its random seed."""

    name: str
    kill_count: int
    cue: Callable[[Path], bool] | None = None
    """A test of the workspace's folder that a kill waits for. Without one, it comes at random."""
    most_seconds_after_cue: float = 0.0
    sabotage: Callable[[], None] | None = None
    """A function that breaks the server on purpose, to show that the check can fail."""


class Stream(NamedTuple):
    """Some edits, and what they did to a copy of the workspace that nothing disturbed."""

    edits: list[Edit]
    contents: list[Contents]
    """The copy's contents before the first edit, and after each edit."""
    seconds_per_edit: float


def _has_journal(folder: Path) -> bool:
    """Return whether SQLite's journal exists, which means that a write has begun."""
    return (folder / JOURNAL_FILE).exists()


def _has_hot_journal(folder: Path) -> bool:
    """Return whether SQLite's journal shows that a commit has begun to change the database."""
    try:
        with (folder / JOURNAL_FILE).open("rb") as journal:
            return journal.read(len(HOT_JOURNAL_START)) == HOT_JOURNAL_START
    except FileNotFoundError:
        return False


def _turn_transactions_off() -> None:
    """Make this process commit each SQL statement separately, so that a kill can tear an edit."""

    def commit_each_statement(database: Database) -> AbstractContextManager[sqlite3.Connection]:
        return database._connection()

    patch.object(Database, "transaction", commit_each_statement).start()


TRIALS = (
    Trial("At a random moment", 200),
    Trial("While it writes", 100, _has_journal, 0.005),
    Trial("While it commits", 50, _has_hot_journal, 0.0005),
    Trial("Control: no transactions", 20, _has_journal, 0.005, _turn_transactions_off),
)


def measure_edits_after_kills(options: Options) -> None:
    """Count the edits that are whole, absent or torn after the server is killed while saving them.

    Each trial kills a server many times during edits to two of Boston's schools, and compares its
    workspace with a copy that took the same edits undisturbed. The benchmark ends if an edit is
    torn, or if none is torn in the control trial, which has transactions turned off.
    """
    with tempfile.TemporaryDirectory() as scratch:
        district = with_first_schools(read_boston(options), SCHOOL_COUNT)
        solved_folder = solved_workspace(Path(scratch, "solved"), district).folder
        title = f"A server killed during edits to {district.students:,} students"
        table = Table(title, "Killed", "Kills", *HEADING_BY_OUTCOME.values())
        for trial in TRIALS:
            if options.selects(trial.name):
                counts = _run_trial(trial, solved_folder, Path(scratch, "killed"))
                cells = [counts[outcome] for outcome in HEADING_BY_OUTCOME]
                table.add_row(trial.name, counts["kills"], *cells)
                if counts["torn"] and not trial.sabotage:
                    raise SystemExit(f"{trial.name}: {counts['torn']} edits were torn.")
                if trial.sabotage and not counts["torn"]:
                    raise SystemExit(f"{trial.name}: no edit was torn, so the check is unproven.")


def _run_trial(trial: Trial, solved_folder: Path, folder: Path) -> Counter[str]:
    """Make all of a trial's kills in a copy of the solved workspace, and count their outcomes.

    The copy is in `folder`. It is kept from one kill to the next, unless a kill tears an edit.
    """
    counts = Counter[str]()
    rng = Random(trial.name)
    _replace_with_copy(solved_folder, folder)
    while counts["kills"] < trial.kill_count:
        stream = _rehearse(folder, rng)
        acknowledged = _send_until_killed(stream, folder, trial, rng)
        if acknowledged == len(stream.edits):
            continue  # The kill came too late to interrupt anything.
        outcomes = _outcomes_of_kill(folder, stream, acknowledged)
        counts.update(outcomes, kills=1, acknowledged=acknowledged)
        if "torn" in outcomes:
            _replace_with_copy(solved_folder, folder)
    return counts


def _replace_with_copy(source: Path, target: Path) -> Path:
    """Replace the folder `target` with a copy of the folder `source`, and return `target`."""
    shutil.rmtree(target, ignore_errors=True)
    return shutil.copytree(source, target)


def _rehearse(folder: Path, rng: Random) -> Stream:
    """Make a few random edits in a copy of the workspace, to learn what each should do."""
    copy = Workspace(_replace_with_copy(folder, folder.with_name("rehearsal")))
    edits = []
    contents = [read_contents(copy.folder)]
    seconds = 0.0
    for _ in range(EDITS_PER_STREAM):
        began = time.perf_counter()
        edits.append(save_random_edit(copy, rng.choice(possible_kinds(copy)), rng))
        seconds += time.perf_counter() - began
        contents.append(read_contents(copy.folder))
    return Stream(edits, contents, seconds / len(edits))


def _send_until_killed(stream: Stream, folder: Path, trial: Trial, rng: Random) -> int:
    """Start a server, kill it while sending it the edits, and return how many it acknowledged.

    The first edit warms the server up, and is always acknowledged.
    """
    sending_ended = Event()
    delay_share = rng.random()
    acknowledged = 0

    def kill_soon() -> None:
        if trial.cue:
            while not (trial.cue(folder) or sending_ended.is_set()):
                time.sleep(POLL_SECONDS)
            time.sleep(delay_share * trial.most_seconds_after_cue)
        else:
            time.sleep(delay_share * stream.seconds_per_edit * (len(stream.edits) - 1))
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
            acknowledged += 1
            if acknowledged == 1:
                killer.start()
        sending_ended.set()
        killer.join()
    return acknowledged


def _outcomes_of_kill(folder: Path, stream: Stream, acknowledged: int) -> list[str]:
    """Examine the workspace after a kill, and list the outcomes, as keys of `HEADING_BY_OUTCOME`.

    Unless the interrupted edit is torn, it is then sent again, and must be stored exactly once.
    """
    outcomes = []
    if _has_journal(folder):
        outcomes.append("journal")
    if _has_hot_journal(folder):
        outcomes.append("hot")
    before, after = stream.contents[acknowledged : acknowledged + 2]
    verdict = judge_edit(folder, before, after)
    outcomes.append(verdict)
    if verdict != "torn":
        send_without_server(Workspace(folder), stream.edits[acknowledged])
        if judge_edit(folder, before, after) == "whole":
            outcomes.append("resent")
    return outcomes
