"""The safety review: what is on it, and how long a planner's answers last."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from dashboard.editing import Editor, Held
from dashboard.figures.safety_card import safety_card
from dashboard.storage import Workspace
from solver import InputError, Rules, read_plan, safety_review, write_plan
from solver.commands.command import PointNeededError
from solver.commands.data import LoadData
from solver.commands.road_notes import AddRoadNote
from solver.commands.safety import AcceptRisk, AcceptTurningCircles, NoteRoadAt
from solver.commands.stops import ChangeStop, PlaceStop
from solver.commands.streets import CloseStreet
from solver.evaluation.display import Display
from solver.model.district import Closure
from solver.model.road_notes import RoadNote
from solver.reports.assumptions import assumptions_by_topic
from solver.reports.briefing import briefing
from solver.reports.report_data import ReportData
from tests.dashboard.safety_towns import (
    BY_THE_TRACKS,
    CLEAR_OF_THE_TRACKS,
    COURT_END,
    DOOR_SIDE,
    FAR_SIDE,
    IN_THE_COURT,
    SCHOOL,
    solved_tab,
    town,
    with_given_stops,
    with_students,
)
from tests.dashboard.tabs import Tab
from tests.districts import run_command, write_district
from tests.solver.students.rosters import rows_of, student
from tests.solver.travel.streets.networks import bare_district, needs_valhalla, point

pytestmark = needs_valhalla


def kinds(tab):
    return [item.kind for item in safety_review(tab.scenario)]


def statuses(tab):
    return [item.status for item in safety_review(tab.scenario)]


def accept_first(tab):
    return tab.do(AcceptRisk(safety_review(tab.scenario)[0].key))


def test_given_stops_go_on_the_review_worst_first_and_break_no_rule(workspace, tmp_path):
    stops = IN_THE_COURT, BY_THE_TRACKS, DOOR_SIDE, FAR_SIDE, CLEAR_OF_THE_TRACKS, (300, -900)
    scenario = solved_tab(workspace, with_given_stops(tmp_path, *stops)).scenario
    assert [(item.kind, item.stop_ids, item.children) for item in safety_review(scenario)] == [
        ("crosses collector", ("4",), 5),
        ("near railroad", ("2",), 5),
        ("tight turnaround", ("1",), 5),
        ("unreachable stop", ("6",), 5),
    ]
    assert safety_review(scenario)[2].point == pytest.approx(point(*COURT_END), abs=1e-6)
    assert (scenario.faults, scenario.warnings) == ((), ())


def test_a_place_has_one_item_for_all_its_schools_visits_and_risks(workspace, tmp_path):
    network = town()
    network.way((250, 100), (250, 200), (250, 300), railway="rail")
    birch = next(way for way in network.data.ways.values() if way.tags.get("name") == "Birch St")
    birch.nodes.insert(2, network.node((250, 200)))
    district = with_given_stops(tmp_path, FAR_SIDE, (301, 207), network=network)
    other_school = replace(district.schools[0], id="B", name="B", x=point(590, 420)[0])
    stops = district.stops[0], replace(district.stops[1], school="B", students=2)
    district = replace(district, schools=(*district.schools, other_school), stops=stops)
    [item] = safety_review(solved_tab(workspace, district).scenario)
    assert (item.kinds, item.children) == (("crosses collector", "near railroad"), 7)


@pytest.mark.parametrize(
    ("child", "birch", "kind"),
    [
        (student(0, (300, 215), wheelchair=True), "primary", "crosses main road"),
        (student(0, (300, 215)), "tertiary", "crosses collector"),
        (student(0, (300, 215), door_to_door=True), "residential", "crosses street"),
        (student(0, (280, -290), door_to_door=True), "residential", "near railroad"),
    ],
)
def test_a_home_with_no_choice_is_on_the_review(workspace, tmp_path, child, birch, kind):
    tab = solved_tab(workspace, with_students(tmp_path, child, network=town(birch)))
    assert (kinds(tab), tab.scenario.faults) == ([kind], ())


@pytest.mark.parametrize(
    ("tags", "kind"),
    [
        ({}, "stop on another street"),
        ({"highway": "tertiary"}, "assumed sidewalk"),
        ({"foot": "no"}, "no safe walk"),
    ],
)
def test_the_walk_from_a_home_that_the_bus_cannot_reach_is_judged(workspace, tmp_path, tags, kind):
    network = town()
    network.road((400, 600), (400, 750), name="Weak Ln", maxweight="3", **tags)
    child = student(0, (412, 720), door_to_door=True)
    assert kinds(solved_tab(workspace, with_students(tmp_path, child, network=network))) == [kind]


def test_an_acceptance_outlives_solves_new_files_restarts_and_the_plan_folder(workspace, tmp_path):
    tab = solved_tab(workspace, with_given_stops(tmp_path, FAR_SIDE, IN_THE_COURT))
    keys = [item.key for item in safety_review(tab.scenario)]
    plan = tab.scenario.plan
    assert not accept_first(tab).needs_confirmation
    assert (statuses(tab), tab.scenario.plan) == (["accepted", "open"], plan)

    # The new file numbers the stops differently, and rounds their coordinates differently.
    tab.do(LoadData(bare_district(SCHOOL, CLEAR_OF_THE_TRACKS, IN_THE_COURT, (301, 207))))
    tab.solve(seed=7)
    tab = Tab(Workspace(workspace.folder), tab.number)
    assert [item.key for item in safety_review(tab.scenario)] == keys
    assert statuses(tab) == ["accepted", "open"]

    write_plan(tab.scenario, tmp_path / "plan")
    assert safety_review(read_plan(tmp_path / "plan")) == safety_review(tab.scenario)
    first, second = rows_of(tmp_path / "plan/safety_review.csv")
    assert (first["kind"], first["stops"], first["status"]) == (
        "crosses collector",
        "3",
        "accepted",
    )
    assert (float(second["longitude"]), float(second["latitude"])) == pytest.approx(
        point(*COURT_END), abs=1e-6
    )

    files = write_district(tab.district, tmp_path)
    for flag in "--update", "--rules-from":
        result = run_command(
            "solve",
            *files,
            flag,
            tmp_path / "plan",
            "--iterations",
            100,
            "--out",
            tmp_path / "next",
        )
        assert "The safety review has 1 open item, and 1 accepted." in result.output


def test_an_acceptance_can_be_undone_taken_back_and_sent_twice(workspace, tmp_path):
    tab = solved_tab(workspace, with_given_stops(tmp_path, IN_THE_COURT))
    stale, [item] = tab.another(), safety_review(tab.scenario)
    tab.do(AcceptRisk(item.key))
    assert not stale.do(AcceptRisk(item.key)).changes_anything
    assert tab.history[-1] == "Accept the safety item at Quiet Ct"
    tab.undo()
    assert statuses(tab) == ["open"]
    tab.undo(is_redo=True)
    tab.do(AcceptRisk(item.key, accepted=False))
    assert (statuses(tab), tab.district.accepted_risks) == (["open"], ())


def test_turning_circles_are_accepted_together_and_nothing_worse_is(workspace, tmp_path):
    network = town()
    network.data.node_tags[network.node(COURT_END)] = {"highway": "turning_circle"}
    district = with_given_stops(tmp_path, IN_THE_COURT, BY_THE_TRACKS, network=network)
    tab = solved_tab(workspace, district)
    command = AcceptTurningCircles(tuple(item.key for item in safety_review(tab.scenario)))
    assert not tab.do(AcceptTurningCircles(("gone",))).changes_anything
    tab.do(command)
    assert (kinds(tab), statuses(tab)) == (["near railroad", "turnaround"], ["open", "accepted"])
    assert tab.history[-1] == "Accept 1 turning circle"
    assert not tab.do(command).changes_anything


def test_an_item_is_open_again_only_if_it_gets_worse(workspace, tmp_path):
    tab = solved_tab(workspace, with_given_stops(tmp_path, FAR_SIDE))
    accept_first(tab)
    tab.do(AddRoadNote(RoadNote("main", "Birch St", "point", (point(300, 200),))))
    assert (kinds(tab), statuses(tab)) == (["crosses main road"], ["open"])
    tab.undo()
    tab.undo()
    tab.do(AddRoadNote(RoadNote("main", "Birch St", "point", (point(300, 200),))))
    accept_first(tab)
    tab.do(AddRoadNote(RoadNote("collector", "Birch St", "point", (point(300, 200),))))
    assert (kinds(tab), statuses(tab)) == (["crosses collector"], ["accepted"])


def test_a_stale_tab_cannot_accept_a_risk_that_it_has_not_seen(workspace, tmp_path):
    tab = solved_tab(workspace, with_given_stops(tmp_path, FAR_SIDE))
    stale, [item] = tab.another(), safety_review(tab.scenario)
    tab.do(AddRoadNote(RoadNote("main", "Birch St", "point", (point(300, 200),))))
    assert isinstance(Editor(workspace).save(stale.request(), AcceptRisk(item.key)), Held)
    tab.do(PlaceStop(tab.district.stops[0].key, point(*DOOR_SIDE)))
    with pytest.raises(InputError, match="no longer on the safety review"):
        stale.send(AcceptRisk(item.key))


@pytest.mark.parametrize("note", ["crossing guard", "quiet"])
def test_a_note_about_the_road_fixes_a_crossing(workspace, tmp_path, note):
    tab = solved_tab(workspace, with_given_stops(tmp_path, FAR_SIDE))
    with pytest.raises(PointNeededError):
        tab.send(NoteRoadAt(note))
    tab.do(NoteRoadAt(note, safety_review(tab.scenario)[0].point))
    assert kinds(tab) == []


def test_forbidding_a_turnaround_keeps_the_bus_out(workspace, tmp_path):
    network = town()
    network.data.node_tags[network.node(COURT_END)] = {"highway": "turning_circle"}
    tab = solved_tab(workspace, with_given_stops(tmp_path, (208, 700), network=network))
    [item] = safety_review(tab.scenario)
    assert item.kind == "turnaround"
    outcome = tab.do(NoteRoadAt("no turnaround", item.point))
    assert kinds(tab) == [item.kind for item in outcome.effect.new_risks]
    assert kinds(tab) == ["stop on another street"]


def test_an_edit_that_adds_an_item_waits_for_the_planner(workspace, tmp_path):
    tab = solved_tab(workspace, with_given_stops(tmp_path, CLEAR_OF_THE_TRACKS, IN_THE_COURT))
    first, second = tab.district.stops
    for command, added in (
        (PlaceStop(first.key, point(*BY_THE_TRACKS)), ["near railroad"]),
        (ChangeStop(first.key, second.name), ["same name", "same name"]),
    ):
        held = tab.send(command)
        assert isinstance(held, Held)
        assert [item.kind for item in held.outcome.effect.new_risks] == added
    assert not tab.preview(PlaceStop(first.key, point(120, -295))).effect.new_risks


def test_check_prints_the_open_items_of_a_valid_plan(tmp_path):
    files = write_district(with_given_stops(tmp_path, BY_THE_TRACKS), tmp_path)
    (table := tmp_path / "today.csv").write_text(
        "period,bus,trip,school,stop\nam,1,1,A,1\npm,1,2,A,1\n"
    )
    streets = "--streets", tmp_path / "streets.osm.pbf"
    result = run_command("check", *files, *streets, "--plan", table)
    assert result.exit_code == 0
    # The stop is 30 m along the road from the crossing and 5 m from it, which is 100 feet.
    expected = 'Stop near a railroad crossing at stop "1" (5 children). The stop is 100 feet from'
    assert f"Safety review: {expected}" in result.output


def test_the_board_is_given_only_counts(workspace, tmp_path):
    child = student(0, (280, -290), address="9 Depot Rd", door_to_door=True)
    scenario = solved_tab(workspace, with_students(tmp_path, child)).scenario
    [item] = safety_review(scenario)
    assert (item.place, "9 Depot" in item.text) == ("9 Depot Rd", False)
    paragraph = assumptions_by_topic(ReportData(scenario, Display()))["Safety"]
    assert paragraph.startswith("The safety review has 1 open item.")
    assert paragraph.endswith("stop near a railroad crossing (1).")
    assert "Depot" not in paragraph


@pytest.mark.parametrize(
    ("position", "birch", "curb_side", "expected"),
    [
        (DOOR_SIDE, "tertiary", False, "a busy road to board or leave the bus."),
        (FAR_SIDE, "tertiary", False, "a busy road to board or leave the bus, except at 1 stop."),
        ((300, 200), "primary", False, "a busy road to board or leave the bus, except at 1 stop."),
        (FAR_SIDE, "residential", False, "a busy road to board or leave the bus."),
        (FAR_SIDE, "residential", True, "the street to board or leave the bus, except at 1 stop."),
    ],
)
def test_the_board_is_told_of_each_stop_where_children_cross(
    workspace, tmp_path, position, birch, curb_side, expected
):
    district = with_given_stops(tmp_path, position, network=town(birch))
    scenario = solved_tab(workspace, district, Rules(curb_side=curb_side)).scenario
    paragraph = assumptions_by_topic(ReportData(scenario, Display()))["Driving"]
    assert f"No student crosses {expected}" in paragraph


def test_the_board_is_told_that_a_closure_leaves_a_child_an_unsafe_walk(workspace, tmp_path):
    child = student(0, (300, 185), address="12 Birch St")
    tab = solved_tab(workspace, with_students(tmp_path, child))

    def admissions():
        told = briefing(ReportData(tab.scenario, Display()))
        return "cannot get to 1 stop" in told["rides"], "fall short" in told["assumptions"]["Walks"]

    assert admissions() == (False, False)
    tab.do(CloseStreet(Closure("Birch St", "point", (point(300, 200),))))
    assert admissions() == (True, True)


@pytest.mark.parametrize("label", ["Mark the road as quiet", "Add a crossing guard"])
@pytest.mark.parametrize("home", [(300, 215), (300, 260), (392, 235)])
def test_an_items_button_corrects_the_road_that_the_child_crosses(workspace, tmp_path, home, label):
    """The homes are beside the road, set far back from it, and nearer to a side street."""
    district = with_students(tmp_path, student(0, home, address="9 Birch St", door_to_door=True))
    tab = solved_tab(workspace, district)
    [item] = safety_review(tab.scenario)
    shown = SimpleNamespace(week=SimpleNamespace(safety_items=[item]), district=tab.district)
    controls = (each for line in safety_card(shown, item.key) for each in line.get("controls", ()))
    [edit] = (control["edit"] for control in controls if control["label"] == label)
    tab.do(NoteRoadAt(edit["kind"], edit["point"]))
    assert "Birch St" in tab.district.road_notes[0].name
    assert "crosses collector" not in kinds(tab)
