"""When a page that follows a run is told to open its plan."""

import os

import pytest
from flask import Flask

from dashboard.jobs.kinds import queue
from dashboard.jobs.solve import SolveJob
from dashboard.state.polling import poll_run
from dashboard.state.session import open_in_workspace
from dashboard.storage import Workspace
from solver import Rules, Search, solve
from solver.generate.uniform import uniform_district


class Following:
    """A run, and the stores of a page that was open before it saved anything."""

    def __init__(self, workspace):
        place = uniform_district(2, 20, 0)
        self.workspace, self.district = workspace, workspace.districts.add(place)
        self.plan = solve(place, Rules(), Search(until="matching"))
        self.run = queue(workspace.runs, self.district, SolveJob(Rules(), Search()))
        workspace.runs.attach(self.run, os.getpid())
        self.held = {"run": None, "opened": open_in_workspace(self.district)}

    def save(self):
        self.workspace.scenarios.save_for_run(self.run, self.plan)

    def revision_opened(self, is_drawn=True):
        changes = poll_run(self.held["run"], self.held["opened"], is_drawn=is_drawn)
        self.held |= changes
        return changes.get("opened", {}).get("revision")


@pytest.fixture
def page(tmp_path):
    app = Flask(__name__)
    app.extensions["workspace"] = Workspace(tmp_path)
    with app.app_context():
        yield Following(app.extensions["workspace"])


def test_a_better_plan_waits_until_the_last_is_drawn_but_the_final_one_does_not(page):
    assert page.revision_opened() is None
    page.save()
    assert page.revision_opened(is_drawn=False) == 1
    page.save()
    assert [page.revision_opened(drawn) for drawn in (False, False, True, True)] == [
        None,
        None,
        2,
        None,
    ]
    page.save()
    page.workspace.runs.finish(page.run, "done")
    assert page.revision_opened(is_drawn=False) == 3


def test_a_page_that_came_with_the_plan_is_not_told_to_open_it_again(page):
    page.save()
    page.held["opened"] = open_in_workspace(page.district)
    assert page.revision_opened() is None


def test_a_planner_who_turned_to_another_plan_is_left_there(page):
    page.save()
    assert page.revision_opened() == 1
    other = page.workspace.scenarios.add(page.district, page.plan)
    page.held["opened"] = open_in_workspace(page.district, other)
    page.save()
    assert page.revision_opened() is None
    page.workspace.runs.finish(page.run, "done")
    assert page.revision_opened() is None
