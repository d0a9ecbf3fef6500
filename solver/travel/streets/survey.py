"""How buses serve a district on its streets: worked out once from the map, and cached."""

import json
import tempfile
from pathlib import Path
from typing import NamedTuple

from solver.model.district import District, Point, Side, Streets
from solver.model.rules import Rules
from solver.runtime.files import write_to_cache
from solver.runtime.progress import Progress
from solver.travel.interface import Floats
from solver.travel.streets.access import Vehicle
from solver.travel.streets.approaches import Approach, Placer, Spot, Turns
from solver.travel.streets.cache import folder_for, key_of, routes_name
from solver.travel.streets.driving_side import driving_side
from solver.travel.streets.engine import EXTRACT_FILE
from solver.travel.streets.export import routing_extract
from solver.travel.streets.network import Network
from solver.travel.streets.osm import OsmData
from solver.travel.streets.reach import Reach


class Survey(NamedTuple):
    approaches: list[list[Approach]]
    """For each place. It has none if the streets do not reach it."""
    doubts: list[list[str]]
    """For each place, the ends of sentences about it."""
    idle_closures: list[str]
    """The names of those that cover no street."""
    loaded: str
    empty: str
    """The cache's folders for the networks of a bus with students, and of one without."""


def survey_of(
    district: District, streets: Streets, rules: Rules, points: Floats, progress: Progress
) -> Survey:
    side = driving_side(district, rules)
    motorways = (
        not (rules.avoid_motorways or rules.avoid_motorways_with_students),
        not rules.avoid_motorways,
    )
    owners = [district.school_places[stop.school] for stop in district.stops]
    kinds: list[tuple[int | None, Turns, bool]] = [
        *((None, "off main roads", rules.curb_side) for _ in district.schools),
        *(
            (owner, "nowhere", rules.curb_side or stop.curb_side)
            for owner, stop in zip(owners, district.stops, strict=True)
        ),
    ]
    kinds += [(None, "anywhere", False)] * len(rules.yards(district))
    wishes = [_Wish((x, y), *kind) for (x, y), kind in zip(points.tolist(), kinds, strict=True)]
    vehicle, folder = Vehicle.of(rules), folder_for(routes_name(streets.digest, district.key))
    file = folder / f"{key_of(wishes, side, motorways, vehicle, streets.closures)}.json"
    if not file.exists():
        progress.checkpoint(0)
        network = Network(OsmData.read(streets.data), vehicle, streets.closures)
        survey = _survey(network, wishes, side, motorways, folder, progress)
        write_to_cache(file, json.dumps(survey).encode())
    approaches, *rest = json.loads(file.read_bytes())
    return Survey([[Approach(*own) for own in place] for place in approaches], *rest)


class _Wish(NamedTuple):
    """How one place is to be served."""

    point: Point
    school: int | None
    """For a stop, the place of its school."""
    turns: Turns
    curb: bool


def _survey(
    network: Network,
    wishes: list[_Wish],
    side: Side,
    motorways: tuple[bool, bool],
    folder: Path,
    progress: Progress,
) -> Survey:
    reaches = {own: Reach(network, motorways=own) for own in motorways}
    placer = Placer(network, reaches[motorways[0]], side)
    spots: list[Spot | None] = []
    placements = []
    for number, wish in enumerate(wishes):
        progress.checkpoint(number / len(wishes))
        home = None if wish.school is None else spots[wish.school]
        spots.append(placer.spot_for(wish.point, home.region if home else None))
        placement = placer.place(wish.point, spots[-1], turns=wish.turns, curb=wish.curb)
        if wish.school is None and len(placement.approaches) > 1:  # a hub has one, or none
            either_way = placer.place(wish.point, spots[-1], turns="anywhere", curb=False)
            placement = either_way._replace(doubts=placement.doubts)
        placements.append(placement)
    wanted = {edge for placement in placements for edge in placement.edges}
    names = {
        own: _save(routing_extract(network, reach, wanted, side), folder)
        for own, reach in reaches.items()
    }
    return Survey(
        [placement.approaches for placement in placements],
        [placement.doubts for placement in placements],
        [closure.name for closure in network.idle_closures],
        names[motorways[0]],
        names[motorways[1]],
    )


def _save(extract: OsmData, folder: Path) -> str:
    """In a folder named by its contents, so that equal networks share tiles and routes."""
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        extract.write(path := Path(scratch, EXTRACT_FILE))
        data = path.read_bytes()
    write_to_cache(folder / key_of(data) / EXTRACT_FILE, data)
    return key_of(data)
