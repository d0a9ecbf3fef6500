"""A real server and a real browser, for tests, benchmarks and screenshots."""

import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import parse_qs, urljoin, urlsplit

import psutil
import requests
from playwright.sync_api import expect

from dashboard.storage import Workspace
from tests.browser.provide import installed_browser
from tests.dashboard.signing_in import PASSWORD

APP = Path(__file__).parents[2] / "app.py"
SOLVE_MS = 180_000
expect.set_options(timeout=60_000)  # a limit on hanging, and no measure of speed

BROWSER_FLAGS = [
    "--disable-quic",
    "--disable-gpu",  # imitating a graphics card takes more time than drawing without one
    "--disable-software-rasterizer",
    "--proxy-server=direct://",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def launch_browser(playwright):
    """Launch the machine's browser, or else the one that `make test` had Playwright fetch."""
    return playwright.chromium.launch(executable_path=installed_browser(), args=BROWSER_FLAGS)


def sign_in(page, name, password=PASSWORD):
    """Fill in the sign-in page that a tab shows."""
    page.get_by_label("Name", exact=True).fill(name)
    page.get_by_label("Password", exact=True).fill(password)
    page.get_by_role("button", name="Sign in").click()


class Server:
    """A dashboard in its own process. It takes a free port, and keeps it through a restart."""

    def __init__(
        self, workspace, *flags, command=(sys.executable, APP), env=None, cwd=None, log=None
    ):
        self.workspace = workspace
        self._command = [*command, "--no-browser", "--workspace", workspace, *flags]
        self._port = 0
        self._options = {"env": {**os.environ, **(env or {})}, "cwd": cwd, "stderr": log}
        self.start()

    def start(self):
        self.process = psutil.Popen(
            [*self._command, "--port", str(self._port)],
            stdout=subprocess.PIPE,
            text=True,
            **self._options,
        )
        self.link = re.search(r"http://\S+", self.process.stdout.readline())[0]
        self.url = urljoin(self.link, "/")
        self._port = urlsplit(self.url).port

    def session(self):
        """Return an HTTP client with the owner's rights, for a server that is not shared."""
        session = requests.Session()
        session.trust_env = False
        session.headers["Authorization"] = (
            f"Bearer {parse_qs(urlsplit(self.link).query)['token'][0]}"
        )
        return session

    def kill(self):
        if self.process.poll() is not None:
            return
        for process in [*self.process.children(recursive=True), self.process]:
            process.kill()
        self.process.communicate()

    def restart(self):
        self.kill()
        self.start()


class Planner:
    """One browser tab, used as a planner would use it.

    It records console errors, and requests to other machines, which all fail. On a shared server,
    it signs in to the `account` with this name, from `tests.dashboard.signing_in.add_account`.
    """

    def __init__(self, browser, server, width=1366, height=768, account=None, **options):
        self.server, self.errors, self.foreign = server, [], []
        self.context = browser.new_context(viewport={"width": width, "height": height}, **options)
        self.context.on("request", self._note_if_foreign)
        self.page = self.context.new_page()
        self.page.on("console", self._note_if_error)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("dialog", lambda dialog: self.errors.append(f"dialog: {dialog.message}"))
        if account:
            self.page.goto(server.url)
            sign_in(self.page, account)
            self.wait_for_dashboard()
        else:
            self.visit()

    def _note_if_error(self, message):
        if message.type == "error":
            self.errors.append(message.text)

    def _note_if_foreign(self, request):
        if urlsplit(request.url).hostname not in ("127.0.0.1", None):
            self.foreign.append(request.url)

    def __getitem__(self, selector):
        return self.page.locator(selector)

    @property
    def workspace(self):
        return Workspace(Path(self.server.workspace))

    @property
    def view(self):
        return self.page.evaluate("bellroute.view()")

    @property
    def scenario(self):
        """The newest version of the scenario that the page shows."""
        return self.workspace.scenarios.load(self.view["scenario"])

    def forgive(self, text):
        """Forget the console errors that a test has provoked."""
        self.errors[:] = [error for error in self.errors if text not in error]

    def change(self, act):
        """Make a change, accept its effect if it is held, and return the scenario after it."""
        newest = self.page.evaluate("bellroute.page().newest")
        act()
        is_saved = "bellroute.page().newest !== newest && !document.querySelector('html.saving')"
        is_held = "document.querySelector('html:not(.saving) #confirm')"
        self.page.wait_for_function(f"(newest) => {is_saved} || {is_held}", arg=newest)
        if self["#confirm"].count():
            self["#confirm .primary"].click()
            self.page.wait_for_function(f"(newest) => {is_saved}", arg=newest)
        self.settle()
        return self.scenario

    def visit(self):
        self.page.goto(self.server.link)
        self.wait_for_dashboard()

    def wait_for_dashboard(self):
        expect(self[".school-marker"].first).to_be_attached()
        self.page.wait_for_function("bellroute.view()")

    def leave(self):
        """Leave the page, and forget all that it stored in the browser."""
        if self.page.url.startswith("http"):
            # A poll without the stored token would send the page to sign in, as it is leaving.
            self.page.evaluate("() => { window.fetch = () => new Promise(() => {}) }")
            self.page.evaluate("sessionStorage.clear(); localStorage.clear()")
        self.page.goto("about:blank")
        self.page.mouse.move(0, 0)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def field(self, label):
        return self.page.get_by_role("textbox", name=label, exact=True)

    def choose(self, label, option):
        """Pick an option from the drop-down list with this label."""
        self.field(label).click()
        self.page.get_by_role("option", name=option).first.click()

    def open_tab(self, name):
        self.page.get_by_role("tab", name=name, exact=True).click()

    def unfold(self, section_id):
        """Open one of the sidebar's folded sections, unless it is open already."""
        if not self[f"#{section_id}[open]"].count():
            self[f"#{section_id} > summary"].click()

    def choose_sample_or_template(self, name):
        self.button("Samples and templates").click()
        self.page.get_by_role("menuitem", name=name).click()

    def open_findings(self):
        """Open the list of broken rules and warnings, and return its locator."""
        self["#findings-count"].click()
        return self["#warnings"]

    def close_findings(self):
        self["#close-findings"].click()

    def drop(self, *paths):
        """Put files in the box for a district's files, without saving them."""
        self["#upload input[type=file]"].set_input_files(paths)

    def upload(self, *paths):
        """Drop files, and save them as a new district."""
        self.drop(*paths)
        self.save_district()

    def save_district(self):
        self.button("Save the district").click(timeout=SOLVE_MS)
        expect(self["#save-district"]).to_be_hidden()

    def import_routes(self, path):
        """On the Compare page, import a table of routes just as it is read."""
        self["#import-scenario input"].set_input_files(path)
        self.button("Import as the baseline").click(timeout=SOLVE_MS)
        expect(self["#save-routes"]).to_be_hidden()

    def start_solving(self):
        self["#solve"].click()
        expect(self["#stop"]).to_be_enabled()

    def solve(self):
        """Solve with the least effort, and wait until the page shows the plan."""
        self.page.get_by_text("Quick", exact=True).click()
        self.run(self["#solve"].click)

    def run(self, act):
        """Start a solve or an update, and wait until the page shows its plan."""
        earlier = self.workspace.runs.latest()
        act()
        self.page.wait_for_function(
            """(earlier) => {
                const run = dash_component_api.getLayout("run").props.data;
                return run?.run > earlier && run.state !== "running";
            }""",
            arg=earlier.id if earlier else 0,
            timeout=SOLVE_MS,
        )
        expect(self["#run-status"]).to_contain_text("Finished")
        self.settle()

    def settle(self):
        """Wait until no callback has been under way for a moment."""
        self.page.wait_for_function(
            """() => {
                if (window.store.getState().isLoading) window.quietFrames = 0;
                window.quietFrames = (window.quietFrames || 0) + 1;
                return window.quietFrames > 12 && !(window.quietFrames = 0);
            }"""
        )

    def wait_for_preference(self, text):
        """Wait until the server has saved a preference, so that no default address is used."""
        held = "JSON.stringify(dash_component_api.getLayout('preferences').props.data)"
        self.page.wait_for_function(f"(text) => {held}.includes(text)", arg=text)

    def export(self, item, folder):
        """Download an item of the Export menu into a folder, and return the file's path."""
        self["#export"].click()
        with self.page.expect_download(timeout=SOLVE_MS) as download:
            self.page.get_by_role("menuitem", name=item).click()
        path = Path(folder, download.value.suggested_filename)
        download.value.save_as(path)
        return path

    def drawn(self):
        """Return the properties of everything on the map, with each point's screen position."""
        return self.page.evaluate(
            """() => {
                const map = window.bellroute.map, found = [];
                const box = map.getContainer().getBoundingClientRect();
                map.eachLayer((layer) => {
                    if (!layer.feature) return;
                    const at = layer.getLatLng && map.latLngToContainerPoint(layer.getLatLng());
                    const screen = at ? { x: box.left + at.x, y: box.top + at.y } : { line: true };
                    found.push({ ...layer.feature.properties, ...screen });
                });
                return found;
            }"""
        )

    def wait_for_drawn(self, key):
        """Wait until the map holds a feature with this property, and return all such."""
        self.page.wait_for_function(
            """(key) => {
                let found = false;
                bellroute.map.eachLayer((l) => found ||= key in (l.feature?.properties ?? {}));
                return found;
            }""",
            arg=key,
        )
        return [feature for feature in self.drawn() if key in feature]

    def find(self, query, name):
        """Choose what the search box finds under this name."""
        self["#search"].fill(query)
        self["#found [role=option]"].filter(has_text=name).first.click()

    def click_map(self, point):
        """Center the map on a longitude and latitude, and click there."""
        x, y = self.page.evaluate(
            """([lng, lat]) => {
                bellroute.map.setView([lat, lng], 17, { animate: false });
                const box = bellroute.map.getContainer().getBoundingClientRect();
                return [box.left + box.width / 2, box.top + box.height / 2];
            }""",
            point,
        )
        self.page.mouse.click(x, y)

    def mark_drawn(self):
        """Mark all that is on the map now as old, for `wait_for_redrawn`."""
        self.page.evaluate("void bellroute.map.eachLayer((layer) => (layer.isOld = true))")

    def wait_for_redrawn(self):
        """Wait until the map holds trips that it did not at `mark_drawn`."""
        self.page.wait_for_function(
            "Object.values(bellroute.map._layers)"
            ".some((l) => !l.isOld && l.feature?.properties.trip)",
            timeout=60_000,
        )

    def drag_slider(self, number, share):
        """Take one of the six weights' sliders to a share of its length, and let go."""
        self.unfold("weights-section")
        slider = self["#weights .mantine-Slider-root"].nth(number)
        slider.scroll_into_view_if_needed()
        slider.get_by_role("slider").hover()
        box = slider.bounding_box()
        self.page.mouse.down()
        self.page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2, steps=3)
        self.page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
        self.page.mouse.up()

    def trip_of(self, feature):
        """Return the plan's trip that a feature on the map belongs to."""
        return next(trip for _, trip in self.scenario.plan.trips() if trip.key == feature["trip"])

    def most_isolated_stop(self):
        """Return the stop farthest from the others, among those that no control covers."""
        box = self["#map"].bounding_box()
        stops = self.wait_for_drawn("stop")
        uncovered = [
            stop for stop in stops if stop["y"] > box["y"] + 50 and stop["x"] > box["x"] + 60
        ]

        def pixels_to_nearest(stop):
            gaps = (
                abs(stop["x"] - other["x"]) + abs(stop["y"] - other["y"])
                for other in stops
                if other is not stop
            )
            return min(gaps, default=0)

        return max(uncovered[:200], key=pixels_to_nearest)
