"""Put in words the papers to print again after a plan is issued or withdrawn."""

from typing import Any

from dashboard.figures.lines import Line, line
from dashboard.state.dates import date_text
from dashboard.state.reprinting import READERS, Readers, Reprinting
from solver.model.wording import counted, listed
from solver.reports.documents import DOCUMENTS

MOST_NAMED = 8


def reprint_lines(papers: Reprinting) -> list[Line]:
    """Say why these papers are listed, and which sheets are to be taken back."""
    reprints, since = papers.reprints, date_text(papers.running.since)
    if not reprints:
        text = "No driver, school or family needs a new paper."
    elif papers.issue.is_withdrawn:
        text = "If you have handed out its papers, replace them with these."
    elif papers.running.since == papers.day:
        text = "Print these. Any other paper that you have handed out still holds."
    else:
        text = (
            f"A later plan has been in service since {since}. These are that plan's papers, for "
            f"everyone whose paper has changed from {date_text(papers.day)} on."
        )
    lines = [line("fact", text)]
    if idle := reprints.idle_buses:
        sheets = "Take back the sheets of buses that no longer run"
        lines.append(line("caution", f"{sheets}: {listed(idle, len(idle))}."))
    return lines


def paper_rows(papers: Reprinting) -> list[dict[str, Any]]:
    """List each document that someone needs again, with who does and the request that prints it."""
    names = _names_by_readers(papers)
    request = {
        "issue": papers.issue.id,
        "date": papers.day.isoformat(),
        "version": papers.running.version,
    }
    return [
        {
            "title": DOCUMENTS[key].title,
            "mark": DOCUMENTS[key].privacy.value,
            "text": names[readers],
            "request": request | {"document": key},
        }
        for key, readers in READERS.items()
        if readers in names and (papers.plan.district.roster or not DOCUMENTS[key].needs_roster)
    ]


def _names_by_readers(papers: Reprinting) -> dict[Readers, str]:
    """Count and name the buses, schools and families that need papers. Leave out any with none."""
    district, reprints = papers.plan.district, papers.reprints
    schools = [district.school(school_id).name for school_id in reprints.schools]
    students = [district.students_by_key[key].title for key in reprints.students]
    buses = [f"bus {number}" for number in reprints.drivers]
    groups: dict[Readers, tuple[str, list[str]]] = {
        "drivers": (counted(len(buses), "driver"), buses),
        "schools": (counted(len(schools), "school"), schools),
        "families": (counted(reprints.families, "family", "families"), students),
    }
    return {
        readers: f"{count}: {listed(names, MOST_NAMED)}"
        for readers, (count, names) in groups.items()
        if names
    }
