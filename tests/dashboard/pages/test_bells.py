from dataclasses import replace

from flask import Flask

from dashboard.pages.bells import adopt
from dashboard.state.session import open_in_workspace
from solver import Search, solve
from tests.districts import AM, PM, district, minute_rules, school


def test_adopting_new_bells_changes_nothing_else_that_was_edited_since(workspace, monkeypatch):
    old = school("A", 0, start_time=AM, end_time=PM)
    place = district([old], [("A", 1, 0, 5)])
    number = workspace.districts.add(place)
    plan = solve(place.with_bells_moved({"A": 10}), minute_rules(), Search(until="matching"))
    workspace.scenarios.add(number, plan)
    app = Flask(__name__)
    app.extensions["workspace"] = workspace
    monkeypatch.setattr("dashboard.pages.bells.reopen", lambda *_: None)
    with app.app_context():
        opened = open_in_workspace(number)
        edited = replace(old, name="Ash", x=2.0, max_ride_minutes=30.0, later_minutes=0.0)
        added = replace(place.stops[0], id="new")
        workspace.districts.change(
            number, lambda own: replace(own, schools=(edited,), stops=(*own.stops, added))
        )
        adopt(1, opened)
    saved = workspace.districts.load(number)
    assert saved.schools == (replace(edited, start_time=AM + 600, end_time=PM + 600),)
    assert saved.stops[-1] == added
