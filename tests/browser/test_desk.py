"""Fixing a plan on screen."""

import re

from playwright.sync_api import expect

from dashboard.state.samples import find_or_add_sample
from solver import Rules, Search, check, solve
from solver.evaluation.assignments import journeys
from solver.students.changes import students_needing_notices
from solver.travel.streets.osm import OsmData, is_road
from solver.travel.streets.road_classes import road_class
from tests.browser.driving import SOLVE_MS
from tests.solver.reports.reading import pdf_pages
from tests.solver.travel.streets.networks import needs_valhalla

SEATS = 12
"""So few that some buses of the sample are full."""


def checked(scenario):
    """A stored plan's faults must be just those that the check finds."""
    assert check(scenario.district, scenario.plan, scenario.rules) == list(scenario.faults)
    return scenario


def saved(planner, act):
    """Make a change on screen, and return the checked scenario that results."""
    return checked(planner.change(act))


@needs_valhalla
def test_a_september_morning(workspace, open_planner, server, tmp_path):
    rules = Rules(capacity=SEATS, max_stop_students=6)
    search = Search(iterations=3000, threads=1, cooling=0.5)
    district = find_or_add_sample(workspace, "town roster")
    [unplanned] = workspace.scenarios.entries(district)
    plan = solve(workspace.scenarios.load(unplanned).district, rules, search)
    workspace.districts.mark_baseline(workspace.scenarios.add(district, plan))
    planner = open_planner()
    first = checked(planner.scenario)
    riders = [journey for journey in journeys(first) if journey.stop and not journey.stop.is_home]
    ways = OsmData.read(first.district.streets.data).ways.values()
    main_roads = {
        way.tags["name"] for way in ways if is_road(way.tags) and road_class(way.tags) == "main"
    }
    child = next(
        journey
        for journey in riders
        if journey.assignment.walk_miles < 0.1
        and main_roads.isdisjoint(journey.stop.name.split(" & "))
        and journey.rides["am"].trip.students < SEATS
    )
    planner.find(f"{child.student.name} {child.student.id}", child.student.name)
    expect(planner["#details .visit[aria-current]"]).to_contain_text(child.stop.name)
    expect(planner["#details .title"]).to_contain_text(f"Bus {child.rides['am'].bus.id}")

    planner.page.get_by_text("Edit this stop").click()
    moved = saved(planner, planner.button("Move across the street").click)
    stop = moved.district.stop(child.stop.school, child.stop.id)
    assert 0 < abs(stop.x - child.stop.x) + abs(stop.y - child.stop.y) < 0.0003

    assert child.student.key in students_needing_notices(moved, first)

    trips = {}
    for _, trip in moved.plan.trips():
        trips.setdefault(trip.school, []).append(trip.students)
    neighbor = next(
        journey
        for journey in riders
        if journey.rides["am"].trip.students == SEATS
        and journey.stop.students < 3
        and min(trips[journey.stop.school]) < SEATS - 4
    )
    planner.button("Add a student").click()
    for label, text in ("Name", "Nell Newcomer"), ("Address", neighbor.student.addresses[0]):
        planner["#details"].get_by_label(label, exact=True).fill(text)
    planner["#details select[name=school]"].select_option(
        first.district.school(neighbor.student.school).key
    )
    planner.button("Add student").click()
    full_bus = planner["html:not(.saving) #confirm .way"].filter(has_text="not within the rules")
    expect(full_bus.first.get_by_role("radio")).not_to_be_checked()
    full_bus.first.click()
    expect(full_bus.first.get_by_role("radio")).to_be_checked()
    full = saved(planner, planner.button("Save it anyway").click)
    assert journeys(full)[-1].stop.id == neighbor.stop.id
    expect(planner["#details .state"]).to_contain_text(
        f"{SEATS + 1} students need seats, but the bus has {SEATS} seats"
    )
    expect(planner["#stale-text"]).to_contain_text(re.compile(r"breaks \d rules?\. Press Solve"))

    planner.button("Suggest a trip…").click()
    expect(planner["#preview .option"].first).to_contain_text("seats")
    expect(planner["#preview .option"].first).to_contain_text("Least reliable trip")
    fixed = saved(planner, planner["#preview button"].first.click)
    assert journeys(fixed)[-1].rides["am"].trip.id != neighbor.rides["am"].trip.id
    assert not any(
        f"trip {neighbor.rides['am'].trip.id}: {SEATS + 1} " in fault for fault in fixed.faults
    )

    assert saved(planner, lambda: planner.page.keyboard.press("Control+z")).plan == full.plan
    assert saved(planner, lambda: planner.page.keyboard.press("Control+y")).plan == fixed.plan
    # The stop's afternoon trip may have been full too, and the move need not change that one.
    assert set(fixed.broken_rules) < set(full.broken_rules)

    planner.page.reload()
    expect(planner.field("Scenario")).to_have_value(re.compile("^★ Plan 2"))
    planner.page.goto("about:blank")
    server.restart()
    planner.visit()
    planner.find("newcomer", "Nell Newcomer")
    bus = journeys(fixed)[-1].rides["am"].bus.id
    expect(planner["#details .title"]).to_contain_text(f"Bus {bus}")
    number, name = planner["#details .visit[aria-current] span"].all_text_contents()[:2]
    with planner.page.expect_download(timeout=SOLVE_MS) as download:
        planner.button("Print this bus").click()
    download.value.save_as(tmp_path / "bus.pdf")
    text = " ".join(pdf_pages(tmp_path / "bus.pdf"))
    assert set(re.findall(r"Bus (\S+), (?:morning|afternoon)", text)) == {bus}
    assert re.search(rf"\b{number} \d+:\d+\W+AM {re.escape(name)}", text)

    planner.open_tab("Compare")
    planner.page.get_by_text("a change that the family should know about").click()
    with planner.page.expect_download(timeout=SOLVE_MS) as download:
        planner.button("Print the new notices for these families").click()
    download.value.save_as(tmp_path / "notices.pdf")
    pages = pdf_pages(tmp_path / "notices.pdf")
    assert len(pages) < 100
    assert all(
        any(name in page for page in pages) for name in ("Nell Newcomer", child.student.name)
    )


