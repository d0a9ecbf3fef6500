"""Kill a process together with its children, and wait until they are gone."""

import subprocess
import time
from contextlib import suppress
from typing import Any

MAX_WAIT_SECONDS = 10
POLL_SECONDS = 0.005


def end_process(process: "subprocess.Popen[Any]") -> None:
    """Kill a process and all that it started, and wait for them to end.

    On Windows a process holds its files until it is gone, and a virtual environment's Python is a
    launcher with the real Python as its child.
    """
    if process.poll() is None:
        end_children(process.pid)
        process.kill()
    process.wait()


def end_children(pid: int) -> None:
    """Kill all the descendants of a process, but not that process, and wait for them to end.

    The wait is limited to `MAX_WAIT_SECONDS`.
    """
    import psutil

    with suppress(psutil.NoSuchProcess):
        children = psutil.Process(pid).children(recursive=True)
        for child in children:
            with suppress(psutil.NoSuchProcess):
                child.kill()
        deadline = time.monotonic() + MAX_WAIT_SECONDS
        for child in children:
            with suppress(psutil.NoSuchProcess):
                while (
                    child.is_running()
                    and child.status() != psutil.STATUS_ZOMBIE
                    and time.monotonic() < deadline
                ):
                    time.sleep(POLL_SECONDS)
