"""Keep drivers' names, aides' names and notes on stops when a district gets new files."""

from dataclasses import replace

from solver.model.district import District
from solver.model.questions import Ask
from solver.model.sheet_details import Entry, SheetDetails, entry_title
from solver.scenarios.merging import ask_to_keep_edit


def merge_sheet_details(merged: District, current: District, ask: Ask) -> District:
    """Give the district that new files made (`merged`) the names and notes of the `current` one.

    Whichever of the planner and the files has changed an entry wins, and `ask` decides if both
    have. Files that name no driver at all say nothing about drivers, and likewise aides and notes.
    """
    old_files, new_files = current.as_loaded or current, merged.as_loaded or merged
    filed, edited = _at_stops_of(merged, old_files), _at_stops_of(merged, current)
    stated = {item.topic for item in new_files.sheet_details.items}
    unstated = {
        entry: text
        for entry, text in _at_stops_of(new_files, old_files).texts.items()
        if entry[0] not in stated
    }
    new_files = replace(new_files, sheet_details=new_files.sheet_details.updated(unstated))
    loaded = _at_stops_of(merged, new_files)
    stop_names = {(stop.x, stop.y): stop.name for stop in merged.stops}
    kept: dict[Entry, str] = {}
    for entry in filed.texts | edited.texts:
        old, mine, new = (details.text(*entry) for details in (filed, edited, loaded))
        if mine in (old, new):
            continue
        title = entry_title(entry, stop_names)
        text = f"{title}: you changed the {entry[0]}, and the new file has changed it too."
        key = f"{entry[0]} {entry[1]}"
        if new == old or ask_to_keep_edit(key, text, mine or "none", new or "none", ask):
            kept[entry] = mine
    as_loaded = new_files if merged.as_loaded else None
    return replace(merged, sheet_details=loaded.updated(kept), as_loaded=as_loaded)


def with_sheet_details_of(district: District, old: District) -> District:
    """Give a newly read district the names and notes of its `old` version. New files win."""
    return merge_sheet_details(district, old, lambda _question: "file")


def _at_stops_of(target: District, source: District) -> SheetDetails:
    """Return a district's details, with each note where its stop is in the `target` district."""
    if source.roster or target.roster:
        return source.sheet_details
    points = {(stop.school, stop.id): (stop.x, stop.y) for stop in target.stops}
    still_stops = set(points.values())
    moves = {
        (stop.x, stop.y): points[stop.school, stop.id]
        for stop in source.stops
        if (stop.school, stop.id) in points and (stop.x, stop.y) not in still_stops
    }
    return source.sheet_details.with_notes_moved(moves)
