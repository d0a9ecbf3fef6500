import os
import shutil
import subprocess
import sys
from itertools import count

from filelock import FileLock

from solver import precompile
from solver.generate.uniform import uniform_district
from solver.runtime.kernel_cache import cache_folder
from solver.runtime.progress import Progress
from tests.browser.driving import APP
from tests.districts import write_district


def solve_with_cache(folder, cache, *flags):
    files = write_district(uniform_district(2, 12, 1), folder)
    command = [sys.executable, APP, "solve", *files, "--out", folder / "plan", "--yard", "1,1"]
    env = {**os.environ, "NUMBA_CACHE_DIR": str(cache)}
    return subprocess.run([*command, *flags], env=env, capture_output=True, text=True, check=True)


def test_the_first_solve_says_that_it_compiles_and_the_second_does_not(tmp_path):
    cache = tmp_path / "cache"
    first, second = (solve_with_cache(tmp_path, cache, "--until", "matching") for _ in range(2))
    assert first.stderr.startswith("Setting up the solver")
    kernels, signatures = (list(cache.rglob(f"*.{suffix}")) for suffix in ("nbi", "nbc"))
    assert len(signatures) == len(kernels) > 0
    assert "Setting up" not in second.stderr


def test_a_solve_with_any_weights_needs_no_kernel_that_was_not_compiled_ahead(tmp_path):
    precompile.wait_for_kernels(list(precompile.GROUPS), Progress())
    # Other tests write to the shared cache meanwhile, so the solve gets a copy.
    cache = tmp_path / "cache"
    copy = cache.joinpath(*cache_folder().parts[-2:])
    shutil.copytree(cache_folder(), copy, ignore=shutil.ignore_patterns(".*", "*.lock"))

    def compiled_code():
        return {path: path.stat().st_mtime_ns for path in cache.rglob("*.nbc")}

    before = compiled_code()
    solve_with_cache(tmp_path, cache, "--alpha", "1.5:0:1")
    assert compiled_code() == before != {}


def test_a_group_that_a_helper_has_begun_is_left_to_it_until_patience_ends(tmp_path, monkeypatch):
    monkeypatch.setattr(precompile, "_marker_file", lambda name: tmp_path / name)

    def wait_a_few_polls():
        polls = count()
        precompile.wait_for_kernels(["matching"], Progress(should_stop=lambda: next(polls) > 3))

    with FileLock(tmp_path / "matching.lock"):
        wait_a_few_polls()
        assert not precompile.is_compiled("matching")
        monkeypatch.setattr(precompile, "PATIENCE_SECONDS", 0)
        wait_a_few_polls()
        assert precompile.is_compiled("matching")


def test_a_helper_compiles_the_search_and_leaves_the_earlier_stages_to_the_solve(
    tmp_path, monkeypatch
):
    events = []
    monkeypatch.setattr(precompile, "_marker_file", lambda name: tmp_path / name)
    monkeypatch.setattr(precompile, "_compile_group", events.append)
    monkeypatch.setattr(os, "nice", events.append, raising=False)
    precompile.run_helper(0, precompile.activities_for_helpers(["matching", "annealing", "fleet"]))
    assert list(dict.fromkeys(events)) == [10, "search_loop", "search_loading", "repair"]
