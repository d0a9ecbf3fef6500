from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from dashboard.state.saved_plans import save_unless_saved
from tests.dashboard.tabs import Tab
from tests.dashboard.village import village


def test_a_double_click_saves_a_plan_once(workspace):
    tab = Tab.of_new_district(workspace, village()).solve()
    district_id = tab.entry.district
    plan = replace(tab.scenario, rules=tab.scenario.rules.replace(capacity=50))

    def click(_):
        return save_unless_saved(
            workspace,
            district_id,
            plan,
            lambda saved: saved.rules == plan.rules,
            name="",
            title="",
            draft_id=tab.number,
        )

    with ThreadPoolExecutor(4) as threads:
        assert len(set(threads.map(click, range(4)))) == 1
    assert len(workspace.scenarios.entries(district_id)) == 2
