"""Where compiled kernels are kept: in a folder named by everything that they were compiled from.

Numba notices an edit only in a kernel's own file. It would go on using the old code of a kernel
that another file defines, and the old value of a constant that it imports.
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
    """Every file that defines a kernel, and every file that those import, however indirectly."""
    waiting = [path for path in root.glob("solver/**/*.py") if b"\n@kernel" in path.read_bytes()]
    found = set(waiting)
    while waiting:
        imported = set(_imported_files(waiting.pop(), root)) - found
        found |= imported
        waiting += imported
    return sorted(found)


def _imported_files(path: Path, root: Path) -> Iterator[Path]:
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
    """A folder that can be written to, even where the package cannot."""
    compiler = version("numba"), os.environ.get("NUMBA_BOUNDSCHECK")
    digest = hashlib.sha256(repr(compiler).encode())
    for path in kernel_sources(root):
        digest.update(path.read_bytes())
    home = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("bellroute", False)
    folder = Path(home, "kernels", digest.hexdigest()[:16]).absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="bellroute-"), *folder.parts[-2:])
        folder.mkdir(parents=True)
    return folder
