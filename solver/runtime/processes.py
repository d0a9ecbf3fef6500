"""End a process for good."""

import subprocess
import time
from contextlib import suppress
from typing import Any

PATIENCE_SECONDS = 10


def end_process(process: "subprocess.Popen[Any]") -> None:
    """Kill it and all that it started, and wait for them.

    On Windows a process holds its files until it has gone, and a virtual environment's Python is a
    launcher with the real one as its child.
    """
    if process.poll() is None:
        end_children(process.pid)
        process.kill()
    process.wait()


def end_children(pid: int) -> None:
    import psutil

    with suppress(psutil.NoSuchProcess):
        children = psutil.Process(pid).children(recursive=True)
        for child in children:
            with suppress(psutil.NoSuchProcess):
                child.kill()
        deadline = time.monotonic() + PATIENCE_SECONDS
        for child in children:
            with suppress(psutil.NoSuchProcess):
                while (
                    child.is_running()
                    and child.status() != psutil.STATUS_ZOMBIE
                    and time.monotonic() < deadline
                ):
                    time.sleep(0.005)
