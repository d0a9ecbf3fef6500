"""What the board is told, in plain words. The slides and the report both say exactly this."""

from datetime import date
from typing import Any

from dashboard.figures.comparison import figure_rows
from dashboard.figures.palette import school_colours
from dashboard.report.assumptions import assumptions, differences
from dashboard.report.bell_changes import bell_changes, bell_sentence
from dashboard.report.subject import Subject
from solver.analysis.measures import by_school, measure
from solver.model.district import PERIOD_NAMES
from solver.model.plan import Bus
from solver.model.wording import counted, listed

MOST_TRIPS_TOLD = 6
TELLING_GAP = 0.1
KEY_FIGURES = "Buses", "Yearly cost", "Average ride", "Longest ride", "Earliest pickup", "Trips"


def letterhead(subject: Subject) -> dict[str, str]:
    """What every printed page needs."""
    today, faults = date.today(), len(subject.scenario.faults)
    return {
        "district": subject.district.name,
        "plan": subject.scenario.name,
        "date": f"{today:%B} {today.day}, {today.year}",
        "paper": {"letter": "us-letter", "a4": "a4"}[subject.preferences.paper],
        "alert": (
            f"This plan breaks its rules in {counted(faults, 'place')}, and is not ready to be "
            "driven."
            if faults
            else ""
        ),
    }


def briefing(subject: Subject) -> dict[str, Any]:
    baseline, bells = subject.baseline, bell_changes(subject)
    rows = figure_rows([*filter(None, [baseline]), subject.scenario], subject.preferences)
    cells = dict(rows)
    return {
        **letterhead(subject),
        **_headline(subject),
        "private": "Not for publishing: it shows stops" * subject.show_stops,
        "estimated": (
            "Times and distances are estimates, made without a street map."
            * (subject.scenario.travel_source == "estimate")
        ),
        "period": PERIOD_NAMES[subject.period],
        "busiest": PERIOD_NAMES[subject.busiest],
        "periods": _periods_sentence(subject),
        "baseline": baseline and (baseline.name or "The baseline"),
        "key_figures": [
            {
                "label": label,
                "value": cells[label][-1][0],
                "before": cells[label][0][0] if baseline else "",
            }
            for label in KEY_FIGURES
            if label in cells
        ][:5],
        "figures": [
            [label, *(value for value, _ in own), *([own[-1][1] or "none"] if baseline else [])]
            for label, own in rows
        ],
        "fewest": fewest_sentence(subject),
        "rides": _ride_sentence(subject),
        "bells": bell_sentence(subject, bells),
        "bell_changes": [change._asdict() for change in bells],
        "schools": _schools(subject),
        "day": _day(subject, example_bus(subject)),
        "differences": differences(subject),
        "assumptions": assumptions(subject),
        "notes": [*subject.scenario.faults, *subject.scenario.warnings] * subject.show_stops,
    }


def _headline(subject: Subject) -> dict[str, str]:
    ours, baseline, chosen = subject.measures, subject.baseline, subject.preferences
    schools = counted(len(subject.district.served_schools), "school")
    carried = (
        f"{counted(ours.buses, 'bus carries', 'buses carry')} "
        f"{counted(ours.students, 'student')} for {schools}"
    )
    if baseline is None:
        return {"headline": carried, "lead": "", "caveat": ""}
    theirs = measure(baseline.rules, baseline.plan)
    fewer = theirs.buses - ours.buses
    word = "fewer" if fewer > 0 else "more"
    buses = counted(abs(fewer), f"bus {word}", f"{word} buses") if fewer else "As many buses"
    saving = round(chosen.yearly(theirs), -2) - round(chosen.yearly(ours), -2)
    money = f"about ${abs(saving):,.0f} a year {'less' if saving > 0 else 'more'}"
    against = f"The baseline, “{baseline.name}”," if baseline.name else "The baseline"
    caveats = []
    if theirs.students != ours.students:
        caveats.append(f"The baseline carries {counted(theirs.students, 'student')}.")
    if baseline.travel_source != subject.scenario.travel_source:
        caveats.append("The baseline's driving times were worked out in another way.")
    elif rules := [name.lower() for name, *_ in differences(subject)]:
        caveats.append(f"The two plans' rules differ in {listed(rules, 2)}.")
    return {
        "headline": f"{buses}, and {money if saving else 'the same cost'}",
        "lead": f"{carried}. {against} needs {theirs.buses:,}.",
        "caveat": " ".join(caveats),
    }


