"""Prove a lower bound on the number of buses, in a separate process that yields to every run."""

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
from dashboard.storage.bounds import ProvenBound
from dashboard.storage.database import DiskFullError, GoneError
from solver.model.bound import why_no_bound
from solver.model.scenario import Scenario
from solver.runtime.processes import end_process
from solver.runtime.progress import Progress, Status
from solver.travel import why_times_differ

VERSION_GONE_EXIT_CODE = 3
"""A proof exits with this if a solve has replaced its version. The next poll starts a new one."""


class Proof(NamedTuple):
    """A process that is proving a lower bound."""

    process: subprocess.Popen[bytes]
    district_id: int
    fingerprint: str
    """A hash of the data and rules that the bound is for."""
    limit_seconds: float


class Prover:
    """Starts and stops the process that proves a lower bound. Only one runs at a time.

    The process records each better bound as soon as it has it, so ending it loses nothing.
    """

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._lock = RLock()
        self._proof: Proof | None = None

    def keep_proving(
        self, district_id: int, version_id: int, scenario: Scenario, limit_seconds: float
    ) -> bool:
        """Start proving the fewest buses that a scenario could need, if that is worth doing.

        Only one proof runs at a time, in its own process. Stop any proof instead if `limit_seconds`
        is 0 or a background job is running. Return whether a proof for this scenario's data and
        rules is now in progress.
        """
        with self._lock:
            is_solver_busy = self._workspace.runs.running() is not None
            self._clear_finished_proof()
            needs_proof = self._needs_proof(scenario, limit_seconds)
            if not limit_seconds or is_solver_busy:
                self.stop()
            elif needs_proof and not self._proof:
                process = self._start_process(district_id, version_id, limit_seconds)
                self._proof = Proof(process, district_id, scenario.premises, limit_seconds)
            return bool(self._proof and self._proof.fingerprint == scenario.premises)

    def stop(self) -> None:
        """End the process that is proving a lower bound on buses, if there is one."""
        with self._lock:
            if self._proof:
                end_process(self._proof.process)
                self._proof = None

    def _clear_finished_proof(self) -> None:
        """Forget the process that was proving a lower bound on buses, if it has ended.

        Its time limit is recorded as tried, so that the same proof is not started again.
        """
        proof = self._proof
        if proof is None or proof.process.poll() is None:
            return
        # A failure is recorded too, since it would otherwise be tried again forever.
        if proof.process.returncode != VERSION_GONE_EXIT_CODE:
            time_tried = ProvenBound(0, proof.limit_seconds)
            self._workspace.bounds.record(proof.district_id, proof.fingerprint, time_tried)
        self._proof = None

    def _needs_proof(self, scenario: Scenario, limit_seconds: float) -> bool:
        """Return whether a proof with this time limit could raise the lower bound on buses."""
        proven = self._workspace.bounds.get(scenario.premises)
        is_optimal = max(proven.buses, scenario.lower_bound or 0) >= scenario.plan.fleet
        cannot_be_proven = (
            scenario.faults
            or why_times_differ(scenario)
            or why_no_bound(scenario.district, scenario.rules)
        )
        was_tried = proven.seconds >= limit_seconds
        return not (is_optimal or cannot_be_proven or was_tried)

    def _start_process(
        self, district_id: int, version_id: int, limit_seconds: float
    ) -> subprocess.Popen[bytes]:
        """Start a process that proves a lower bound on buses for a scenario's stored version."""
        folder = self._workspace.folder.resolve()
        arguments = [folder, district_id, version_id, limit_seconds, os.getpid()]
        return subprocess.Popen([sys.executable, "-m", __name__, *map(str, arguments)], cwd=ROOT)


def prove(
    workspace: Workspace, district_id: int, version_id: int, limit_seconds: float, server_pid: int
) -> None:
    """Prove a lower bound on buses for a scenario's stored version, and record each improvement.

    This runs in the proof's own process. It ends early if the server that started it has exited.
    """
    from solver.scenarios.lower_bound import prove_scenario_bound

    scenario = workspace.versions.load(version_id)
    recorded_buses = 0

    def record_if_better(status: Status) -> None:
        """Store the lower bound on buses from a progress report, if it is the highest so far."""
        nonlocal recorded_buses
        if status.activity == "proving" and status.buses and status.buses > recorded_buses:
            with suppress(sqlite3.Error, DiskFullError):  # the next report tries again
                workspace.bounds.record(
                    district_id, scenario.premises, ProvenBound(status.buses, 0)
                )
                recorded_buses = status.buses

    def has_server_exited() -> bool:
        if sys.platform == "win32":
            # On Windows, a process keeps its parent's id after the parent has exited.
            return not psutil.pid_exists(server_pid)
        return os.getppid() != server_pid

    buses = prove_scenario_bound(
        scenario, limit_seconds, Progress(record_if_better, has_server_exited)
    )
    workspace.bounds.record(district_id, scenario.premises, ProvenBound(buses, 0))


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl+C, the server ends this process instead
    if hasattr(os, "nice"):
        os.nice(19)
    folder, district, version, seconds, server = sys.argv[1:]
    try:
        prove(Workspace(Path(folder)), int(district), int(version), float(seconds), int(server))
    except GoneError:
        sys.exit(VERSION_GONE_EXIT_CODE)
