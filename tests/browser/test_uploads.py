import pytest
from playwright.sync_api import expect

from tests.solver.io.clean import SCHOOLS, STOPS, changed
from tests.solver.io.forms import delimited

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def written(tmp_path):
    def write(**tables):
        for name, rows in tables.items():
            (tmp_path / f"{name}.csv").write_bytes(delimited(rows))
        return [tmp_path / f"{name}.csv" for name in tables]

    return write


def test_the_chooser_fixes_a_column_and_the_bad_rows_stay_counted(planner, written):
    planner.upload(*written(a=SCHOOLS, b=changed(changed(STOPS, 0, 5, "Heads"), 2, 4, "Lincon")))
    expect(planner["#upload-problems"]).to_contain_text(
        'b.csv, row 1: there is no column for "students"'
    )
    expect(planner["#chooser"]).to_contain_text("Café corner")
    expect(planner["#district-counts"]).to_contain_text("500 stops")
    planner.choose("b.csv: Heads", "Students")
    planner.button("Read with these columns").click()
    expect(planner["#upload-problems"]).to_contain_text('Did you mean "Lincoln High"?')
    planner.button("Go on without 1 row").click()
    expect(planner["#district-counts"]).to_have_text(
        "2 schools · 2 stops · 19 students · 1 row left out"
    )


def test_files_come_one_at_a_time_and_one_click_swaps_their_coordinates(planner, written):
    schools, stops = written(a=SCHOOLS, b=STOPS)
    planner.upload(schools)
    expect(planner["#upload-result"]).to_contain_text("Add a file with the stops")
    planner.upload(stops)
    expect(planner["#whereabouts"]).to_contain_text("latitude 42.4° N, longitude 71.1° W")
    planner.button("Swap them").click()
    expect(planner["#whereabouts"]).to_contain_text("latitude 71.1° S, longitude 42.4° E")


def test_markup_in_names_is_shown_as_typed_and_stops_at_one_place_can_each_be_picked(
    planner, written
):
    stops = [*changed(STOPS, 1, 1, MARKUP), ["9", "Twin", *STOPS[1][2:4], "B", 1]]
    planner.upload(
        *written(a=changed(SCHOOLS, 1, 1, f"<b>{MARKUP}"), b=[*stops[:1], stops[-1], *stops[1:-1]])
    )
    expect(planner[".school-marker"].first).to_have_text(f"<b>{MARKUP}")
    planner.settle()
    stop = next(s for s in planner.wait_for_drawn("place") if s["label"].startswith(MARKUP))
    planner.page.mouse.move(stop["x"], stop["y"])
    expect(planner[".map-label"]).to_contain_text(MARKUP)
    planner.solve()
    stop = next(s for s in planner.wait_for_drawn("trip") if s["label"].startswith(MARKUP))
    planner.page.mouse.click(stop["x"], stop["y"])
    for name in "Twin", MARKUP:
        planner["#details .choice"].filter(has_text=name).first.click()
        expect(planner["#details .visit[aria-current]"]).to_contain_text(name)
    expect(planner["#timeline"]).to_contain_text("<b><img")
    planner.open_tab("Trips")
    expect(planner["#trips-table"]).to_contain_text(MARKUP)
    expect(planner["img[src=x]"]).to_have_count(0)


def test_a_file_over_the_limit_is_refused_before_it_is_sent(planner, tmp_path):
    (tmp_path / "huge.csv").write_bytes(bytes(50_000_001))
    planner.upload(tmp_path / "huge.csv")
    expect(planner.page.get_by_text("huge.csv: it is over the limit of 50 MB")).to_be_visible()
