"""Notes and medical alerts reach only the planner and the child's own driver.

Each test plants a different marker in every student's note, alert, guardian and phone, and then
searches all that is written or printed.
"""

import io
import re
import zipfile
from datetime import date

import numpy as np
import pytest

from solver import read_plan
from solver.commands.data import LoadData
from solver.commands.students import ChangeStudent, RemoveStudent
from solver.evaluation.assignments import journeys
from solver.evaluation.count_date import CountDate
from solver.evaluation.display import Display
from solver.io.district_tables import district_files
from solver.io.escaping import csv_bytes
from solver.reports.documents import DOCUMENTS
from solver.reports.report_data import ReportData
from tests.dashboard.tabs import Tab, read_tables
from tests.dashboard.village import SCHOOLS
from tests.districts import run_command
from tests.solver.reports.reading import pdf_pages
from tests.solver.travel.streets.networks import point

MARKER = re.compile(r"zq(note|alert|guardian|phone)(\d+)", re.IGNORECASE)
NOTE_HEADINGS = "Notes", "Transportation Comments", "Special Needs", "Bus Notes"
ALERT_HEADINGS = "Medical Alert", "Allergies", "Seizure protocol", "Health Concerns"
REMARKS = "", "wheelchair", "aide", "must be met", "moved", "AM only", "door to door", "#N/A", "=1"
"""Words in a note that make the reader ask or warn about it."""
STUDENT_COUNT = 14
QUICK = "--iterations", 200, "--threads", 1


def marked_roster(seed):
    """Return the text of a roster with markers, under random headings and with a row repeated."""
    rng = np.random.default_rng(seed)
    headings = ["Student ID", "Name", "Address", "Lat", "Lon", "School", "Grade", "Aide"]
    headings += [NOTE_HEADINGS[seed % 4], ALERT_HEADINGS[seed % 4], "Guardian", "Phone"]
    rows = []
    for number in range(1, STUDENT_COUNT + 1):
        x, y = point(*rng.integers(0, 1500, 2).tolist())
        rows.append(
            [
                *(number, f"Child N{number}x", f"{number} Elm St", y, x, "AB"[number % 2]),
                str(rng.choice(["K", "2", "5", "UG"], p=[0.3, 0.3, 0.3, 0.1])),
                str(rng.choice(["", "Y", f"see zqalert{number}"], p=[0.8, 0.1, 0.1])),
                f"{rng.choice(REMARKS)} zqnote{number}",
                f"zqalert{number} {rng.choice(REMARKS)}",
                f"Pat zqguardian{number}",
                f"555-0100 zqphone{number}",
            ]
        )
    return csv_bytes([headings, *rows, rows[0]]).decode()


def markers_in(text):
    """Return the (kind, student id) of each marker in a text."""
    return {(kind.lower(), number) for kind, number in MARKER.findall(text.replace("\u200b", ""))}


def markers_of(student_ids, *kinds):
    return {(kind, str(student_id)) for kind in kinds for student_id in student_ids}


def text_of(data):
    """Return the text of a PDF, a workbook or any other file."""
    if data.startswith(b"%PDF"):
        return " ".join(pdf_pages(data))
    if data.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        data = b" ".join(archive.read(name) for name in archive.namelist())
    return data.decode("utf-8", "replace")


def write_inputs(folder, roster):
    folder.mkdir()
    (folder / "schools.csv").write_text(SCHOOLS)
    (folder / "roster.csv").write_text(roster)
    return folder


