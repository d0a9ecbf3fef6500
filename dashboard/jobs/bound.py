"""Proving a lower bound in a process of its own, which gives way to every run."""

import os
import signal
import sqlite3
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from threading import RLock
from typing import NamedTuple

import psutil

from dashboard.paths import ROOT
from dashboard.storage import Workspace
from dashboard.storage.bounds import Proven
from dashboard.storage.database import DiskFullError, GoneError
from solver.model.bound import why_no_bound
from solver.model.scenario import Scenario
from solver.runtime.processes import end_process
from solver.runtime.progress import Progress, Status
from solver.travel import why_times_differ

VERSION_GONE = 3
"""A proof's exit code if a solve has replaced its version meanwhile. The next poll starts again."""


class Proof(NamedTuple):
    process: subprocess.Popen[bytes]
    district: int
    premises: str
    seconds: float


class Prover:
    """One proof goes at a time. It records each better bound at once, so ending it loses none."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._lock = workspace, RLock()
        self._proof: Proof | None = None

    def keep_proving(self, district: int, version: int, scenario: Scenario, seconds: float) -> bool:
        """Begin a proof for this scenario if it needs one. Returns whether one is under way."""
        with self._lock:
            bounds, run = self._workspace.bounds, self._workspace.runs.latest()
            if (last := self._proof) and last.process.poll() is not None:
                # A failure counts too, since it would otherwise be tried again forever.
                if last.process.returncode != VERSION_GONE:
                    bounds.record(last.district, last.premises, Proven(0, last.seconds))
                self._proof = None
            proven = bounds.get(scenario.premises)
            is_met = max(proven.buses, scenario.lower_bound or 0) >= scenario.plan.fleet
            cannot = (
                scenario.faults
                or why_times_differ(scenario)
                or why_no_bound(scenario.district, scenario.rules)
            )
            if not seconds or (run and run.state == "running"):
                self.stop()
            elif not (self._proof or is_met or cannot or proven.seconds >= seconds):
                arguments = (
                    self._workspace.folder.resolve(),
                    district,
                    version,
                    seconds,
                    os.getpid(),
                )
                command = [sys.executable, "-m", __name__, *map(str, arguments)]
                process = subprocess.Popen(command, cwd=ROOT)
                self._proof = Proof(process, district, scenario.premises, seconds)
            return bool(self._proof and self._proof.premises == scenario.premises)

    def stop(self) -> None:
        with self._lock:
            if self._proof:
                end_process(self._proof.process)
                self._proof = None


def prove(workspace: Workspace, district: int, version: int, seconds: float, server: int) -> None:
    """What a proof's process does. It ends early if the server that started it has gone."""
    from solver.scenarios.lower_bound import bound_for

    scenario, recorded = workspace.versions.load(version), 0

    def record(status: Status) -> None:
        nonlocal recorded
        if status.activity == "proving" and status.buses and status.buses > recorded:
            with suppress(sqlite3.Error, DiskFullError):  # the next report tries again
                workspace.bounds.record(district, scenario.premises, Proven(status.buses, 0))
                recorded = status.buses

    def is_orphan() -> bool:
        # On Windows a process keeps its parent's id after that has gone.
        return not psutil.pid_exists(server) if sys.platform == "win32" else os.getppid() != server

    buses = bound_for(scenario, seconds, Progress(record, is_orphan))
    workspace.bounds.record(district, scenario.premises, Proven(buses, 0))


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl+C the server ends it instead
    if hasattr(os, "nice"):
        os.nice(19)
    folder, district, version, seconds, server = sys.argv[1:]
    try:
        prove(Workspace(Path(folder)), int(district), int(version), float(seconds), int(server))
    except GoneError:
        sys.exit(VERSION_GONE)
