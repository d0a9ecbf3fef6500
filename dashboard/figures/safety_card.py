"""An item of the safety review: its card in the side panel, and its marks on the map."""

from collections.abc import Iterator
from itertools import starmap

from dashboard.figures.lines import Control, Line, line
from dashboard.figures.map_layers import MapProjection, stop_handle
from dashboard.state.shown_plan import ShownPlan
from dashboard.state.targets import Target
from solver.io.exports.geojson import Feature
from solver.model.district import Stop
from solver.model.keys import Key
from solver.model.road_notes import NoteKind
from solver.model.safety import Risk, RiskKind, SafetyItem
from solver.model.wording import counted

MAX_STOPS_LISTED = 12
TURNAROUNDS: tuple[RiskKind, ...] = (
    "turnaround at map edge",
    "tight turnaround",
    "backing turnaround",
    "turnaround",
)
GUARD: tuple[NoteKind, str] = "crossing guard", "Add a crossing guard"
SIDEWALK: tuple[NoteKind, str] = "sidewalk", "Add a sidewalk"
QUIET: tuple[NoteKind, str] = "quiet", "Mark the road as quiet"
FORBID: tuple[NoteKind, str] = "no turnaround", "Forbid this turnaround"
NOTES_THAT_FIX: dict[RiskKind, tuple[tuple[NoteKind, str], ...]] = {
    "crosses main road": (GUARD,),
    "crosses collector": (GUARD, QUIET),
    "no safe walk": (SIDEWALK, GUARD),
    "assumed sidewalk": (SIDEWALK, QUIET),
    **dict.fromkeys(TURNAROUNDS, (FORBID,)),
}
"""The road notes that may remove each kind of risk, each with its button's label."""
OTHER_POINT_LABELS: dict[RiskKind, str] = {"near railroad": "Railroad crossing"}
"""What the map calls a risk's second point, if that is not where the bus stops."""


def safety_card(shown: ShownPlan, key: Key) -> list[Line]:
    """Build the side panel for a safety item: what is wrong, whom it affects and what to do."""
    item = _item_with_key(shown, key)
    if item is None:
        gone = line("note", "This place is no longer on the safety review.")
        return [line("title", "Safety review", close=True), gone, *_next_item_lines(shown, None)]
    lines = [line("title", item.title, close=True), line("subtitle", item.place)]
    lines += [line("fact", text) for text in dict.fromkeys(risk.text for risk in item.risks)]
    lines.append(line("note", f"It affects {counted(item.children, 'child', 'children')}."))
    if fixes := list(_fixes(shown, item)):
        lines += [line("subtitle", "Fix it"), line("controls", controls=fixes)]
    return [
        *lines,
        *_answer_lines(item),
        *_next_item_lines(shown, item),
        *_stop_lines(shown, item),
    ]


def safety_features(shown: ShownPlan, key: Key) -> list[Feature]:
    """Return the map's marks for a safety item: a ring, any stop to drag, and what else matters."""
    item = _item_with_key(shown, key)
    if item is None:
        return []
    drawing = MapProjection(shown.district)
    labels = {
        risk.other_point: OTHER_POINT_LABELS.get(risk.kind, "Bus stops here")
        for risk in item.risks
        if risk.other_point
    }
    if item.kind in TURNAROUNDS:
        stops = starmap(shown.district.stop, item.stops)
        labels |= {(stop.x, stop.y): "Stop" for stop in stops}
    features = [drawing.point(item.point, risk=True)]
    features += [drawing.point(point, mark=label) for point, label in labels.items()]
    if stop := _stop_to_move(shown, item):
        features.append(stop_handle(shown.district, stop))
    return features


def _item_with_key(shown: ShownPlan, key: Key) -> SafetyItem | None:
    return next((item for item in shown.week.safety_items if item.key == key), None)


def _stop_to_move(shown: ShownPlan, item: SafetyItem) -> Stop | None:
    """Return the stop whose move could fix an item, unless the item is about several places."""
    stops = [shown.district.stop(*stop) for stop in item.stops]
    at_risk = {risk.point for risk in item.risks}
    here = [stop for stop in stops if (stop.x, stop.y) in at_risk]
    is_one_place = len({(stop.x, stop.y) for stop in stops}) == 1
    return stops[0] if is_one_place else next(iter(here), None)


def _fixes(shown: ShownPlan, item: SafetyItem) -> Iterator[Control]:
    """Yield a button for each way to fix an item: moving its stop, or correcting the map."""
    if stop := _stop_to_move(shown, item):
        yield {"label": "Move the stop", "edit": {"do": "place_stop", "stop": stop.key}}
    notes = {note: risk for risk in item.risks for note in NOTES_THAT_FIX.get(risk.kind, ())}
    for (kind, label), risk in notes.items():
        yield {"label": label, "edit": _note_edit(kind, risk)}


def _note_edit(kind: NoteKind, risk: Risk) -> dict[str, object]:
    """Return the edit that adds a road note. The planner clicks where, if a walk is involved."""
    return {"do": "note_road", "kind": kind, "point": risk.road_point}


def _answer_lines(item: SafetyItem) -> list[Line]:
    """Build the lines that accept an item, or that say it is accepted and take that back."""
    edit = {"do": "accept_risk", "item": item.key, "accepted": item.is_open}
    if not item.is_open:
        heading, label = "Accepted", "Reopen this item"
        note = "It stays accepted in later plans, unless it gets worse."
    else:
        heading, label = "Or accept it", "Accept this item"
        note = "Accept it once you know that it is safe enough."
        if item.acceptances:
            note = "You accepted this place before, but it has a new risk."
    button = line("controls", controls=[{"label": label, "edit": edit}])
    return [line("subtitle", heading), line("note", note), button]


def _stop_lines(shown: ShownPlan, item: SafetyItem) -> Iterator[Line]:
    """Yield a heading, and a link to each stop that an item is about."""
    if item.stops:
        yield line("subtitle", "Stop" if len(item.stops) == 1 else "Stops")
    for school_id, stop_id in item.stops[:MAX_STOPS_LISTED]:
        stop, school = shown.district.stop(school_id, stop_id), shown.district.school(school_id)
        yield line("choice", f"{stop.name}, {school.name}", go=Target(stop=stop.key))
    if len(item.stops) > MAX_STOPS_LISTED:
        yield line("note", f"… and {len(item.stops) - MAX_STOPS_LISTED:,} more")


def _next_item_lines(shown: ShownPlan, current: SafetyItem | None) -> list[Line]:
    """Build the link to the next open item after this one, going around to the first."""
    items = shown.week.safety_items
    position = items.index(current) if current else -1
    others = items[position + 1 :] + items[: max(position, 0)]
    following = next((item for item in others if item.is_open), None)
    if following is None:
        return []
    return [line("choice", "Next open item →", go=Target(item=following.key))]
