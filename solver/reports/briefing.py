"""Write what the school board is told. The slides and the report both take their text from here."""

from typing import Any

from solver.evaluation.alerts import plan_alerts
from solver.evaluation.bell_curve import bell_curve_table
from solver.evaluation.fleet_use import fleet_table, has_types
from solver.evaluation.measures import Measures, by_school
from solver.evaluation.on_time_figures import target_sentence, weakest_trips_note
from solver.evaluation.random_days import Traffic
from solver.evaluation.same_bus import same_bus_sentence
from solver.evaluation.trade_off import trade_off_sentence, trade_off_table
from solver.evaluation.walks import walk_sentence
from solver.model.district import PERIOD_NAMES, Period, School
from solver.model.findings import Reader
from solver.model.plan import Bus
from solver.model.sessions import session_name
from solver.model.today import today
from solver.model.wording import (
    counted,
    is_bound_worth_showing,
    minutes_text,
    per_period_text,
)
from solver.reports.assumptions import assumptions_by_topic, rule_differences
from solver.reports.bell_changes import bell_changes, bell_sentence
from solver.reports.board_week import shown_days_title, week_section, week_sentence
from solver.reports.caveats import changes_sentence, conditions_sentence, gains_and_losses_section
from solver.reports.day_names import part_of_day
from solver.reports.notice_words import Words
from solver.reports.office_details import logo_svg
from solver.reports.on_time_cost import on_time_cost_section
from solver.reports.palette import school_colors, trip_color
from solver.reports.reliability import reliability_sentences
from solver.reports.report_data import ReportData
from solver.reports.safety_sentences import farther_walks_sentence
from solver.reports.ways import ways_section
from solver.scenarios.comparison import TRIPS_ON_TIME, figure_rows
from solver.scenarios.saving_text import SPLIT_NOTE, saving_headline, split_sentence, split_table

MAX_LISTED_TRIPS = 6
"""How many of the example bus's trips fit on a slide."""
PRIVATE_WARNING = "Do not publish: this copy shows stop locations"
ESTIMATE_NOTE = "Times and distances are estimates, made without a street map."

Figures = dict[str, list[tuple[str, str]]]
"""By label, a figure's (value, change from the baseline) in the baseline, if any, and the plan."""


def letterhead(data: ReportData, reader: Reader) -> dict[str, Any]:
    """Return what heads every document: district and plan names, date, paper size and warnings.

    Only the warnings about the plan that are meant for `reader`, such as "drivers", are included.
    """
    printed = today()
    alerts = [alert.text for alert in plan_alerts(data.scenario) if reader in alert.audience]
    return {
        "district": data.district.name,
        "plan": data.scenario.name,
        "date": f"{printed:%B} {printed.day}, {printed.year}",
        "paper": {"letter": "us-letter", "a4": "a4"}[data.display.paper],
        "alert": " ".join(alerts),
        "status": "" if reader == "board" else Words(data.display).status(data.starts),
        "is_draft": data.starts is None,
        "phone": data.office.phone,
        "logo": "" if reader == "board" else logo_svg(data.office),
    }