def test_a_stop_is_added_renamed_dragged_and_deleted_and_undo_restores_the_district(town, planner):
    before = town.district
    planner.button("Add a stop").click()
    planner["#details"].get_by_label("Name").fill("<b>Pool")
    planner.button("Place it on the map").click()
    expect(planner["#closure-prompt"]).to_contain_text("Click where the new stop is")
    added = saved(
        planner, lambda: planner.click_map(before.points[-1] if before.geographic else (0.1, 0.1))
    )
    expect(planner["#details .visit[aria-current]"]).to_contain_text("<b>Pool")

    planner.page.get_by_text("Edit this stop").click()
    planner["#details"].get_by_label("Stop name").fill("Library")
    planner["#details"].get_by_label("Morning students").fill("2")
    stop = saved(planner, planner.button("Save stop").click).district.stops[-1]
    assert (stop.name, stop.riders("am"), stop.riders("pm")) == ("Library", 2, 1)

    box = planner[".stop-handle"].bounding_box()
    planner.page.mouse.move(box["x"] + 15, box["y"] + 15)
    planner.page.mouse.down()
    planner.page.mouse.move(box["x"] + 60, box["y"] + 15, steps=4)
    assert saved(planner, planner.page.mouse.up).district.stops[-1].x > added.district.stops[-1].x

    planner.page.get_by_text("Edit this stop").click()
    assert saved(planner, planner.button("Delete stop").click).district.stops == before.stops
    assert saved(planner, planner.button("Undo").click).district.stops[-1].name == "Library"


def test_views_have_addresses_and_back_works(town, planner):
    expect(planner.page).to_have_url(re.compile(f"plan={town.number}&page=plan"))
    planner.find("bus 1", "Bus 1")
    expect(planner.page).to_have_url(re.compile("trip="))
    planner["#details .period ~ .trip"].first.click()
    expect(planner.page).to_have_url(re.compile("period=pm&trip="))
    trip = planner["#details .trip[aria-current]"].text_content()
    planner.choose("Scenario", "15 seats")
    expect(planner.page).to_have_url(re.compile(f"plan={town.number - 1}&"))
    planner.open_tab("Compare")
    expect(planner.page).to_have_url(re.compile("page=compare"))
    expect(planner["#changed-stops .ag-row"].first).to_contain_text("→")
    expect(planner["#comparison .gain"].first).to_be_visible()
    planner.page.go_back()
    expect(planner["#other-page"]).to_be_hidden()
    planner.page.go_back()
    expect(planner["#details .trip[aria-current]"]).to_have_text(trip)
    planner.page.reload()
    expect(planner["#details .trip[aria-current]"]).to_have_text(trip)


def test_no_filter_outlives_its_district_and_the_panels_fold(town, planner):
    school = town.district.schools[0].name
    planner.find(school, school)
    expect(planner.field("Show one school")).to_have_value(school)
    planner.choose_sample_or_template("A rural county, with stops")
    expect(planner["#district-name"]).to_have_value(re.compile("Tamarack"))
    planner.page.wait_for_function(
        "Object.values(bellroute.map._layers).filter((l) => l.feature?.properties.stop)[300]"
    )
    for name in "Hide or show the sidebar", "Hide or show the charts":
        planner.button(name).click()
    box = planner["#map"].bounding_box()
    assert box["width"] * box["height"] > 0.75 * 1366 * 768
