"""Put the ways to save into words, for the screen, the command line and the board's documents."""

from collections.abc import Sequence

from solver.evaluation.display import Display
from solver.evaluation.rider_effects import NOTICED_MINUTES
from solver.evaluation.walks import walk_text
from solver.evaluation.ways import lightest_way_to_goal, shown_ways, yearly_cost, yearly_saving
from solver.model.ways import Way, WaysToSave
from solver.model.wording import counted, listed

HEADINGS = "Choice", "Buses", "Saves a year", "Beyond better routes", "Students affected", "How"


def ways_table(
    result: WaysToSave, ways: Sequence[Way], display: Display, *, is_brief: bool = False
) -> list[list[str]]:
    """Build a table of these ways as rows of text, with the headings first.

    The last cell of a row has a line for each burden. A brief table runs them together, and leaves
    out the averages, the new bell times and the students who gain.
    """
    routes_saving = yearly_saving(result, result.ways[0], display)
    rows = []
    for way in ways:
        saving = yearly_saving(result, way, display)
        how = _burden_phrases(result, way, display, is_brief) or ["Nobody is worse off"]
        if aides := way.figures.fleet_cost.aides - result.start.fleet_cost.aides:
            how.append(counted(abs(aides), "more aide" if aides > 0 else "fewer aide"))
        rows.append(
            [
                way.title,
                f"{way.figures.buses:,}",
                _dollars(saving),
                _dollars(saving - routes_saving) if way.levers else "–",
                f"{way.burden.affected:,}",
                "; ".join(how) if is_brief else "\n".join([*how, *_further_phrases(way)]),
            ]
        )
    return [list(HEADINGS), *rows]


def _burden_phrases(result: WaysToSave, way: Way, display: Display, is_brief: bool) -> list[str]:
    """Say how many students have each kind of burden, and how large it gets, gravest first."""
    burden, phrases = way.burden, []
    if burden.no_longer_riding:
        phrases.append(counted(burden.no_longer_riding, "loses the bus", "lose the bus"))
    if way.figures.on_time_percent < result.start.on_time_percent:
        late, late_before = way.figures.late_trips_per_day, result.start.late_trips_per_day
        phrases.append(f"{late:.1f} late trips a day (was {late_before:.1f})")

    def minutes(amount: float) -> str:
        return f"{amount:.0f} min"

    def distance(miles: float) -> str:
        return walk_text(miles, display)

    for change, singular, plural, size in (
        (burden.longer_walks, "longer walk", "longer walks", distance),
        (burden.new_bell, "with a new bell", "with a new bell", minutes),
        (burden.longer_rides, "longer ride", "longer rides", minutes),
        (burden.earlier_pickups, "earlier pickup", "earlier pickups", minutes),
        (burden.later_drop_offs, "later drop-off", "later drop-offs", minutes),
    ):
        if not change.students:
            continue
        average, most = size(change.average), size(change.most)
        sizes = (
            f"up to {most}"
            if is_brief or average == most
            else f"{average} on average, up to {most}"
        )
        phrases.append(f"{counted(change.students, singular, plural)} (by {sizes})")
    return phrases


def _further_phrases(way: Way) -> list[str]:
    """Say whose bells move, or else how many students only gain."""
    moves = [
        f"{name} {abs(minutes)} min {'later' if minutes > 0 else 'earlier'}"
        for name, minutes in way.bell_moves
    ]
    if moves:  # A later bell makes every pickup later, which is no gain to claim.
        return [f"Bells: {', '.join(moves)}"]
    if better_off := way.burden.better_off:
        return [f"{counted(better_off, 'student is', 'students are')} better off"]
    return []


def schools_phrase(way: Way) -> str:
    """List the students that a way affects at each school, with the most first."""
    return ", ".join(f"{name} {students:,}" for name, students in way.burden.by_school)


def ways_sentence(result: WaysToSave, display: Display) -> str:
    """Answer the board's question in a sentence or two."""
    best = shown_ways(result, display)[-1]
    most = yearly_saving(result, best, display)
    found = "found" if result.is_complete else "found so far"
    if way := lightest_way_to_goal(result, display):
        lost = way.burden.no_longer_riding
        caution = f" It takes the bus from {counted(lost, 'student')}." if lost else ""
        return (
            f"Of the choices {found} that save {_dollars(result.goal_dollars or 0)} a year, the "
            f"one that affects the fewest students ({way.burden.affected:,}) is: {way.title}."
            + caution
        )
    if most <= 0:
        return f"No choice {found} saves money."
    largest = f"The largest saving {found} is {_dollars(most)} a year: {best.title}."
    if result.goal_dollars:
        return f"No choice {found} saves {_dollars(result.goal_dollars)} a year. {largest}"
    return largest


def basis_sentence(result: WaysToSave, display: Display) -> str:
    """Say what the figures are measured against, and at which prices."""
    fleets = result.start.fleet_cost, *(way.figures.fleet_cost for way in result.ways)
    return (
        f"Each choice is measured against a plan with {counted(result.start.buses, 'bus', 'buses')}"
        f" that costs {_dollars(yearly_cost(result.start, display))} a year. Choices do not add up."
        f" {display.assumptions(*fleets)}."
    )


def ways_notes(result: WaysToSave, display: Display) -> list[str]:
    """List the sentences that explain the table, and say what is not in it."""
    notes = [
        basis_sentence(result, display),
        "A student is affected by a lost bus, a longer walk, a new bell, or a ride, pickup or "
        f"drop-off that is more than {NOTICED_MINUTES} minutes worse.",
    ]
    if not result.is_complete:
        notes.append("The search has not finished, so there may be better choices.")
    if result.fruitless:
        titles = [f'"{title}"' for title in result.fruitless]
        notes.append(f"No further bus was saved by {listed(titles, len(titles))}.")
    if beaten := len(result.ways) - len(shown_ways(result, display)):
        choices = counted(beaten, "choice is", "choices are")
        notes.append(
            f"{choices} left out, because another saves as much, affects no more students, takes "
            "the bus from no more, and has no lower on-time target."
        )
    return [*notes, *result.notes]


def _dollars(amount: float) -> str:
    return f"{'−' if amount < 0 else ''}${abs(amount):,.0f}"
