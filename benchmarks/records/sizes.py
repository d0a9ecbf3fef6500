"""How many bytes each kind of edit adds to a workspace that holds Boston's plan."""

import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path
from random import Random
from statistics import median

from benchmarks.options import Options
from benchmarks.records.boston import read_boston, solved_workspace
from benchmarks.records.contents import DATABASE_FILE
from benchmarks.records.edits import EDIT_KINDS, REDO, UNDO, save_random_edit
from benchmarks.table import Table
from dashboard.storage import Workspace

EDITS_PER_KIND = 5
EDITS_NEEDED_FIRST = {UNDO: ["Remove a student"], REDO: ["Remove a student", UNDO]}


def measure_edit_sizes(options: Options) -> None:
    """Measure how many kilobytes each kind of edit adds to a database with Boston's plan.

    Each kind is made five times in its own copy of the newly solved database, since a first edit
    may store more than later ones.
    """
    with tempfile.TemporaryDirectory() as scratch:
        solved = solved_workspace(Path(scratch, "solved"), read_boston(options)).folder
        title = f"What an edit adds to Boston's workspace of {_used_kilobytes(solved):,.0f} KB"
        table = Table(title, "Edit", "First edit in KB", "Median in KB", "Largest in KB")
        for kind in filter(options.selects, EDIT_KINDS):
            workspace = Workspace(shutil.copytree(solved, Path(scratch, kind)))
            rng = Random(kind)
            sizes = [_added_kilobytes(workspace, kind, rng) for _ in range(EDITS_PER_KIND)]
            table.add_row(kind, sizes[0], median(sizes), max(sizes))


def _added_kilobytes(workspace: Workspace, kind: str, rng: Random) -> float:
    """Save a random edit of this kind, and return the kilobytes that it adds to the database.

    Any edits that must come first, such as one for an undo to take back, are not counted.
    """
    for earlier_kind in EDITS_NEEDED_FIRST.get(kind, []):
        save_random_edit(workspace, earlier_kind, rng)
    before = _used_kilobytes(workspace.folder)
    save_random_edit(workspace, kind, rng)
    return _used_kilobytes(workspace.folder) - before


def _used_kilobytes(folder: Path) -> float:
    """Return the kilobytes in use in a workspace's database, not counting its free pages.

    The file's size would hide an edit that fits in the pages that a solve has freed.
    """
    query = """SELECT (page_count - freelist_count) * page_size
        FROM pragma_page_count, pragma_freelist_count, pragma_page_size"""
    with closing(sqlite3.connect(folder / DATABASE_FILE)) as connection:
        return float(connection.execute(query).fetchone()[0] / 1000)
