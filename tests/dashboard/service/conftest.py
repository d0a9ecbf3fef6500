import pytest

from solver import Rules
from solver.model.scenario import Scenario
from tests.dashboard.service.office import START, Office
from tests.dashboard.tabs import QUICK
from tests.dashboard.village import village


@pytest.fixture
def office(tmp_path):
    """The village on two buses, with its first plan in service since today."""
    office = Office(tmp_path, Scenario(village(), Rules(capacity=4, max_stop_students=3), QUICK))
    office.first = office.issue(START)
    return office
