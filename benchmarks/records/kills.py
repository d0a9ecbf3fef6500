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
    """Make this process commit each SQL statement separately, so a kill can half-save an edit.

    That shows that the benchmark's check for damage can fail.
    """

    def commit_each_statement(database: Database) -> AbstractContextManager[sqlite3.Connection]:
        """Stand in for `Database.transaction`, giving a connection with no transaction open."""
        return database._connection()

    patch.object(Database, "transaction", commit_each_statement).start()


TRIALS = (
    Trial("At a random moment", 200),
    Trial("While it writes", 100, _has_journal, 0.005),
    Trial("While it commits", 50, _has_hot_journal, 0.0005),
    Trial("Control: no transactions", 20, _has_journal, 0.005, _turn_transactions_off),
)


def measure_edits_after_kills(options: Options) -> None:
    """Count the edits that are saved, lost or half-saved when the server is killed while saving.

    For each way of timing the kill, a server is killed many times during edits to two of Boston's
    schools. Its database is compared with a copy that took the same edits undisturbed. The
    benchmark ends if an edit is half-saved, or if none is in the control, which has transactions
    turned off.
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
    """Kill a server repeatedly while it saves edits, and count what became of those edits.

    `trial` says when and how often to kill it. The server uses a copy, in `folder`, of the database
    in `solved_folder`. The copy is kept from one kill to the next, unless an edit is half-saved.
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
    """Make a few random edits in a copy of the database in `folder`, to learn what each should do.

    Returns the edits, the copy's contents before and after each, and the mean seconds per edit.
    """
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

    The first edit warms the server up, and is always acknowledged. `stream` has the edits, `folder`
    the server's database, and `trial` says when to kill.
    """
    sending_ended = Event()
    delay_share = rng.random()
    acknowledged = 0

    def kill_soon() -> None:
        """Kill the server after a random delay, so as to interrupt it while it saves an edit.

        If the trial has a `cue`, a test of the database's files such as whether a write has begun,
        the delay starts only when that test passes or the sending ends.
        """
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
    """Examine the database in `folder` after its server was killed, and list what happened.

    The server had confirmed the first `acknowledged` edits of `stream`. The outcomes, keys of
    `HEADING_BY_OUTCOME`, say whether the next was saved, lost or half-saved, and whether SQLite
    left a journal. Unless it was half-saved, it is then sent again, and must be stored exactly
    once.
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