def fewest_sentence(subject: Subject) -> str:
    """A bound far below the plan says little about the plan, so it is left out."""
    buses, bound = subject.measures.buses, subject.scenario.lower_bound
    if bound == buses:
        fleet = counted(buses, "bus", "buses")
        return f"{fleet} is the fewest possible with these rules and bell times."
    if bound and bound > 1 and buses - bound <= max(1, TELLING_GAP * buses):
        return f"No plan with these rules and bell times can use fewer than {bound:,} buses."
    return ""


def _periods_sentence(subject: Subject) -> str:
    morning, afternoon = subject.scenario.plan.bus_counts.values()
    if morning == afternoon or not (morning and afternoon):
        return ""
    return f"The morning takes {counted(morning, 'bus', 'buses')} and the afternoon {afternoon:,}."


def _ride_sentence(subject: Subject) -> str:
    ours, time = subject.measures, subject.preferences.time
    if ours.earliest_pickup is None:
        ends = f"the last is dropped off at {time(max(t.end for _, t in subject.shown.trips()))}"
    else:
        ends = f"the first is picked up at {time(ours.earliest_pickup)}"
    return (
        f"Students ride {ours.average_ride_minutes:,.1f} minutes on average and "
        f"{ours.longest_ride_minutes:,.1f} at most, and {ends}."
    )


def _schools(subject: Subject) -> list[dict[str, Any]]:
    """By name, with figures for the whole plan."""
    district, time = subject.district, subject.preferences.time
    colours, rows = school_colours(district), []
    for school_id, own in by_school(subject.scenario.rules, subject.scenario.plan).items():
        school = district.school(school_id)
        bells = (school.shown_bell(period) for period in subject.scenario.plan.periods)
        rows.append(
            {
                "name": school.name,
                "colour": colours[school_id],
                "bells": " – ".join(time(bell) for bell in bells if bell is not None),
                "students": f"{own.students:,}",
                "buses": f"{own.buses:,}",
                "average": f"{own.average_ride_minutes:,.1f}",
                "longest": f"{own.longest_ride_minutes:,.1f}",
                "minutes": [own.average_ride_minutes, own.longest_ride_minutes],
                "pickup": "" if own.earliest_pickup is None else time(own.earliest_pickup),
            }
        )
    return sorted(rows, key=lambda row: str(row["name"]).casefold())


def example_bus(subject: Subject) -> Bus:
    """The one that serves the most schools, among those whose day fits a slide."""
    return max(
        subject.shown.buses,
        key=lambda bus: (
            len(bus.trips) <= MOST_TRIPS_TOLD,
            len({trip.school for trip in bus.trips}),
            sum(trip.students for trip in bus.trips),
        ),
    )


def _day(subject: Subject, bus: Bus) -> dict[str, Any]:
    time, colours = subject.preferences.time, school_colours(subject.district)
    schools = len({trip.school for trip in bus.trips})
    usual = sum(len({t.school for t in own.trips}) for own in subject.shown.buses)
    untold = len(bus.trips[MOST_TRIPS_TOLD:])
    return {
        "title": f"One bus, {counted(schools, 'school')}",
        "lead": (
            f"Bus {bus.id} carries {counted(sum(t.students for t in bus.trips), 'student')} in one "
            f"{PERIOD_NAMES[bus.period]}. The average bus serves "
            f"{usual / len(subject.shown.buses):.1f} schools."
            + f" Its first {MOST_TRIPS_TOLD} trips of {len(bus.trips)} are listed."
            * bool(untold)
        ),
        "trips": [
            {
                "school": subject.district.school(trip.school).name,
                "colour": colours[trip.school],
                "hours": f"{time(trip.start)} – {time(trip.end)}",
                "students": counted(trip.students, "student"),
            }
            for trip in bus.trips[:MOST_TRIPS_TOLD]
        ],
    }
