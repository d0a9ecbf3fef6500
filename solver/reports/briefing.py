"""What the board is told, in plain words. The slides and the report both say exactly this."""

from collections import Counter
from datetime import date
from typing import Any

from solver.evaluation.alerts import plan_alerts
from solver.evaluation.bell_curve import bell_curve_table
from solver.evaluation.delays import Traffic
from solver.evaluation.fleet_use import fleet_table, has_types
from solver.evaluation.measures import by_school, measure
from solver.evaluation.same_bus import same_bus_sentence
from solver.evaluation.trade_off import trade_off_sentence, trade_off_table
from solver.evaluation.walks import walk_sentence
from solver.model.district import PERIOD_NAMES, District, Period, School
from solver.model.findings import Reader
from solver.model.plan import Bus
from solver.model.wording import counted, is_close, listed
from solver.reports.assumptions import assumptions, differences
from solver.reports.bell_changes import bell_changes, bell_sentence
from solver.reports.caveats import changes_sentence, conditions, reliability_sentences
from solver.reports.palette import school_colors, trip_color
from solver.reports.report_data import ReportData
from solver.scenarios.comparison import figure_rows

MOST_TRIPS_TOLD = 6
KEY_FIGURES = "Buses", "Yearly cost", "Average ride", "Longest ride", "Earliest pickup", "Trips"


def letterhead(data: ReportData, reader: Reader) -> dict[str, str]:
    """What every printed page needs, with the alerts that are meant for this reader."""
    today = date.today()
    alerts = [alert.text for alert in plan_alerts(data.scenario) if reader in alert.audience]
    return {
        "district": data.district.name,
        "plan": data.scenario.name,
        "date": f"{today:%B} {today.day}, {today.year}",
        "paper": {"letter": "us-letter", "a4": "a4"}[data.display.paper],
        "alert": " ".join(alerts),
    }


def briefing(data: ReportData) -> dict[str, Any]:
    baseline, bells = data.baseline, bell_changes(data)
    rows = figure_rows([*filter(None, [baseline]), data.scenario], data.display)
    cells = dict(rows)
    return {
        **letterhead(data, "board"),
        **_headline(data),
        "private": "Not for publishing: it shows stops" * data.show_stops,
        "estimated": (
            "Times and distances are estimates, made without a street map."
            * (data.scenario.travel_source == "estimate")
        ),
        "period": PERIOD_NAMES[data.period],
        "busiest": PERIOD_NAMES[data.busiest],
        "periods": _periods_sentence(data),
        "baseline": baseline and (baseline.name or "The baseline"),
        "key_figures": [
            {
                "label": label,
                "value": cells[label][-1][0],
                "before": cells[label][0][0] if baseline else "",
            }
            for start in KEY_FIGURES
            for label in cells
            if label == start or label.startswith(f"{start} a")
        ][:5],
        "figures": [
            [label, *(value for value, _ in own), *([own[-1][1] or "none"] if baseline else [])]
            for label, own in rows
        ],
        "conditions": conditions(data),
        "reliability": reliability_sentences(data),
        "changes": changes_sentence(data),
        "fewest": fewest_sentence(data),
        "same_bus": same_bus_sentence(data.scenario.plan),
        "fleet_table": fleet_table(data.scenario, data.display.cost_per_bus)
        * has_types(data.scenario),
        "rides": f"{_ride_sentence(data)} {walk_sentence(data.district, data.display)}".strip(),
        "trade_off": _trade_off(data),
        "bells": bell_sentence(data, bells),
        "bell_curve": bell_curve_table(data.scenario),
        "bell_changes": [change._asdict() for change in bells],
        "schools": _schools(data),
        "day": _day(data, example_bus(data)),
        "differences": differences(data),
        "assumptions": assumptions(data),
        "notes": [*data.scenario.faults, *data.scenario.warnings] * data.show_stops,
    }


def _headline(data: ReportData) -> dict[str, str]:
    ours, baseline, display = data.measures, data.baseline, data.display
    schools = counted(len(data.district.served_schools), "school")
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
    saving = round(display.yearly(theirs), -2) - round(display.yearly(ours), -2)
    money = f"about ${abs(saving):,.0f} a year {'less' if saving > 0 else 'more'}"
    against = f"The baseline, “{baseline.name}”," if baseline.name else "The baseline"
    caveats = []
    if theirs.students != ours.students:
        caveats.append(f"The baseline carries {counted(theirs.students, 'student')}.")
    elif _homes(baseline.district) != _homes(data.district) and all(
        own.roster for own in (baseline.district, data.district)
    ):
        caveats.append("The baseline was made for another roster.")
    if baseline.travel_source != data.scenario.travel_source:
        caveats.append("The baseline's driving times were worked out in another way.")
    elif rules := [name.lower() for name, *_ in differences(data)]:
        caveats.append(f"The two plans' rules differ in {listed(rules, 2)}.")
    return {
        "headline": f"{buses}, and {money if saving else 'the same cost'}",
        "lead": f"{carried}. {against} needs {theirs.buses:,}.",
        "caveat": " ".join(caveats),
    }


