import os

import pytest
from hypothesis import HealthCheck, settings

from solver.precompile import GROUPS, wait_for_kernels
from solver.runtime.memory import collect_seldom
from solver.runtime.progress import Progress

collect_seldom()  # as the command and the dashboard's worker do

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=8 if os.environ.get("NUMBA_BOUNDSCHECK") else 32,  # checked kernels are slow
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_street_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BELLROUTE_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """In a long run, the workers share out the compiling before the first test.

    Otherwise each solve and server would start a low-priority process for it, which hardly runs
    while the tests fill the cores, and which is ended with its work unfinished.
    """
    if "PYTEST_XDIST_WORKER" in os.environ or os.environ.get("NUMBA_BOUNDSCHECK"):
        wait_for_kernels(list(GROUPS), Progress())
