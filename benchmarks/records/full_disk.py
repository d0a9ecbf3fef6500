"""Send edits to a server whose disk is full, or nearly so."""

import shutil
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from random import Random

from benchmarks.park import Park
from benchmarks.records.boston import boston, first_schools, solved_workspace
from benchmarks.records.contents import contents_of, verdict_on
from benchmarks.records.edits import KINDS, make_edit
from benchmarks.records.forked_server import ForkedServer
from benchmarks.table import Table
from dashboard.storage import Workspace

SCHOOLS = 4
FREE_KIBIBYTES = 0, 4, 16, 32, 40, 48, 56, 64, 96, 256
LARGEST_DISK_BYTES = 100_000_000
"""A larger disk probably has other uses, and so is never filled."""
COLUMNS = {
    "whole": "Saved whole",
    "absent": "Refused and absent",
    "torn": "Torn or misreported",
    "named": "Named the full disk",
    "opened": "The plan still opened",
    "resent": "Whole once there was room",
}


def full_disk(park: Park) -> None:
    if park.small_disk is None:
        print("\nThe suite full-disk was skipped, since it needs --small-disk FOLDER.")
        return
    if shutil.disk_usage(park.small_disk).total > LARGEST_DISK_BYTES:
        raise SystemExit(f"{park.small_disk} is not filled, since its disk holds over 100 MB.")
    with (
        tempfile.TemporaryDirectory() as scratch,
        tempfile.TemporaryDirectory(dir=park.small_disk) as on_small_disk,
    ):
        district, rng = first_schools(boston(park), SCHOOLS), Random(0)
        copy = solved_workspace(Path(scratch), district)
        folder = shutil.copytree(copy.folder, Path(on_small_disk, "workspace"))
        title = f"Edits to {district.students:,} students on a full disk"
        table = Table(title, "Free, KiB", "Edits", *COLUMNS.values())
        with ForkedServer(folder) as server:
            for free in FREE_KIBIBYTES:
                counts = Counter[str]()
                for kind in KINDS:
                    counts.update(_try_edit(kind, 1024 * free, server, folder, copy, rng))
                table.add(str(free), len(KINDS), *(counts[name] for name in COLUMNS))
                if counts["torn"]:
                    raise SystemExit(f"{counts['torn']} edits were torn or misreported.")
        table.total()


def _try_edit(
    kind: str, free_bytes: int, server: ForkedServer, folder: Path, copy: Workspace, rng: Random
) -> list[str]:
    """Make an edit in the copy, which has room, and then in the folder. List where it counts."""
    before = contents_of(copy.folder)
    edit = make_edit(copy, kind, rng)
    after = contents_of(copy.folder)
    with _filled(folder.parent, free_bytes):
        answer = server.send(edit)
        verdict = verdict_on(folder, before, after)
        page = server.post("_view", {})
    server.send(edit)
    reported = "whole" if answer.get("saved") else "absent"
    facts = {
        verdict if verdict == reported else "torn": True,
        "named": "is full" in answer.get("refusal", ""),
        "opened": "view" in page,
        "resent": verdict_on(folder, before, after) == "whole",
    }
    return [name for name, holds in facts.items() if holds]


@contextmanager
def _filled(folder: Path, free_bytes: int) -> Iterator[None]:
    filler = folder / "filler"
    try:
        filler.write_bytes(bytes(shutil.disk_usage(folder).free - free_bytes))
        yield
    finally:
        filler.unlink()