def _homes(district: District) -> Counter[object]:
    students = district.roster.students if district.roster else ()
    return Counter((own.school, own.points, own.is_met_at_home) for own in students)


def fewest_sentence(data: ReportData) -> str:
    """A bound far below the plan says little about the plan, so it is left out."""
    buses, bound = data.measures.buses, data.scenario.lower_bound
    given = "stops, rules" if data.district.roster else "rules"
    if bound == buses:
        fleet = counted(buses, "bus", "buses")
        return f"{fleet} is the fewest possible with these {given} and bell times."
    if bound and is_close(buses, bound):
        return f"No plan with these {given} and bell times can use fewer than {bound:,} buses."
    return ""


def _trade_off(data: ReportData) -> dict[str, Any] | None:
    """The fleets that could be chosen, with the row of this plan if it is one of them."""
    points, ours = data.scenario.trade_off, data.measures
    if len(points) < 2:
        return None
    headings, *rows = trade_off_table(points, data.display)
    fleets = [(own.buses, own.miles) for own in points]
    chosen = fleets.index(key) if (key := (ours.buses, ours.miles)) in fleets else -1
    which = (
        "This plan is in bold."
        if chosen >= 0
        else "Each is planned for short rides, so none is just this plan."
    )
    traffic = Traffic()
    return {
        "lead": trade_off_sentence(points, data.display),
        "headings": headings,
        "rows": rows,
        "chosen": chosen,
        "note": f"{which} Late means over {traffic.grace_minutes:g} minutes, in simulated traffic.",
    }


def _periods_sentence(data: ReportData) -> str:
    morning, afternoon = data.scenario.plan.bus_counts.values()
    if morning == afternoon or not (morning and afternoon):
        return ""
    return f"The morning takes {counted(morning, 'bus', 'buses')} and the afternoon {afternoon:,}."


def _ride_sentence(data: ReportData) -> str:
    ours, time = data.measures, data.display.time
    if ours.earliest_pickup is None:
        ends = f"the last is dropped off at {time(max(t.end for _, t in data.shown.trips()))}"
    else:
        ends = f"the first is picked up at {time(ours.earliest_pickup)}"
    return (
        f"Students ride {ours.average_ride_minutes:,.1f} minutes on average and "
        f"{ours.longest_ride_minutes:,.1f} at most, and {ends}."
    )


def _schools(data: ReportData) -> list[dict[str, Any]]:
    """By name, with figures for the whole plan."""
    district, time = data.district, data.display.time
    colors, rows = school_colors(district), []
    for school_id, own in by_school(data.scenario.rules, data.scenario.plan).items():
        school = district.school(school_id)
        bells = (school.shown_bell(period) for period in data.scenario.plan.periods)
        rows.append(
            {
                "name": school.name,
                "color": colors[school_id],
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


def example_bus(data: ReportData) -> Bus:
    """The one that serves the most schools, among those whose day fits a slide."""
    return max(
        data.shown.buses,
        key=lambda bus: (
            len(bus.trips) <= MOST_TRIPS_TOLD,
            _school_count(bus),
            sum(trip.students for trip in bus.trips),
        ),
    )


def _school_count(bus: Bus) -> int:
    return len({school for trip in bus.trips for school in trip.schools})


def _day(data: ReportData, bus: Bus) -> dict[str, Any]:
    time, colors = data.display.time, school_colors(data.district)
    schools = _school_count(bus)
    usual = sum(map(_school_count, data.shown.buses))
    untold = len(bus.trips[MOST_TRIPS_TOLD:])
    return {
        "title": f"One bus, {counted(schools, 'school')}",
        "lead": (
            f"Bus {bus.id} carries {counted(sum(t.students for t in bus.trips), 'student')} in one "
            f"{PERIOD_NAMES[bus.period]}. The average bus serves "
            f"{usual / len(data.shown.buses):.1f} schools."
            + f" Its first {MOST_TRIPS_TOLD} trips of {len(bus.trips)} are listed."
            * bool(untold)
        ),
        "trips": [
            {
                "school": trip.title(data.district),
                "color": trip_color(colors, trip),
                "hours": f"{time(trip.start)} – {time(trip.end)}",
                "students": counted(trip.students, "student"),
            }
            for trip in bus.trips[:MOST_TRIPS_TOLD]
        ],
    }


def bell_facts(data: ReportData, school: School, period: Period) -> list[str]:
    bell = school.bell(period)
    return [] if bell is None else [f"Bell at {data.display.time(bell)}"]
