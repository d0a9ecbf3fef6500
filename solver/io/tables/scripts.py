"""Run a parser in a process of its own, since a damaged file can make it crash or hang."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from solver.runtime.processes import end_process

MEMORY_BYTES = 4 * 2**30


def run_script(
    script: str, argument: object, data: bytes, seconds: float
) -> subprocess.CompletedProcess[bytes]:
    """Run a script from this folder with `data` on standard input, and limited time and memory."""
    import psutil

    command = [sys.executable, "-P", str(Path(__file__).with_name(script)), str(argument)]
    # Each thread of NumPy's would reserve part of the memory that is allowed.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=environment
    ) as process:
        with suppress(AttributeError, psutil.Error, OSError, ValueError):  # Only Linux has rlimit.
            psutil.Process(process.pid).rlimit(psutil.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
        try:
            output, _ = process.communicate(data, seconds)
        except subprocess.TimeoutExpired:
            output = b""
        finally:
            end_process(process)
    return subprocess.CompletedProcess(command, process.returncode, output)
