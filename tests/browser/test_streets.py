import pytest
from playwright.sync_api import expect

from dashboard.access import Role
from dashboard.storage import Workspace
from tests.browser.driving import Planner, Server
from tests.dashboard.signing_in import add_account
from tests.dashboard.tabs import Tab
from tests.dashboard.village import village
from tests.districts import write_district
from tests.solver.travel.streets.networks import Network, bare_district
from tests.solver.travel.streets.stand_in import overpass

pytestmark = pytest.mark.usefixtures("unplanned")


@pytest.fixture
def extract(planner, tmp_path):
    """Opens a district with one stop far from the streets, and gives its extract."""
    network = Network()
    network.square(oneway="yes")
    network.data.write(tmp_path / "map.osm")
    planner.upload(*write_district(bare_district((500, 0), (1500, 0), (1000, 1000)), tmp_path))
    expect(planner["#streets-line"]).to_contain_text("times are estimated")
    return tmp_path / "map.osm"


def test_one_button_gets_streets_and_the_plan_is_drawn_on_them(extract, planner):
    with overpass((200, extract.read_bytes())) as (url, _):
        planner.button("Preferences").click()
        planner.field("Street download URL").fill(url)
        planner.field("Street download URL").blur()
        planner.wait_for_preference(url)
        planner.button("Close").click()
        planner.button("Add streets").click()
        planner.button("Get streets for this area").click()
        expect(planner["#streets-status"]).to_contain_text("OpenStreetMap")
    expect(planner[".base-street"]).to_be_attached()
    expect(planner[".leaflet-control-attribution"]).to_contain_text("OpenStreetMap contributors")
    planner.solve()
    expect(planner["#map-note"]).to_have_text(
        "Times are from streets, but estimated for 1 circled place"
    )
    expect(planner[".estimated-marker"]).to_have_count(1)
    planner["#safety-count"].click()
    expect(planner["#safety-items"]).to_contain_text("The bus cannot reach the stop")


def test_an_extract_comes_by_upload_or_by_path_and_a_broken_one_is_explained(extract, planner):
    broken = extract.with_name("broken.osm")
    broken.write_bytes(extract.read_bytes()[:200])
    planner.button("Add streets").click()
    planner["#streets-upload input"].set_input_files(broken)
    expect(planner["#run-status"]).to_contain_text("broken.osm: this street file is damaged")
    planner.button("Add streets").click()
    planner["#streets-path"].fill(str(extract))
    planner.button("Use it").click()
    expect(planner["#streets-status"]).to_contain_text("map.osm")


@pytest.mark.parametrize(
    ("flags", "password"), [([], "a long phrase"), (["--no-server-paths"], "")]
)
def test_a_shared_server_takes_no_path_even_from_its_own_machine(
    browser, tmp_path, flags, password
):
    workspace = Workspace(tmp_path / "workspace")
    Tab.of_new_district(workspace, village())
    add_account(workspace, Role.ADMINISTRATOR, "Pat")
    server = Server(tmp_path / "workspace", *flags, env={"BELLROUTE_PASSWORD": password})
    try:
        visitor = Planner(browser, server, account="Pat" if password else None)
        visitor.button("Add streets").click()
        expect(visitor.page.get_by_role("link", name="Geofabrik")).to_be_visible()
        expect(visitor["#streets-path"]).to_be_hidden()
        visitor.page.evaluate("dash_clientside.set_props('use-streets-path', {n_clicks: 1})")
        expect(visitor.page.get_by_text("cannot open a file by its path")).to_be_visible()
        visitor.context.close()
    finally:
        server.kill()
