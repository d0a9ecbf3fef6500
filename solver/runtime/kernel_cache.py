"""Keep compiled kernels in a folder that is named by a hash of all that they were compiled from.

Numba by itself notices an edit only in a kernel's own file. It would go on using the old code of a
kernel that another file defines, and the old value of an imported constant.
"""

import ast
import hashlib
import os
import tempfile
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

import platformdirs

ROOT = Path(__file__).parents[2]
"""The folder that holds the `solver` package."""


@cache
def kernel_sources(root: Path) -> list[Path]:
    """Return every source file with a Numba-compiled function, and all that those files import.

    Indirect imports count too. A change to any of these files makes the cached machine code stale.
    """
    to_scan = [path for path in root.glob("solver/**/*.py") if b"\n@kernel" in path.read_bytes()]
    sources = set(to_scan)
    while to_scan:
        new_files = set(_imported_files(to_scan.pop(), root)) - sources
        sources |= new_files
        to_scan += new_files
    return sorted(sources)


def _imported_files(path: Path, root: Path) -> Iterator[Path]:
    """Yield the files of the `solver` package that a file imports at its top level."""
    for statement in ast.parse(path.read_bytes()).body:
        if isinstance(statement, ast.Import):
            modules = [alias.name for alias in statement.names]
        elif isinstance(statement, ast.ImportFrom):
            parent = statement.module or ""
            modules = [parent, *(f"{parent}.{alias.name}" for alias in statement.names)]
        else:
            continue
        for module in modules:
            if module.startswith("solver."):
                stem = root.joinpath(*module.split("."))
                yield from filter(Path.is_file, (stem.with_suffix(".py"), stem / "__init__.py"))


@cache
def cache_folder(root: Path = ROOT) -> Path:
    """Create and return the folder for the machine code that Numba compiles from `root`'s sources.

    It is under `NUMBA_CACHE_DIR` or the user's cache folder, since the package may be read-only. If
    that cannot be written to, it is a temporary folder.
    """
    compiler_settings = version("numba"), os.environ.get("NUMBA_BOUNDSCHECK")
    digest = hashlib.sha256(repr(compiler_settings).encode())
    for path in kernel_sources(root):
        digest.update(path.read_bytes())
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("bellroute", False)
    folder = Path(base, "kernels", digest.hexdigest()[:16]).absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()  # fails if the folder cannot be written to
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="bellroute-"), *folder.parts[-2:])
        folder.mkdir(parents=True)
    return folder