def briefing(data: ReportData) -> dict[str, Any]:
    """Build the sentences and tables for the school board's report and slides.

    The keys of the result are the names by which those documents' templates refer to them.
    """
    scenario, baseline, display = data.scenario, data.baseline, data.display
    figures = dict(figure_rows([baseline, scenario] if baseline else [scenario], display))
    changed_bells = bell_changes(data)
    against_target = target_sentence(scenario.rules, data.on_time.trips_below_target)
    walks = walk_sentence(data.district, display)
    rides = _ride_sentence(data), walks, walks and farther_walks_sentence(data)
    return {
        **letterhead(data, "board"),
        **_opening(data),
        "private": PRIVATE_WARNING if data.show_stops else "",
        "estimated": ESTIMATE_NOTE if scenario.travel_source == "estimate" else "",
        "period": PERIOD_NAMES[data.shown_period],
        "shown_days": shown_days_title(data, data.shown_plan.day),
        "busiest": _busiest_time(data),
        "busiest_days": shown_days_title(data, data.busiest_day.day),
        "week": week_section(data),
        "week_in_short": week_sentence(data),
        "periods": _buses_by_period_sentence(data),
        "baseline": (baseline.name or "Baseline") if baseline else None,
        "key_figures": _key_figures(data, figures),
        "figures": _figure_table(data, figures),
        "split": split_table(data.saving) if data.saving else [],
        "split_note": SPLIT_NOTE,
        "conditions": conditions_sentence(data),
        "on_time": f"On-time shares are simulated. {against_target}",
        "reliability": reliability_sentences(data),
        "changes": changes_sentence(data),
        "gains_and_losses": gains_and_losses_section(data),
        "fewest": fewest_buses_sentence(data),
        "same_bus": _same_bus_sentence(data),
        "fleet_table": fleet_table(scenario, display.cost_per_bus)
        if has_types(scenario) or scenario.plan.aides
        else [],
        "rides": " ".join(filter(None, rides)),
        "trade_off": _trade_off_section(data),
        "ways_to_save": ways_section(data),
        "on_time_cost": on_time_cost_section(data),
        "bells": bell_sentence(data, changed_bells),
        "bell_curve": bell_curve_table(scenario),
        "bell_changes": [change._asdict() for change in changed_bells],
        "schools": _school_rows(data),
        "schools_note": _schools_note(data),
        "example_bus": _example_bus_section(data, example_bus(data)),
        "differences": rule_differences(data),
        "assumptions": assumptions_by_topic(data),
        "notes": [*scenario.faults, *scenario.warnings] if data.show_stops else [],
    }


def _same_bus_sentence(data: ReportData) -> str:
    """Say what share of students go home on their morning bus, on the usual day."""
    sentence = same_bus_sentence(data.scenario.plan)
    if sentence and len(data.district.days) > 1:
        return f"{sentence.removesuffix('.')} on the usual day."
    return sentence


def _key_figures(data: ReportData, figures: Figures) -> list[dict[str, str]]:
    """Pick the six figures, such as buses and yearly cost, for the board report's first page.

    `figures` has every figure by label. If the plan is compared with another, each also gets that
    plan's value. The on-time share has a note on the weakest trips.
    """
    labels = ["Buses", "Yearly cost", TRIPS_ON_TIME, "Average ride", "Longest ride"]
    if "Earliest pickup" in figures:
        labels.append("Earliest pickup")
    else:
        labels.append(f"Trips {per_period_text(data.periods)}")
    notes = {TRIPS_ON_TIME: weakest_trips_note(data.scenario.rules, data.on_time).capitalize()}
    tiles = []
    for label in labels:
        values = [value for value, _ in figures[label]]
        before = values[0] if data.baseline else ""
        tiles.append(
            {"label": label, "value": values[-1], "before": before, "note": notes.get(label, "")}
        )
    return tiles


def _figure_table(data: ReportData, figures: Figures) -> list[list[str]]:
    """Build the board's table of figures, such as buses and cost: a label and value in each row.

    If the plan is compared with another, a row has both plans' values and the change.
    """
    rows = []
    for label, cells in figures.items():
        row = [label, *(value for value, _ in cells)]
        if data.baseline:
            (before, _), (after, change) = cells
            row.append(change or ("none" if before == after else ""))
        rows.append(row)
    return rows


def _opening(data: ReportData) -> dict[str, str]:
    """Write the "headline" of the school board's report and slides.

    If the plan is compared with another, also write a "lead" with both bus counts, and a "caveat"
    on where the saving comes from. If the comparison was refused, the caveat says why.
    """
    measures, baseline = data.measures, data.baseline
    schools = by_school(data.scenario.rules, data.scenario.plan, data.district)
    summary = (
        f"{counted(measures.buses, 'bus carries', 'buses carry')} "
        f"{counted(measures.students, 'student')} for "
        f"{counted(len(schools), 'school')}"
    )
    if baseline is None or data.saving is None:
        caveat = data.refusal and f"No saving is stated. {data.refusal}"
        return {"headline": summary, "lead": "", "caveat": caveat}
    baseline_title = f"The baseline, “{baseline.name},”" if baseline.name else "The baseline"
    baseline_buses = counted(baseline.plan.fleet, "bus", "buses")
    return {
        "headline": saving_headline(data.saving),
        "lead": f"In this plan, {summary}. {baseline_title} uses {baseline_buses}.",
        "caveat": split_sentence(data.saving),
    }


