"""The Census lookup, against a stand-in server on this machine."""

import csv
import io
import re
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread

import pytest

from dashboard.jobs.census import CensusJob
from dashboard.storage import Workspace
from solver import InputError, read_district, read_plan
from solver.addresses import census
from solver.addresses.census import ask_census
from solver.addresses.postal_fields import postal_fields
from solver.runtime.progress import Progress
from tests.dashboard.tabs import Tab
from tests.districts import run_command
from tests.solver.students.rosters import FAMILIES, write_town
from tests.solver.travel.streets.networks import point

ADDRESSES = [f"{number} Ash St, Alder, MA 02132" for number in range(1, 7)]
FOUND = "interpolated", ((-71.1, 42.1),)


def exact(rows):
    """Return a status and a reply that match every row, in the opposite order."""
    lines = [f'"{row[0]}","x","Match","Exact","{row[1]}","-71.1,42.1","1","R"\n' for row in rows]
    return 200, "".join(reversed(lines))


@contextmanager
def stand_in(monkeypatch, answer):
    """Serve `answer(rows, request_number)` as the geocoder, and yield each request's rows."""
    received = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"])).decode()
            assert "Public_AR_Current" in body
            table = re.search(r"text/csv\r\n\r\n(.*?)\r\n--", body, re.DOTALL)[1]
            received.append(list(csv.reader(io.StringIO(table))))
            if reply := answer(received[-1], len(received)):
                self.send_response(reply[0])
                self.end_headers()
                self.wfile.write(reply[1].encode())

        def log_message(self, *_):
            pass

    monkeypatch.setattr(census, "BATCH_SIZE", 2)
    monkeypatch.setattr(census, "PAUSE_SECONDS", (0, 0, 0))
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        monkeypatch.setenv(census.URL_VARIABLE, f"http://127.0.0.1:{server.server_port}/")
        try:
            yield received
        finally:
            server.shutdown()


def test_each_verdict_is_reported_as_what_it_is(monkeypatch):
    reply = (
        '"3","x","Tie"\n"2","x","Match","Non_Exact","2 ASH AVE","-71.2,42.2","1","L"\n'
        '"1","x","Match","Exact","1 ASH ST","-71.1,42.1","1","R"\n"4","x","No_Match"\n'
        '"5","x","Match","Exact","51 ASH ST","-71.3,42.3","1","R"\n'
    )
    with stand_in(monkeypatch, lambda *_: (200, reply)) as received:
        answers = ask_census(ADDRESSES[:5], Progress())
    assert [answers.found[address] for address in ADDRESSES[:5]] == [
        FOUND,
        ("close", ((-71.2, 42.2),)),
        ("several", ()),
        ("none", ()),
        ("close", ((-71.3, 42.3),)),
    ]
    assert received[0][0] == ["1", "1 Ash St", "Alder", "MA", "02132"]


@pytest.mark.parametrize(
    "failure", [(502, ""), (200, "<html>Down</html>"), (200, '"3","x","Match","Ex'), None]
)
def test_a_failed_batch_is_sent_again(monkeypatch, failure):
    with stand_in(monkeypatch, lambda rows, n: failure if n == 2 else exact(rows)) as received:
        answers = ask_census(ADDRESSES, Progress())
    assert (answers.found, answers.problem) == (dict.fromkeys(ADDRESSES, FOUND), "")
    assert [rows[0][0] for rows in received] == ["1", "3", "3", "5"]


def test_a_batch_that_always_fails_costs_only_its_own_addresses(monkeypatch):
    with stand_in(monkeypatch, lambda rows, _: (500, "") if rows[0][0] == "3" else exact(rows)):
        answers = ask_census(ADDRESSES, Progress())
    assert set(answers.found) == {*ADDRESSES[:2], *ADDRESSES[4:]}
    assert "(error 500), so 2 addresses could not be looked up" in answers.problem


def test_a_service_that_is_down_is_an_error_and_is_not_sent_every_batch(monkeypatch):
    with (
        stand_in(monkeypatch, lambda *_: (503, "")) as received,
        pytest.raises(InputError, match="error 503"),
    ):
        ask_census(ADDRESSES, Progress())
    assert {rows[0][0] for rows in received} == {"1", "3"}


def test_stop_ends_a_request_that_hangs_and_keeps_the_finished_batches(monkeypatch):
    hanging, released = Event(), Event()

    def answer(rows, number):
        if number == 1:
            return exact(rows)
        hanging.set()
        released.wait(60)
        return None

    with stand_in(monkeypatch, answer):
        began = time.monotonic()
        answers = ask_census(ADDRESSES, Progress(should_stop=hanging.is_set))
        released.set()
    assert time.monotonic() - began < 30
    assert (sorted(answers.found), answers.problem) == (ADDRESSES[:2], "")


@pytest.mark.parametrize(
    "typed",
    [
        "12 Ash St, Springfield, Illinois 62701",
        "12 Ash St, Springfield Illinois, 62701",
        "12 Ash St, Springfield, IL 627011234",
        "12 Ash St, Springfield, IL 62701-1234, USA",
        "12 Ash St, Springfield, il 62701 United States of America",
        "Apt 4, 12 Ash St, Springfield, IL 62701",
        "Unit B 12 Ash St\nSpringfield, IL 62701",
        "c/o Lee, 12 Ash St Apt. 4, Springfield, IL 62701",
        "12, Ash St, #4, Springfield, IL 62701",
        "12 Ash St Springfield IL 62701",
        "12 Ash St Springfield, IL 62701",
    ],
)
def test_each_part_of_an_address_is_sent_in_its_own_field(typed):
    assert postal_fields(typed) == ("12 Ash St", "Springfield", "IL", "62701")


