"""Send edits to a server whose disk is full, or nearly so."""

import shutil
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from random import Random

from benchmarks.options import Options
from benchmarks.records.boston import read_boston, solved_workspace, with_first_schools
from benchmarks.records.contents import judge_edit, read_contents
from benchmarks.records.edits import EDIT_KINDS, save_random_edit
from benchmarks.records.forked_server import ForkedServer
from benchmarks.table import Table
from dashboard.storage import Workspace

SCHOOL_COUNT = 4
FREE_KIBIBYTES = 0, 4, 16, 32, 40, 48, 56, 64, 96, 256
LARGEST_DISK_BYTES = 100_000_000
"""A larger disk probably has other uses, and so is never filled."""
HEADING_BY_OUTCOME = {
    "whole": "Saved whole",
    "absent": "Refused and absent",
    "torn": "Torn or misreported",
    "named": "Refusal said the disk is full",
    "opened": "The plan still opened",
    "resent": "Saved when sent again with room",
}


def measure_edits_on_full_disk(options: Options) -> None:
    """Count the edits that are saved, refused or partly saved when the disk is nearly full.

    A server on the `--small-disk` gets each kind of edit with 0 to 256 KiB free. Its database is
    then compared with a copy that had room. A partly saved or misreported edit ends the benchmark.
    """
    if options.small_disk is None:
        print("\nThe full-disk suite was skipped, since it needs --small-disk FOLDER.")
        return
    if shutil.disk_usage(options.small_disk).total > LARGEST_DISK_BYTES:
        raise SystemExit(
            f"The disk that holds {options.small_disk} is over 100 MB, so it will not be filled. "
            "Give --small-disk a folder on a smaller disk, such as a tmpfs."
        )
    with (
        tempfile.TemporaryDirectory() as scratch,
        tempfile.TemporaryDirectory(dir=options.small_disk) as on_small_disk,
    ):
        district = with_first_schools(read_boston(options), SCHOOL_COUNT)
        rng = Random(0)
        copy = solved_workspace(Path(scratch), district)
        folder = shutil.copytree(copy.folder, Path(on_small_disk, "workspace"))
        title = f"Edits to {district.students:,} students on a full disk"
        table = Table(title, "KiB free", "Edits", *HEADING_BY_OUTCOME.values())
        with ForkedServer(folder) as server:
            for free_kibibytes in FREE_KIBIBYTES:
                counts = Counter[str]()
                for kind in EDIT_KINDS:
                    counts.update(_try_edit(kind, 1024 * free_kibibytes, server, folder, copy, rng))
                cells = [counts[outcome] for outcome in HEADING_BY_OUTCOME]
                table.add_row(str(free_kibibytes), len(EDIT_KINDS), *cells)
                if counts["torn"]:
                    raise SystemExit(f"{counts['torn']} edits were torn or misreported.")
        table.print_totals()


def _try_edit(
    kind: str, free_bytes: int, server: ForkedServer, folder: Path, copy: Workspace, rng: Random
) -> list[str]:
    """Send one random edit to a server with only `free_bytes` of disk, and list its outcomes.

    The edit is first made in `copy`, a duplicate of the database with room to spare, to learn what
    it should do. `folder` holds the server's database. The outcomes, such as saved or refused, are
    keys of `HEADING_BY_OUTCOME`.
    """
    before = read_contents(copy.folder)
    edit = save_random_edit(copy, kind, rng)
    after = read_contents(copy.folder)
    with _disk_filled(folder.parent, free_bytes):
        answer = server.send(edit)
        verdict = judge_edit(folder, before, after)
        page = server.post("_view", {})
    server.send(edit)
    reported = "whole" if answer.get("saved") else "absent"
    outcomes: list[str] = [verdict if verdict == reported else "torn"]
    if "is full" in answer.get("refusal", ""):
        outcomes.append("named")
    if "view" in page:
        outcomes.append("opened")
    if judge_edit(folder, before, after) == "whole":
        outcomes.append("resent")
    return outcomes


@contextmanager
def _disk_filled(folder: Path, free_bytes: int) -> Iterator[None]:
    """Fill the disk that holds `folder`, all but `free_bytes`, for the length of the block."""
    filler = folder / "filler"
    try:
        filler.write_bytes(bytes(shutil.disk_usage(folder).free - free_bytes))
        yield
    finally:
        filler.unlink()
