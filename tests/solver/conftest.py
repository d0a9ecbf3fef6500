import pytest


@pytest.fixture(autouse=True)
def short_fitting_in_property_tests(request, monkeypatch):
    """Limit the one search that `Search.iterations` does not: fitting a plan to a scarce fleet.

    Many random districts have too few buses for any plan, and would spend its whole budget at each
    stage. Every other test keeps the real budget.
    """
    if request.node.get_closest_marker("hypothesis"):
        monkeypatch.setattr("solver.search.stage.FITTING_STEPS", (2000, 2000))