def fewest_buses_sentence(data: ReportData) -> str:
    """Say how few buses any plan could use, or return "" if no useful lower bound is known.

    A bound far below the plan says little about the plan, so it is left out.
    """
    buses, bound = data.measures.buses, data.scenario.lower_bound
    givens = "stops, rules and bell times" if data.district.roster else "rules and bell times"
    if bound == buses:
        return f"{counted(buses, 'bus', 'buses')} is the fewest possible with these {givens}."
    if bound and is_bound_worth_showing(buses, bound):
        return f"No plan with these {givens} can use fewer than {bound:,} buses."
    return ""


def _trade_off_section(data: ReportData) -> dict[str, Any] | None:
    """Build the board's table and text on how rides and cost change with the number of buses.

    Return None if fewer than two fleet sizes were tried. "chosen" is the index of this plan's row,
    or -1 if it is not in the table.
    """
    points = data.scenario.trade_off
    if len(points) < 2:
        return None
    headings, *rows = trade_off_table(points, data.display)
    options = [(point.buses, point.miles) for point in points]
    this_plan = data.measures.buses, data.measures.miles
    if this_plan in options:
        chosen_row, note = options.index(this_plan), "This plan is in bold."
    else:
        chosen_row = -1
        note = "Each option was planned for short rides, so none matches this plan exactly."
    grace = minutes_text(Traffic().grace_minutes)
    return {
        "lead": trade_off_sentence(points, data.display),
        "headings": headings,
        "rows": rows,
        "chosen": chosen_row,
        "note": f"{note} “On time” means at most {grace} late in simulated traffic.",
    }


def _busiest_time(data: ReportData) -> str:
    """Name the time that the chart of buses on the road covers, such as "morning"."""
    trips = data.busiest_day.during(data.busiest_period).trips()
    has_midday = any(trip.midday and part_of_day(trip.start) == "midday" for _, trip in trips)
    return PERIOD_NAMES[data.busiest_period] + (" and at midday" if has_midday else "")


def _buses_by_period_sentence(data: ReportData) -> str:
    """Give the morning's and afternoon's bus counts, or "" unless both are planned and differ."""
    morning, afternoon = data.busiest_day.bus_counts.values()
    if morning == afternoon or not (morning and afternoon):
        return ""
    return (
        f"The morning needs {counted(morning, 'bus', 'buses')}, and the afternoon needs "
        f"{afternoon:,}."
    )


def _ride_sentence(data: ReportData) -> str:
    """Write sentences that give the average ride, the longest ride and the first pickup time.

    A plan with no morning gives its last drop-off time instead of the first pickup.
    """
    measures, time_text = data.measures, data.display.time
    if measures.earliest_pickup is None:
        last_drop_off = max(trip.end for _, trip in data.shown_plan.trips())
        extreme = f"The last drop-off is at {time_text(last_drop_off)}."
    else:
        extreme = f"The first pickup is at {time_text(measures.earliest_pickup)}."
    return (
        f"The average ride is {measures.average_ride_minutes:,.1f} minutes, and the longest is "
        f"{measures.longest_ride_minutes:,.1f}. {extreme}"
    )


def _schools_note(data: ReportData) -> str:
    """Write the note under the table of schools."""
    sentences = ["A bus that serves several schools is counted at each of them."]
    if len(data.district.days) > 1:
        sentences.append("Bell times are those of the usual day.")
    if data.district.real_schools != data.district.schools:
        sentences.append("A school's figures include those of its sessions and shuttles.")
    if any(school.shuttle_to for school in data.district.schools):
        sentences.append("A student who takes a shuttle may be counted at both schools.")
    return " ".join(sentences)


