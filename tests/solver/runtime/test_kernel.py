import os
import shutil
import subprocess
import sys
from typing import NamedTuple

import numba
import numpy as np
import pytest
from numba.extending import register_jitable
from numba.np import arrayobj

from solver.runtime.by_reference import Reference
from solver.runtime.kernel import kernel, kernel_entry
from solver.runtime.kernel_cache import ROOT, cache_folder

CHECKS_BOUNDS = os.environ.get("NUMBA_BOUNDSCHECK") == "1"


def test_no_kernel_reaches_outside_an_array():
    """Nothing checks an index in normal use, so every property test runs again with checks on."""
    options = "-q", "-rp", "-p", "no:cacheprovider", "-m", "hypothesis or bounds_checked"
    run = subprocess.run(
        [sys.executable, "-m", "pytest", *options, ROOT / "tests/solver"],
        env={**os.environ, "NUMBA_BOUNDSCHECK": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert run.returncode == 0, run.stdout
    modules = "kernel", "solve", "annealing", "fleet", "state", "bells", "edits", "bound"
    assert [name for name in modules if f"/test_{name}.py::" not in run.stdout] == []


@kernel
def element(values, index):
    return values[index]


@kernel_entry
def third(values):
    return element(values, 2)


@pytest.mark.bounds_checked
def test_an_index_in_an_inner_kernel_is_checked_only_when_asked():
    two_of_three = np.arange(3)[:2]
    if CHECKS_BOUNDS:
        with pytest.raises(IndexError):
            third(two_of_three)
    else:
        assert third(two_of_three) == 2


class Rates(NamedTuple):
    fixed: float
    per_row: float


class Ledger(NamedTuple):
    is_open: bool
    rows: np.ndarray
    rates: Rates
    column: int


@kernel
def charge(ledger, row):
    ledger.rows[row, ledger.column] = ledger.rates.fixed + ledger.rates.per_row * row


@kernel_entry
def charge_all(ledger):
    for row in range(len(ledger.rows) if ledger.is_open else 0):
        charge(ledger, row)


def test_a_kernel_reads_each_field_of_the_named_tuple_that_it_is_given():
    rows = np.zeros((2, 3))
    charge_all(Ledger(True, rows, Rates(10.0, 1.0), 2))
    charge_all(Ledger(True, rows, Rates(5.0, 2.0), 0))
    charge_all(Ledger(False, rows, Rates(9.0, 9.0), 1))
    assert rows.tolist() == [[5, 0, 10], [7, 0, 11]]
    assert [type(argument) for [argument] in charge_all.signatures] == [Reference]


@kernel_entry
def copy_record(records, source, target):
    records[target] = records[source]


def test_a_record_is_copied_whole_and_its_neighbors_are_unchanged():
    record_type = np.dtype(
        [("flag", np.bool_), ("seconds", np.float64), ("stop", np.int16)], align=True
    )
    records = np.array([(True, 0.5, -7), (False, 1.5, 8), (False, 2.5, 9)], record_type)
    copy_record(records, 0, 1)
    copy_record(records, 2, 2)
    assert records.tolist() == [(True, 0.5, -7), (True, 0.5, -7), (False, 2.5, 9)]


def test_other_code_is_compiled_as_numba_would(tmp_path, monkeypatch):
    monkeypatch.setattr("solver.runtime.kernel.cache_folder", lambda: tmp_path)
    assert kernel_entry(lambda values: values[1])(np.arange(3)) == 1
    assert arrayobj.store_item.__module__ == arrayobj.__name__
    assert numba.njit(lambda values: values[-1])(np.arange(5)[2:]) == 4


@pytest.mark.parametrize("is_inner", [False, True])
def test_a_plain_function_that_a_kernel_calls_first_still_counts_from_the_end(
    tmp_path, monkeypatch, is_inner
):
    monkeypatch.setattr("solver.runtime.kernel.cache_folder", lambda: tmp_path)
    last = numba.njit(lambda values: values[-1])

    def last_and_before_first(values):
        return last(values), values[-1]

    inner = kernel(last_and_before_first)
    entry = kernel_entry((lambda values: inner(values)) if is_inner else last_and_before_first)
    two_to_four = np.arange(5)[2:]
    from_kernel = entry(two_to_four)
    assert last(two_to_four) == 4
    assert from_kernel == (4, 1)  # the kernel's index is still taken as given


def test_a_numba_routine_that_a_kernel_calls_still_counts_from_the_end(tmp_path, monkeypatch):
    """Numba writes much of NumPy in this way, and shares what it compiles between callers."""
    monkeypatch.setattr("solver.runtime.kernel.cache_folder", lambda: tmp_path)
    last = register_jitable(lambda values: values[-1])
    assert kernel_entry(lambda values: last(values))(np.arange(5)[2:]) == 4


def test_python_cannot_call_an_inner_kernel():
    with pytest.raises(TypeError, match="only a kernel_entry"):
        element(np.arange(3), 0)


@pytest.mark.parametrize(
    ("edited", "is_stale"),
    [
        ("search/params.py", True),
        ("search/neighbors.py", True),
        ("model/search.py", True),
        ("model/dwell.py", True),
        ("reports/board.py", False),
    ],
)
def test_the_cache_is_left_behind_when_anything_that_kernels_read_changes(
    tmp_path, edited, is_stale
):
    shutil.copytree(ROOT / "solver", tmp_path / "solver", ignore=lambda *_: ["__pycache__"])
    with (tmp_path / "solver" / edited).open("a") as source:
        source.write("EDITED = True\n")
    assert (cache_folder(tmp_path) != cache_folder()) == is_stale
