"""Read a district's own GIS layers of sidewalks and crossings as road notes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely

from solver.io.reading.inputs import with_shapefile_parts
from solver.io.tables.gis import read_layers
from solver.io.tables.layers import Layer
from solver.io.tables.table import Source
from solver.model.district import District, Point
from solver.model.errors import InputError
from solver.model.road_notes import CROSSING_KINDS, LayerKind, NoteKind, RoadNote
from solver.model.wording import counted
from solver.travel.streets.closures import Roads
from solver.travel.streets.corrections import CROSSING_METERS, corrected_map

NOT_BUILT = re.compile(
    r"(missing|proposed|planned|future|gap|removed|demolished|absent|unbuilt|unmarked|no)"
    r"( (sidewalks?|crosswalks?|crossings?|markings?))|"
    r"missing|proposed|planned|future|gap|removed|demolished|absent|unbuilt|unmarked|"
    r"not (built|present|existing)|non-?existent|does not exist"
)
"""Matches a value, in any column, which says that a feature is not there today."""
PRESENCE_HEADING = re.compile(
    r"(has|is)?(sidewalks?|sw|crosswalks?|marked|markings?)?(exists?|existing|present|presence)?"
)
NO = "no", "n", "none", "neither", "false", "0"
PART_OF_ROAD = "left", "right", "one side", "partial", "north", "south", "east", "west"
"""Values that put a sidewalk on a center line, but not on all of both its sides."""
GUARD_VALUE = re.compile(r"((school|adult|crossing) )*guard(ed|s)?( (post|crossing))?")
GUARD_HEADING = re.compile(r"(has)?(crossing|xing)?guard(ed|s)?")
YES = "yes", "y", "true", "1"


class LoadedLayer(NamedTuple):
    """A district with a layer's notes added, and sentences on what was left out of the layer."""

    district: District
    remarks: list[str]


def add_sidewalks(district: District, path: str | PathLike[str]) -> District:
    """Return the district with the lines or outlines in a GIS file taken as known sidewalks."""
    return _add_layer(district, "sidewalks", Path(path))


def add_crossings(district: District, path: str | PathLike[str]) -> District:
    """Return the district with a GIS file's features taken as marked crossings or guards' posts."""
    return _add_layer(district, "crossings", Path(path))


def _add_layer(district: District, kind: LayerKind, path: Path) -> District:
    sources = [Source.load(file) for file in with_shapefile_parts(path)]
    district, remarks = with_road_layer(district, kind, sources)
    return replace(district, warnings=(*district.warnings, *remarks))


def with_road_layer(district: District, kind: LayerKind, sources: Sequence[Source]) -> LoadedLayer:
    """Add the sidewalks or crossings in GIS files to a district's road notes.

    They replace those from an earlier file of the same name. They go before the notes that were
    made by hand, which therefore override them.
    """
    if district.streets is None:
        raise InputError(
            f"{sources[0].name}: {kind} need a street map, and this district has none. Add one "
            "first."
        )
    roads = Roads(corrected_map(district))
    notes: list[RoadNote] = []
    remarks = []
    for layer in read_layers(sources):
        built = layer.only(np.array([_is_built(row) for row in _plain_rows(layer)], bool))
        if unbuilt_count := len(layer.shapes) - len(built.shapes):
            remarks.append(
                f"{layer.name}: left out {counted(unbuilt_count, 'feature')} listed as missing, "
                "planned, unmarked or on only part of a road."
            )
        notes += _beside_roads(list(_notes_of(built, kind)), roads)
    if not notes:
        shapes = "lines or areas" if kind == "sidewalks" else "points, lines or areas"
        raise InputError(
            f"{sources[0].name}: it has no {kind} on this district's streets. Check that it has "
            f"{shapes} in this area. A shapefile needs its .prj file too.",
            *remarks,
        )
    replaced = {(note.file, note.kind in CROSSING_KINDS) for note in notes}
    kept = [
        note
        for note in district.road_notes
        if (note.file, note.kind in CROSSING_KINDS) not in replaced
    ]
    from_files = [note for note in kept if note.file]
    by_hand = [note for note in kept if not note.file]
    road_notes = tuple(dict.fromkeys([*from_files, *notes, *by_hand]))
    return LoadedLayer(replace(district, road_notes=road_notes), remarks)


def _notes_of(layer: Layer, kind: LayerKind) -> Iterator[RoadNote]:
    """Yield a note for each part of each feature. A sidewalk drawn as an area gives its outline."""
    for geometry, row in zip(layer.shapes, _plain_rows(layer), strict=True):
        note_kind: NoteKind = "sidewalk"
        if kind == "crossings":
            note_kind = "crossing guard" if _is_guarded(row) else "marked crossing"
        for points in _parts_in_degrees(geometry):
            shape: Literal["point", "line", "area"] = "line" if len(points) > 1 else "point"
            if kind == "crossings" and shapely.get_dimensions(geometry) == 2:
                shape = "area"
            if kind == "crossings" or shape == "line":
                yield RoadNote(note_kind, layer.name, shape, points, layer.name)


def _parts_in_degrees(geometry: Any) -> Iterator[tuple[Point, ...]]:
    """Yield each point, line or outline of a geometry that has a longitude and a latitude."""
    parts = shapely.get_parts(geometry)
    for part in shapely.get_rings(parts) if shapely.get_dimensions(geometry) == 2 else parts:
        points = shapely.get_coordinates(part).round(7)
        if len(points) and (abs(points) <= (180, 90)).all():
            yield tuple((x, y) for x, y in points.tolist())


def _beside_roads(notes: list[RoadNote], roads: Roads) -> list[RoadNote]:
    """Keep the notes that are near a road of the map, since a layer may cover a whole county."""
    shapes = [
        shapely.linestrings(points) if len(points) > 1 else shapely.points(points[0])
        for points in (roads.flat.meters(note.points) for note in notes)
    ]
    near, _ = roads.tree.query(np.array(shapes, object), "dwithin", CROSSING_METERS)
    return [notes[index] for index in np.unique(near).tolist()]


def _plain_rows(layer: Layer) -> Iterator[list[tuple[str, str]]]:
    """Yield each feature's headings as bare letters, with its values in lowercase words."""
    columns = [(re.sub(r"[^a-z]", "", name.lower()), layer.texts(name)) for name in layer.columns]
    for index in range(len(layer.shapes)):
        yield [
            (heading, " ".join(texts[index].lower().replace("_", " ").split()))
            for heading, texts in columns
        ]


def _is_built(row: list[tuple[str, str]]) -> bool:
    """Return whether no column says that a feature is missing. Inventories list the gaps too."""
    return not any(
        NOT_BUILT.fullmatch(value)
        or (heading and PRESENCE_HEADING.fullmatch(heading) and value in (*NO, *PART_OF_ROAD))
        for heading, value in row
    )


def _is_guarded(row: list[tuple[str, str]]) -> bool:
    """Return whether a column says that a crossing has a guard."""
    return any(
        GUARD_VALUE.fullmatch(value) or (GUARD_HEADING.fullmatch(heading) and value in YES)
        for heading, value in row
    )