@pytest.mark.parametrize("seed", range(4))
def test_no_message_or_table_from_the_command_line_has_a_marker(tmp_path, caplog, seed):
    roster, plan, choices = marked_roster(seed), tmp_path / "plan", tmp_path / "choices.json"
    first = write_inputs(tmp_path / "first", roster)
    later = write_inputs(tmp_path / "later", roster.replace("zqnote3", "zqnote33"))
    bad = write_inputs(
        tmp_path / "bad", roster.replace(",A,", ",Z,", 1).replace(" zqnote5", ",zqnote5")
    )
    results = [
        run_command("inspect", first, "--save-choices", choices),
        run_command("inspect", first, "--answer", "stops=homes"),
        run_command("solve", first, "--place-stops", "--out", plan, *QUICK),
        run_command("solve", later, "--update", plan, "--out", tmp_path / "updated", *QUICK),
        run_command("inspect", bad),
        run_command(
            "check", first, "--place-stops", "--plan", plan / "visits.csv", "--max-ride", 2
        ),
    ]
    assert [result.exit_code for result in results[:5]] == [0, 0, 0, 0, 2]
    assert "Usage" not in results[-1].output
    tables = [path for name in ("plan", "updated") for path in (tmp_path / name).iterdir()]
    texts = [text_of(path.read_bytes()) for path in [choices, *tables] if path.stem != "scenario"]
    assert not markers_in(" ".join([caplog.text, *texts, *(result.output for result in results)]))
    stored = read_plan(plan)
    assert not markers_in(repr(stored))
    assert all(
        f"zqalert{child.id}" in child.medical_alert for child in stored.district.roster.students
    )


def test_an_alert_that_a_comma_pushes_into_other_columns_is_not_quoted(tmp_path):
    x, y = point(100, 100)
    rows = [f"{number},,A,3,{y},{x}" for number in range(7001, 7005)]
    shifted = f"7005,zqalert1,zqalert2,zqalert3,zqalert4,A,3,{y},{x}"
    roster = "\n".join(["Student ID,Medical Alert,School,Grade,Lat,Lon", *rows, shifted])
    result = run_command("inspect", write_inputs(tmp_path / "files", roster))
    assert "row 6: the row has more cells than there are headings" in result.output
    assert not markers_in(result.output)


@pytest.mark.parametrize("seed", range(2))
def test_each_document_has_only_the_markers_that_its_reader_needs(workspace, seed):
    district = read_tables(schools=SCHOOLS, roster=marked_roster(seed))
    tab = Tab.of_new_district(workspace, district).solve()
    scenario, everyone = tab.scenario, range(1, STUDENT_COUNT + 1)
    expected = {
        "riders": markers_of(everyone, "note", "alert"),
        "families": markers_of(everyone, "guardian", "phone"),
        "calls": markers_of(everyone, "guardian", "phone"),
    }
    data = ReportData(scenario, Display(), count_date=CountDate(date(2026, 10, 7)))
    made = {key: document.make(data) for key, document in DOCUMENTS.items()}
    for key, contents in (made | district_files(scenario.district)).items():
        assert markers_in(text_of(contents)) == expected.get(key, set()), key
    riders_by_sheet, markers_by_sheet = {}, {}
    for journey in journeys(scenario):
        for period, ride in journey.rides.items():
            riders_by_sheet.setdefault((ride.bus.id, period), []).append(journey.student.id)
    for page in pdf_pages(made["riders"]):
        bus_id, when = re.search(r"Bus (\w+), (morning|afternoon) · page", page).groups()
        sheet = bus_id, "am" if when == "morning" else "pm"
        markers_by_sheet.setdefault(sheet, set()).update(markers_in(page))
    assert len(scenario.plan.during("am").buses) > 1
    assert markers_by_sheet == {
        sheet: markers_of(riders, "note", "alert") for sheet, riders in riders_by_sheet.items()
    }
    for page in pdf_pages(made["families"]):
        assert markers_in(page) == markers_of(re.findall(r"N(\d+)x", page), "guardian", "phone")


def test_no_history_question_or_finding_has_a_marker(workspace):
    roster = marked_roster(0)
    tab = Tab.of_new_district(workspace, read_tables(schools=SCHOOLS, roster=roster)).solve()
    newer = read_tables(schools=SCHOOLS, roster=roster.replace("zqalert1 ", "zqalert71 "))
    outcomes = [
        tab.do(ChangeStudent(tab.student("1").key, medical_alert="zqalert81", wheelchair=True)),
        tab.do(RemoveStudent(tab.student("2").key)),
        tab.do(LoadData(newer)),
    ]
    assert markers_in(tab.student("1").medical_alert) == markers_of([71, 81], "alert")
    said = [(outcome.questions, outcome.remarks, outcome.effect.summary) for outcome in outcomes]
    assert not markers_in(repr([tab.history, said, tab.scenario.findings, tab.scenario.faults]))
