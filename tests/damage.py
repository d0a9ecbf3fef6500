"""Ways to damage a cache, and a way to run out of disk space."""

import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pytest


def remove(file):
    file.unlink()


def cut(file):
    data = file.read_bytes()
    file.write_bytes(data[: len(data) // 2])


def zero(file):
    """Zero the third quarter, which leaves the length and any header as they were."""
    data = file.read_bytes()
    quarter = len(data) // 4
    file.write_bytes(data[: 2 * quarter] + bytes(quarter) + data[3 * quarter :])


def change_digits(file):
    """Leave a text file that still parses, but whose numbers are wrong."""
    data = file.read_bytes()
    half = len(data) // 2
    file.write_bytes(data[:half] + data[half:].translate(bytes.maketrans(b"1234", b"2341")))


DAMAGES = remove, cut, zero, change_digits


def files_by_kind(cache):
    """Group the relative paths of a folder's files by their names without hashes or numbers."""
    kinds = defaultdict(list)
    for file in sorted(cache.rglob("*")):
        if file.is_file() and file.stat().st_size:  # A lock or a marker holds nothing.
            path = file.relative_to(cache)
            kinds[re.sub(r"[0-9a-f]{16,}|\d+", "#", path.as_posix())].append(path)
    return kinds


needs_size_limit = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such limit")
LIMIT_FILE_SIZE = """
import resource, sys
sys.dont_write_bytecode = True
def limit_file_size(most_bytes):
    resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, resource.RLIM_INFINITY))
"""


def run_python(script, *arguments):
    """Run a script in a new process, where it may call `limit_file_size` to fill the disk."""
    command = [sys.executable, "-c", LIMIT_FILE_SIZE + script, *map(str, arguments)]
    return subprocess.run(
        command, cwd=Path(__file__).parents[1], capture_output=True, text=True, check=False
    )
