"""Notices in two languages, with the office's details, in a window envelope."""

import io
import json
import re
from dataclasses import replace
from datetime import date
from string import Formatter

import pypdfium2
import pytest
from PIL import Image

from solver import write_plan
from solver.evaluation.display import Display
from solver.model.days import Day
from solver.model.office import Office
from solver.reports import notice_spanish
from solver.reports.notice_words import TEXTS, SpanishWords
from solver.reports.notices import notices
from solver.reports.office_details import checked_office
from tests import weeks
from tests.districts import HOUR, run_command
from tests.solver.reports.reading import pdf_pages
from tests.solver.reports.test_week_papers import ada, one_school, papers, two_households
from tests.solver.reports.week_reading import families
from tests.solver.students.rosters import student_at

SPANISH = SpanishWords(Display())
ENGLISH = re.compile(r"\b(the|to|at|and|from|of|on|bus|stop|school|grade|\w+day|AM|PM)\b", re.I)


def texts_in(value):
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        return [text for each in value for text in texts_in(each)]
    return [value] if isinstance(value, str) else []


def test_both_languages_fill_in_the_same_values():
    for name, texts in (TEXTS["phrases"] | TEXTS["page"]).items():
        english, spanish = (
            {field.removeprefix("at_") for _, field, _, _ in Formatter().parse(texts[key]) if field}
            for key in ("en", "es")
        )
        assert english == spanish, name


@pytest.mark.parametrize("town", [weeks.two_homes, weeks.half_days, weeks.shuttles])
def test_a_spanish_notice_has_the_same_numbers_and_no_english(town):
    english = replace(papers(weeks.with_delay(town())), display=Display())
    spanish = replace(english, office=Office(language="es"))
    words = [" ".join(texts_in(families(data))) for data in (english, spanish)]
    assert ENGLISH.findall(words[1]) == []
    times = r"(\d+:\d+)\s([ap])"
    assert re.findall(times, words[0].lower()) == re.findall(times, words[1]) != []


def test_spanish_times_dates_and_days():
    leaves = [SPANISH.say_with_time("shuttle_arrives", hour * HOUR) for hour in (11.5, 13.25)]
    assert [text.replace("\u00a0", " ") for text in leaves] == [
        "Llega a las 11:30 a. m.",
        "Llega a la 1:15 p. m.",
    ]
    assert SPANISH.status(date(2027, 9, 1)) == "Entra en vigor el miércoles 1 de septiembre de 2027"
    days = Day("MWF"), Day("MTWRF", "Two-hour delay"), Day("RF", "Rodeo")
    assert SPANISH.days(days) == (
        "Lunes, miércoles y viernes; Día especial “Rodeo”, si cae en jueves o viernes; "
        "Retraso de 2 horas"
    )


@pytest.mark.parametrize(
    ("name", "spanish"),
    [
        ("North St, 1,050 ft west of East Ave", "North St, 1,050 pies al oeste de East Ave"),
        ("Elm St & 4th Ave (SW corner) (group 2)", "Elm St & 4th Ave (esquina suroeste) (grupo 2)"),
        ("Unnamed street, 0.4 mi east of Oak St", "Calle sin nombre, 0.4 millas al este de Oak St"),
        ("Stop 12 (north side)", "Parada 12 (lado norte)"),
        ("Stop & Shop", "Stop & Shop"),
    ],
)
def test_a_stops_description_is_translated_and_its_streets_are_not(name, spanish):
    assert notice_spanish.place_name(name) == spanish


def test_each_family_gets_its_own_language_unless_one_is_chosen_for_all():
    brother = student_at(1, (4, 0), name="Bo Quill", family="Quill", address="12 Birch St")
    data = papers(one_school(brother, ada(language="es"), student_at(2, (8, 0), name="Cy Lund")))
    assert [family["language"] for family in families(data)] == ["es", "en"]
    for_all = replace(data, office=Office(language="en"))
    assert [family["language"] for family in families(for_all)] == ["en", "en"]


def test_neither_home_learns_of_the_other_in_spanish():
    first, second, _ = families(replace(two_households(), office=Office(language="es")))
    assert ("Cedar" in json.dumps(first), "Birch" in json.dumps(second)) == (False, False)


