"""How soon the server answers with 15,000 students on streets: alone, and for ten at once."""

import multiprocessing
import os
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from random import Random
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from benchmarks.desk_client import PageClient, add_timings
from benchmarks.options import Options
from benchmarks.records.boston import RULES, SCENARIO_ID, solved_workspace
from benchmarks.records.edits import COMMAND_MAKERS
from benchmarks.street_rosters import write_roster
from benchmarks.table import Table
from dashboard.jobs.kinds import queue_job
from dashboard.jobs.manager import WORKSPACE_VARIABLE
from dashboard.jobs.solve import SolveJob
from dashboard.jobs.worker import work_in_background
from dashboard.storage import Workspace
from solver import Search, add_streets, read_district
from solver.model.scenario import Scenario
from solver.runtime.cache_files import CACHE_VARIABLE
from tests.browser.driving import Server

ALONE, TOGETHER = "streets alone", "streets together"
"""The names by which `--only` selects the two cases."""
MAP_FILE = "harrisburg.osm.pbf"
STUDENT_COUNT = 15_000
ADD_STUDENT = "Add a student"
EDIT_KINDS = ADD_STUDENT, "Move a stop on the map", "Move a stop to another trip"
EDITS_PER_KIND = 40
CLIENT_COUNT = 10
CALLS_PER_CLIENT = 3
"""In each call, a client types an address into the search box, and then adds a student."""
LETTERS_TYPED = 12
SECONDS_PER_LETTER = 0.3
LONG_SEARCH = Search(seconds=3600)


class _Desk(NamedTuple):
    """What one client saw."""

    search_seconds: list[float]
    edit_seconds: list[float]
    added_names: list[str]


def measure_on_streets(options: Options) -> None:
    """Make up a large district on a real map, and time a real server's answers about it."""
    if not (options.selects(ALONE) or options.selects(TOGETHER)):
        return
    extract = options.streets_folder / MAP_FILE
    with tempfile.TemporaryDirectory() as scratch:
        roster, cache = Path(scratch, "roster"), Path(scratch, "cache")
        with patch.dict(os.environ, {CACHE_VARIABLE: str(cache)}):
            write_roster(extract, roster, student_count=STUDENT_COUNT)
            district = add_streets(read_district(roster, place_stops=True), extract)
            workspace = solved_workspace(Path(scratch, "workspace"), district)
            server = Server(workspace.folder)
            try:
                if options.selects(ALONE):
                    time_edits(server, workspace, cache)
                if options.selects(TOGETHER):
                    time_clients_during_solve(server, workspace)
            finally:
                server.kill()


def time_edits(server: Server, workspace: Workspace, cache: Path) -> None:
    """Time edits that are made one after another. One that is refused is drawn again."""
    table = Table(
        f"Milliseconds to save an edit, with {STUDENT_COUNT:,} students on streets",
        "Edit",
        "First",
        "Median",
        "95th percentile",
        "Median of processor time",
        "Cache growth per edit, KB",
    )
    client = PageClient(server.link)
    for kind in EDIT_KINDS:
        scenario, rng = workspace.scenarios.load(SCENARIO_ID), Random(kind)
        cached_bytes = _bytes_in(cache)
        seconds: list[float] = []
        processor_seconds = []
        while len(seconds) < EDITS_PER_KIND:
            edit = COMMAND_MAKERS[kind](scenario, rng)
            began, used = time.perf_counter(), sum(server.process.cpu_times()[:2])
            if client.save(edit):
                seconds.append(time.perf_counter() - began)
                processor_seconds.append(sum(server.process.cpu_times()[:2]) - used)
                client.refresh()
        kilobytes = (_bytes_in(cache) - cached_bytes) / EDITS_PER_KIND / 1000
        add_timings(table, kind, seconds, round(1000 * np.median(processor_seconds)), kilobytes)


def _bytes_in(folder: Path) -> int:
    """Add up a folder's files, but for SQLite's logs, which it empties when they reach 4 MB."""
    files = (path for path in folder.rglob("*") if not path.name.endswith(("-wal", "-shm")))
    return sum(path.stat().st_size for path in files)


def time_clients_during_solve(server: Server, workspace: Workspace) -> None:
    """Have ten clients search and add students, while a new plan is made from their scenario."""
    scenario = workspace.scenarios.load(SCENARIO_ID)
    with _solving(workspace) as run_id, ThreadPoolExecutor(CLIENT_COUNT) as pool:
        desks = list(
            pool.map(lambda number: _take_calls(server, scenario, number), range(CLIENT_COUNT))
        )
        if workspace.runs.get(run_id).state != "running":
            raise SystemExit(f"The solve ended too soon. {workspace.runs.get(run_id).error}")
    table = Table(
        f"Milliseconds to answer {CLIENT_COUNT} clients during a solve",
        "Request",
        "First",
        "Median",
        "95th percentile",
    )
    add_timings(table, "Search", [each for desk in desks for each in desk.search_seconds])
    add_timings(table, ADD_STUDENT, [each for desk in desks for each in desk.edit_seconds])

    added = {name for desk in desks for name in desk.added_names}
    table = Table("Students added during the solve", "Scenario", "Sent", "Saved", "Lost")
    solved_id = workspace.runs.get(run_id).scenario
    for title, scenario_id in ("The one edited", SCENARIO_ID), ("The solve's", solved_id or 0):
        students = workspace.scenarios.load(scenario_id).district.students_by_key.values()
        lost = added - {student.name for student in students}
        table.add_row(title, CLIENT_COUNT * CALLS_PER_CLIENT, len(added), len(lost))


@contextmanager
def _solving(workspace: Workspace) -> Iterator[int]:
    """Keep a worker process solving on every core, and then stop it. Yields the run's id."""
    run_id = queue_job(workspace, SCENARIO_ID, SolveJob(RULES, LONG_SEARCH))
    with patch.dict(os.environ, {WORKSPACE_VARIABLE: str(workspace.folder)}):
        spawning = multiprocessing.get_context("spawn")
        worker = spawning.Process(target=work_in_background, args=[run_id])
        worker.start()
    try:
        workspace.runs.attach(run_id, worker.pid or 0)
        yield run_id
    finally:
        while worker.is_alive() and not workspace.runs.get(run_id).scenario:
            time.sleep(1)  # It has no plan to keep yet.
        workspace.runs.ask_to_stop(run_id)
        worker.join()


def _take_calls(server: Server, scenario: Scenario, number: int) -> _Desk:
    """Work as one planner on the phone, without a pause between calls."""
    client, rng, desk = PageClient(server.link), Random(number), _Desk([], [], [])
    students = list(scenario.district.students_by_key.values())
    for _ in range(CALLS_PER_CLIENT):
        address = rng.choice(students).home.address
        for letters in range(1, LETTERS_TYPED + 1):
            desk.search_seconds.append(client.time_request("_search", {"query": address[:letters]}))
            time.sleep(SECONDS_PER_LETTER)
        client.refresh()  # as the page's polls would have
        edit, began = COMMAND_MAKERS[ADD_STUDENT](scenario, rng), time.perf_counter()
        if client.save(edit):
            desk.edit_seconds.append(time.perf_counter() - began)
            desk.added_names.append(edit["name"])
        client.refresh()
    return desk
