"""Damaged machine code is compiled again, and never run."""

import numpy as np
import pytest

from solver.runtime.kernel import kernel_entry
from tests.damage import DAMAGES, files_by_kind, needs_size_limit, run_python


def seventh_of_first(values):
    return values[0] / 7


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr("solver.runtime.kernel.cache_folder", lambda: tmp_path)
    return tmp_path


def is_loaded_from_cache(values):
    """Run the kernel as a new process would, and tell whether its code came from the cache."""
    entry = kernel_entry(seventh_of_first)
    assert entry(values) == values[0] / 7
    return bool(entry.stats.cache_hits)


@pytest.mark.parametrize("damage", DAMAGES)
def test_damage_to_any_kind_of_file_makes_a_kernel_compile_again(cache, damage):
    assert not is_loaded_from_cache(np.array([21]))
    kinds = files_by_kind(cache)
    assert len(kinds) == 2
    for [path] in kinds.values():
        damage(cache / path)
        assert [is_loaded_from_cache(np.array([21])) for _ in range(2)] == [False, True]


ON_A_FULL_DISK = """
import numpy as np
from pathlib import Path
from solver.runtime import kernel
from tests.solver.runtime.test_kernel_files import is_loaded_from_cache
kernel.cache_folder = lambda: Path(sys.argv[1])
limit_file_size(int(sys.argv[2]))
is_loaded_from_cache(np.array([3.5]))
"""


@needs_size_limit
def test_a_full_disk_is_named_and_leaves_no_code_under_another_signature(cache):
    """The index is written first, and here points to the code for integers when the disk fills."""
    is_loaded_from_cache(np.array([21]))
    [index] = cache.rglob("*.nbi")
    most_bytes = index.stat().st_size + 500
    index.unlink()
    child = run_python(ON_A_FULL_DISK, cache, most_bytes)
    assert "InputError: The disk that holds Bellroute's cache is full" in child.stderr
    assert index.exists()
    assert not is_loaded_from_cache(np.array([3.5]))