@pytest.mark.parametrize("street", ["12 Birch St", "12345 North Martin Luther King Blvd, Apt 1208"])
def test_only_the_address_can_show_in_the_envelopes_window(street):
    """The window spans 7/8 to 5 3/8 inches across, and 1/2 to 1 5/8 up a 4 1/8 inch envelope."""
    child = ada(address=street, guardian="Dana Quill; " * 9, phone="555-0101", must_be_met=True)
    child = child.with_places(lambda place: replace(place, town="Alder, IL 62704"))
    data = papers(one_school(child), starts=date(2027, 9, 1), office=Office(language="es"))
    with pypdfium2.PdfDocument(notices(data)) as document:
        page = document[0].get_textpage()

        def text_in(left, top, right, bottom):
            box = 72 * left, 72 * (11 - bottom), 72 * right, 72 * (11 - top)
            return " ".join(page.get_text_bounded(*box).split())

        always_shown = text_in(0.875, 4.125 - 1.625, 5.375 - 1, 11 / 3 - 0.5)
        ever_shown = text_in(0, 11 / 3 - 1.625, 5.375, 4.125 - 0.5)
    assert always_shown == ever_shown == f"Padres o tutores de Ada Quill {street} Alder, IL 62704"


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize(
    "lines", [["Stay seated."] * 7 + ["WAIT AT HOME " * 39], ["Be safe. " * 8] * 8]
)
def test_the_longest_message_adds_no_page(language, lines):
    children = [
        student_at(
            10 * size + number,
            (size, 0),
            name=f"Kid {number}",
            family=f"Of {size}",
            address=f"{size} Ash St",
            must_be_met=number < met,
        )
        for size, met in [(1, 1), (2, 2), (3, 0)]
        for number in range(size)
    ]
    data = papers(one_school(*children), office=Office(phone="555-0100", language=language))
    office = checked_office(replace(data.office, message="\n".join(lines)))
    pages = pdf_pages(notices(replace(data, office=office)))
    assert len(pages) == len(pdf_pages(notices(data)))
    assert " ".join(pages).count(" ".join(office.message.split())) == 3


@pytest.fixture
def report(tmp_path):
    write_plan(papers(one_school(ada())).scenario, tmp_path / "plan")
    out = tmp_path / "paper.pdf"
    return lambda *flags: (run_command("report", tmp_path / "plan", "--out", out, *flags), out)


@pytest.mark.parametrize("readers", ["drivers", "drivers --short", "schools", "families"])
def test_a_paper_is_a_draft_until_it_has_a_start_date(report, readers, tmp_path):
    flags = "--for", *readers.split()
    assert all("Draft" in page for page in pdf_pages(report(*flags)[1].read_bytes()))
    Image.new("CMYK", (2000, 100)).save(tmp_path / "logo.jpg")
    _, out = report(*flags, "--starts", "8/30/2027", "--logo", tmp_path / "logo.jpg")
    for page in pdf_pages(out.read_bytes()):
        assert "Takes effect Monday, August 30, 2027" in page
        assert "Draft" not in page
    with pypdfium2.PdfDocument(io.BytesIO(out.read_bytes())) as document:
        assert list(document[0].get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]))


def test_the_offices_words_are_printed_as_they_were_typed(report):
    flags = "--for", "families", "--phone", "555-0100", "--message", "#pay $5 *now*"
    [page] = pdf_pages(report(*flags, "--language", "Spanish")[1].read_bytes())
    assert "#pay $5 *now* ¿Tiene preguntas? Llame a la oficina de transporte al 555-0100." in page
    assert "Borrador" in page


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--starts", "2/30/2027"), "--starts must be a real date"),
        (("--language", "fr"), "--language must be en"),
        (("--language", "es"), "Only families' notices come in Spanish"),
        (("--logo", __file__), "could not be read as a picture"),
        (("--logo", "missing.png"), "missing.png"),
        (("--message", "word " * 200), "too long for a notice"),
    ],
)
def test_a_bad_detail_is_named(report, flags, message):
    result, out = report(*flags)
    assert (result.exit_code, out.exists()) == (2, False)
    assert message in " ".join(result.stderr.split())
