"""How many bytes each kind of edit adds to a workspace that holds Boston's plan."""

import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path
from random import Random
from statistics import median

from benchmarks.park import Park
from benchmarks.records.boston import boston, solved_workspace
from benchmarks.records.contents import DATABASE
from benchmarks.records.edits import KINDS, REDO, UNDO, make_edit
from benchmarks.table import Table
from dashboard.storage import Workspace

EDITS_OF_A_KIND = 5
NEEDED_FIRST = {UNDO: ["Remove a student"], REDO: ["Remove a student", UNDO]}


def edit_sizes(park: Park) -> None:
    """Each kind starts from the plan as it was solved, since a first edit may store more."""
    with tempfile.TemporaryDirectory() as scratch:
        solved = solved_workspace(Path(scratch, "solved"), boston(park)).folder
        title = f"What an edit adds to Boston's workspace of {_used_kilobytes(solved):,.0f} KB"
        table = Table(title, "Edit", "First, KB", "Median, KB", "Largest, KB")
        for kind in filter(park.wants, KINDS):
            workspace, rng = Workspace(shutil.copytree(solved, Path(scratch, kind))), Random(kind)
            sizes = [_added_kilobytes(workspace, kind, rng) for _ in range(EDITS_OF_A_KIND)]
            table.add(kind, sizes[0], median(sizes), max(sizes))


def _added_kilobytes(workspace: Workspace, kind: str, rng: Random) -> float:
    for earlier_kind in NEEDED_FIRST.get(kind, []):
        make_edit(workspace, earlier_kind, rng)
    before = _used_kilobytes(workspace.folder)
    make_edit(workspace, kind, rng)
    return _used_kilobytes(workspace.folder) - before


def _used_kilobytes(folder: Path) -> float:
    """The file's size would hide an edit that fits in the pages which a solve has freed."""
    query = """SELECT (page_count - freelist_count) * page_size
        FROM pragma_page_count, pragma_freelist_count, pragma_page_size"""
    with closing(sqlite3.connect(folder / DATABASE)) as connection:
        return float(connection.execute(query).fetchone()[0] / 1000)