@pytest.mark.parametrize(
    ("typed", "fields"),
    [
        ("3 Elm Ct, 02132", "3 Elm Ct|||02132"),
        ("3 Elm St NE", "3 Elm St NE|||"),
        ("3 Court Street Park Rd", "3 Court Street Park Rd|||"),
        ("3 Elm St, Port Washington", "3 Elm St|Port Washington||"),
        ("3 Elm St, New York, New York", "3 Elm St|New York|NY|"),
        ("3 Elm St, Elkins West Virginia", "3 Elm St|Elkins|WV|"),
        ("12½ Elm St, Alder, MA 2132", "12 1/2 Elm St|Alder|MA|02132"),
        ("410 CR 27 Alder TX", "410 CR 27|Alder|TX|"),
        ("410 CR 10250", "410 CR 10250|||"),
        ("250W 300S Provo UT 84601", "250 W 300S|Provo|UT|84601"),
        ("3 Elm St PO Box 7, Alder, IL", "3 Elm St|Alder|IL|"),
        ("3 Elm St Rear", "3 Elm St|||"),
        ("Urb Las Lomas 150 Calle A, San Juan, PR 00926", "150 Calle A|San Juan|PR|00926"),
        ("", "|||"),
    ],
)
def test_a_word_that_could_be_another_part_stays_where_it_belongs(typed, fields):
    assert "|".join(postal_fields(typed)) == fields


@pytest.mark.parametrize("typed", ["12A Ash St", "12 1/2 Ash St", "Urb Las Lomas, 12 Ash St"])
def test_an_exact_match_that_ignores_a_part_of_the_address_is_only_close(monkeypatch, typed):
    reply = '"1","x","Match","Exact","12 ASH ST","-71.1,42.1","1","R"\n'
    with stand_in(monkeypatch, lambda *_: (200, reply)):
        assert ask_census([typed], Progress()).found[typed].quality == "close"


NOT_ON_THE_MAP = [(f"Q{n}", "Ada", f"Quill{n}", f"{n} Cedar St") for n in (1, 3, 5)]


def on_cedar_street(rows, exactness="Exact"):
    """Return a status and a reply that put every row on the test town's Cedar St."""
    x, y = point(100, 415)
    lines = [f'"{row[0]}","x","Match","{exactness}","y","{x:f},{y:f}","1","L"\n' for row in rows]
    return 200, "".join(lines)


def test_the_command_line_accepts_inexact_matches_only_when_told_to(monkeypatch, tmp_path):
    schools, roster, streets = write_town(tmp_path, [FAMILIES[0], NOT_ON_THE_MAP[0]])
    command = "solve", schools, roster, "--streets", streets, "--place-stops", "--census"
    command += "--until", "annealing", "--iterations", 1000, "--out", tmp_path / "plan"
    with stand_in(monkeypatch, lambda rows, _: on_cedar_street(rows, "Non_Exact")) as received:
        refused = run_command(*command)
        accepted = run_command(*command, "--accept-close-matches")
    assert received == 2 * [[["1", "1 Cedar St", "", "", ""]]]
    message = " ".join(refused.output.split())
    assert refused.exit_code
    assert "only a similar address was found" in message
    assert "--accept-close-matches" in message
    assert accepted.exit_code == 0
    assert "1 student was placed at an address that is only" in " ".join(accepted.output.split())
    home = read_plan(tmp_path / "plan").district.roster.students[1].home
    assert (home.quality, home.point) == ("accepted", pytest.approx(point(100, 415), abs=1e-6))


def test_the_dashboard_saves_what_was_answered_and_then_sends_only_the_rest(monkeypatch, tmp_path):
    schools, roster, _ = write_town(tmp_path, NOT_ON_THE_MAP)
    workspace = Workspace(tmp_path / "workspace")
    tab = Tab.of_new_district(workspace, read_district(schools, roster))

    def answer(rows, number):
        return (500, "") if 1 < number < 5 else on_cedar_street(rows)

    with stand_in(monkeypatch, answer) as received:
        run = tab.run(CensusJob())
        assert (run.state, "1 address could not be looked up" in run.error) == ("failed", True)
        assert len(workspace.scenarios.load(tab.number).district.roster.unlocated) == 1
        assert tab.run(CensusJob()).state == "done"
    assert received[-1] == [["1", "5 Cedar St", "", "", ""]]
    assert not workspace.scenarios.load(tab.number).district.roster.unlocated
    _, again = workspace.exports.of_district(1)
    assert again.what == "1 student address, sent to the Census Bureau"


@pytest.mark.parametrize(
    ("matched", "quality"),
    [
        ("12 W MAIN ST, WEST BEND, WI, 53095", "close"),
        ("12 MAIN ST W, WEST BEND, WI, 53095", "close"),
        ("12 MAIN ST, WEST BEND, WI, 53095", "interpolated"),
        ("12 MAIN ST W, BEND, WI, 53095", "interpolated"),
    ],
)
def test_a_towns_direction_that_was_matched_as_the_streets_is_only_close(
    monkeypatch, matched, quality
):
    typed = "12 Main St West Bend WI 53095"
    reply = f'"1","x","Match","Exact","{matched}","-71.1,42.1","1","R"\n'
    with stand_in(monkeypatch, lambda *_: (200, reply)):
        assert ask_census([typed], Progress()).found[typed].quality == quality
