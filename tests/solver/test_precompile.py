import os
import subprocess
import sys
from itertools import count

from filelock import FileLock

from solver import precompile
from solver.generate.uniform import uniform_district
from solver.runtime.progress import Progress
from tests.browser.driving import APP
from tests.districts import write_district


def test_the_first_solve_says_that_it_compiles_and_the_second_compiles_nothing(tmp_path):
    files = write_district(uniform_district(2, 12, 1), tmp_path)
    command = [sys.executable, APP, "solve", *files, "--out", tmp_path / "plan", "--yard", "1,1"]
    env = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_DEBUG_CACHE": "1"}
    first, second = (
        subprocess.run(
            [*command, "--alpha", alpha], env=env, capture_output=True, text=True, check=True
        )
        for alpha in ("200:10:1", "1.5:0:1")
    )
    assert first.stderr.startswith("Compiling the solver")
    kernels, signatures = (list((tmp_path / "cache").rglob(f"*.{own}")) for own in ("nbi", "nbc"))
    assert len(signatures) == len(kernels) > 0
    assert "Compiling" not in second.stderr
    assert "data saved" not in second.stdout


def test_a_group_that_a_helper_has_begun_is_left_to_it_until_patience_ends(tmp_path, monkeypatch):
    monkeypatch.setattr(precompile, "_marker", lambda name: tmp_path / name)

    def wait_a_few_turns():
        turns = count()
        precompile.wait_for_kernels(["matching"], Progress(should_stop=lambda: next(turns) > 3))

    with FileLock(tmp_path / "matching.lock"):
        wait_a_few_turns()
        assert not precompile.is_compiled("matching")
        monkeypatch.setattr(precompile, "PATIENCE_SECONDS", 0)
        wait_a_few_turns()
        assert precompile.is_compiled("matching")


def test_a_solves_helper_begins_on_the_search_and_leaves_it_the_earlier_stages(
    tmp_path, monkeypatch
):
    done = []
    monkeypatch.setattr(precompile, "_marker", lambda name: tmp_path / name)
    monkeypatch.setattr(precompile, "_compile", done.append)
    monkeypatch.setattr(os, "nice", done.append, raising=False)
    precompile.help_out(0, precompile.for_helpers(["matching", "annealing", "fleet"]))
    assert list(dict.fromkeys(done)) == [10, "search_loop", "search_loading", "repair"]
