import pytest

from tests.solver.travel.streets.networks import Network


@pytest.fixture
def network():
    return Network()