def _school_rows(data: ReportData) -> list[dict[str, Any]]:
    """Build a table row for each school, in order of name, with its figures for the whole plan.

    Its "parts" are rows for its sessions and shuttles, whose trips its own figures include.
    """
    district, rules, plan = data.district, data.scenario.rules, data.scenario.plan
    colors = school_colors(district)
    by_entry = by_school(rules, plan) if district.real_schools != district.schools else {}
    rows = []
    for school_id, measures in by_school(rules, plan, district).items():
        parts = [
            _school_row(data, entry_id, by_entry[entry_id])
            for entry_id in district.ids_at(school_id)
            if entry_id in by_entry and entry_id != school_id
        ]
        row = _school_row(data, school_id, measures)
        rows.append({**row, "color": colors[school_id], "parts": parts})
    return sorted(rows, key=lambda row: str(row["name"]).casefold())


def _school_row(data: ReportData, school_id: str, measures: Measures) -> dict[str, Any]:
    """Build the row of a school, a session or a shuttle, with the bells of its first open day."""
    time_text, pickup = data.display.time, measures.earliest_pickup
    each_day = (data.district.on(day).school(school_id) for day in data.district.days)
    school = next(school for school in each_day if not school.is_closed)
    name = f"Session: {session_name(school)}" if school.main_school else school.name
    bells = [school.shown_bell(period) for period in data.periods]
    if school.shuttle_to:
        name = f"Shuttle to {data.district.school(school.shuttle_to).name}"
        bells = [school.end_time, school.due_time]
    return {
        "name": name,
        "bells": " – ".join(time_text(bell) for bell in bells if bell is not None),
        "students": f"{measures.students:,}",
        "buses": f"{measures.buses:,}",
        "average": f"{measures.average_ride_minutes:,.1f}",
        "longest": f"{measures.longest_ride_minutes:,.1f}",
        "average_minutes": measures.average_ride_minutes,
        "longest_minutes": measures.longest_ride_minutes,
        "pickup": "" if pickup is None else time_text(pickup),
    }


def example_bus(data: ReportData) -> Bus:
    """Choose the bus to show the board: the one with the most schools, then the most students.

    A bus whose trips all fit on a slide is preferred to any other.
    """

    def rank(bus: Bus) -> tuple[bool, int, int]:
        """Score a bus as an example to show: fits on a slide, then schools, then students."""
        return len(bus.trips) <= MAX_LISTED_TRIPS, _count_schools(bus), _count_students(bus)

    return max(data.shown_plan.buses, key=rank)


def _count_schools(bus: Bus) -> int:
    """Return how many different schools a bus serves in one morning or afternoon."""
    return len({school_id for trip in bus.trips for school_id in trip.schools})


def _count_students(bus: Bus) -> int:
    return sum(trip.students for trip in bus.trips)


def _example_bus_section(data: ReportData, bus: Bus) -> dict[str, Any]:
    """Build the title, introduction and list of trips that show how one bus is used."""
    buses, time_text = data.shown_plan.buses, data.display.time
    average_schools = sum(map(_count_schools, buses)) / len(buses)
    lead = (
        f"Bus {bus.id} carries {counted(_count_students(bus), 'student')} in one "
        f"{PERIOD_NAMES[bus.period]}. The average bus serves {average_schools:.1f} schools."
    )
    if len(bus.trips) > MAX_LISTED_TRIPS:
        lead += f" These are the first {MAX_LISTED_TRIPS} of this bus's {len(bus.trips)} trips."
    colors = school_colors(data.district)
    trips = [
        {
            "school": trip.title(data.district),
            "color": trip_color(colors, trip),
            "hours": f"{time_text(trip.start)} – {time_text(trip.end)}",
            "students": counted(trip.students, "student"),
        }
        for trip in bus.trips[:MAX_LISTED_TRIPS]
    ]
    title = f"One bus, {counted(_count_schools(bus), 'school')}"
    return {"title": title, "lead": lead, "trips": trips}


def bell_note(data: ReportData, school: School, period: Period) -> str:
    """Return a note such as "Bell at 8:10 AM", or "" if the school has no bell in this period."""
    bell = school.bell(period)
    if bell is not None and school.due_time is not None:
        return f"Let out at {data.display.time(bell)}, due by {data.display.time(school.due_time)}"
    return "" if bell is None else f"Bell at {data.display.time(bell)}"
