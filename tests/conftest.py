import os

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=12 if os.environ.get("NUMBA_BOUNDSCHECK") else 45,  # checked kernels are slow
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_street_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BELLROUTE_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
