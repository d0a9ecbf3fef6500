"""Look up a typed address in a gazetteer.

A wrong point that nobody notices is worse than no point. So an uncertain match gives only guesses,
for the planner to check.
"""

import re
from itertools import chain, product
from typing import NamedTuple

import numpy as np

from solver.addresses.corners import CORNER_SEPARATOR, SIDE_NOTE, street_pairs
from solver.addresses.curbs import curb_point, remarks_in
from solver.addresses.gazetteer import Gazetteer
from solver.addresses.house import House
from solver.addresses.house_numbers import HOUSE_NUMBER, HouseNumber, numbers_in
from solver.addresses.mail_forms import MAILBOX, split_urbanization
from solver.addresses.namesakes import Area
from solver.addresses.parsing import MAX_ADDRESS_LENGTH, Address, parse_address
from solver.addresses.readings import Reading, possible_readings, street_splits, with_comma_before
from solver.addresses.street_names import direction_form, key_of_street
from solver.addresses.towns import likeness, may_be_same_town, telling_words
from solver.model.arrays import Array
from solver.model.district import Point
from solver.model.street_spelling import DIRECTIONS, Words, words_in
from solver.model.student import Quality
from solver.travel.flat import LocalProjection

SAME_PLACE_METERS = 100
"""Several points for one address count as one place if all are this near the most central one."""
IN_LINE_COSINE = 0.8
"""The cosine of the widest angle between a street and the direction to another piece of it."""
UNIT_LETTER = re.compile(r"(?:apt|apartment|unit|flat)?[a-z]")
MAX_GUESSES = 5
WELL_MAPPED_SHARE = 0.6
"""If the map has this share of a street's numbers, a missing one is assumed not to exist."""
OTHER_SIDE_PENALTY = 20
"""In guessing, a house on the other side of the street counts as this many numbers farther off."""


class AddressMatch(NamedTuple):
    """The result of looking up an address."""

    quality: Quality
    points: tuple[Point, ...] = ()
    """The address's one point if the match is sure, and otherwise any guesses."""

    @property
    def is_sure(self) -> bool:
        """Return whether an address was found reliably enough to use without asking the planner."""
        return self.quality in ("exact", "respelt", "interpolated", "accepted")


class _Query(NamedTuple):
    """One reading of an address, with its street matched to known streets."""

    numbers: list[str]
    """What the house's number or name may be, the likeliest first."""
    streets: list[str]
    """The keys of the known streets that it may be on."""
    town: Words
    zip_code: str
    typed_street: Words
    apartments: list[str]
    urbanization: Words

    @property
    def number(self) -> HouseNumber | None:
        """Return the house's number, or None if it has only a name or nothing."""
        return next(iter(numbers_in(self.numbers[-1])), None) if self.numbers else None


def geocode(gazetteer: Gazetteer, text: str) -> AddressMatch:
    """Find a typed address, or an intersection such as "Elm St & 4th Ave", among known addresses.

    The street is matched exactly if possible, then without its type or direction, and then with
    one typo. The result has one point if the match is sure, and otherwise any guesses.
    """
    text, urbanization = split_urbanization(text[:MAX_ADDRESS_LENGTH])
    text, box_count = MAILBOX.subn(",", text)
    address = parse_address(text)
    if intersection := _find_intersection(gazetteer, address):
        return intersection
    if box_count and not any(map(HOUSE_NUMBER.match, address.parts)):
        return AddressMatch("none")
    found = _match_address(gazetteer, address, urbanization)
    split = with_comma_before(gazetteer.town_openings, address)
    if split is None:
        return found
    # "Main St West Bend" is in West Bend. It can be on Main St West only if Bend is a town too.
    with_comma, shorter_town = split
    in_town = _match_address(gazetteer, with_comma, urbanization)
    if not (found.points and shorter_town in gazetteer.first_town_words):
        return in_town
    if not in_town.points:
        return found
    return AddressMatch("several", _distinct_guesses([*in_town.points, *found.points]))


def _match_address(gazetteer: Gazetteer, address: Address, urbanization: Words) -> AddressMatch:
    """Look up the first reading of an address that has a known street."""
    for reading in possible_readings(address):
        if found := _match_reading(gazetteer, reading, address, urbanization):
            return found
    return AddressMatch("none")


def _match_reading(
    gazetteer: Gazetteer, reading: Reading, address: Address, urbanization: Words
) -> AddressMatch | None:
    """Look up one reading of an address. Return None if what it takes for the street is not one."""
    names, words = gazetteer.names, reading.street
    exact = names.exact_matches(words)
    shortened = [] if exact else names.partial_matches(words)
    mistyped = [] if exact or shortened else names.typo_matches(words)
    streets = exact or shortened or mistyped
    if not streets:
        return None
    query = _Query(
        reading.numbers,
        streets,
        reading.town,
        address.zip_code,
        words,
        address.apartments,
        urbanization,
    )
    found = _find_house(gazetteer, query)
    if reading.may_be_town:
        is_whole_name = exact or (mistyped and len(words) > 1)
        is_street = is_whole_name if query.number else found.is_sure
        if not is_street:
            return None
    if not found.is_sure:
        return found
    if mistyped:
        found = found._replace(quality=names.quality_of_typo(words, streets))
    if found.is_sure and _is_direction_in_doubt(gazetteer, query):
        return found._replace(quality="close")
    return found


def _is_direction_in_doubt(gazetteer: Gazetteer, query: _Query) -> bool:
    """Return whether an address may be on a street with no direction, or with another one.

    Elm St or S Elm St may be missing from a file that has N Elm St. And in a file with no towns,
    "Elm St West Bend" may be on Elm St as well as on W Elm St.
    """
    names, words = gazetteer.names, query.typed_street
    if names.partial_matches(words) == query.streets and names.lacks_direction(
        words, query.streets
    ):
        return True
    may_start_town = words[-1] in DIRECTIONS and query.town and not gazetteer.town_points
    is_moved = not any(names.is_written_like(words, street) for street in query.streets)
    return bool(may_start_town and is_moved and names.exact_matches(words[:-1]))


def _find_house(gazetteer: Gazetteer, query: _Query) -> AddressMatch:
    """Locate a typed address whose street is recognized, as a known house or by interpolation.

    The match is sure only if it leads to one place, in the right town, and no other street that the
    name may mean could have the number.
    """
    quality, houses = _matching_houses(gazetteer, query)
    if not houses:
        return _guess_from_street(gazetteer, query)
    local_houses = _houses_in_town(gazetteer, _on_street_as_typed(gazetteer, houses, query), query)
    is_in_urbanization = True
    if query.urbanization:
        named = [
            house for house in local_houses if {*query.urbanization} <= {*words_in(house.town)}
        ]
        local_houses, is_in_urbanization = named or local_houses, bool(named)
    points = [house.point for house in local_houses or houses]
    point = _single_place(points) if local_houses else None
    if point:
        elsewhere = _places_on_namesakes(gazetteer, query, local_houses[points.index(point)])
        if not elsewhere and _is_only_candidate(gazetteer, query, local_houses, point):
            return AddressMatch(quality if is_in_urbanization else "close", (point,))
        points += elsewhere
    return AddressMatch("several", _distinct_guesses(points))


def _places_on_namesakes(gazetteer: Gazetteer, query: _Query, found: House) -> list[Point]:
    """Return a point on each other street of the same name where the address could also be."""
    number, typed = query.number, Area((*query.urbanization, *query.town), query.zip_code)
    if number is None:
        return []
    return [
        place
        for street in query.streets
        for place in gazetteer.namesakes(street, number.prefix).other_places(
            number.value, found, typed
        )
    ]


def _matching_houses(gazetteer: Gazetteer, query: _Query) -> tuple[Quality, list[House]]:
    """Return the houses that best match a typed number on its streets, and how well they do."""
    streets = [gazetteer.numbers_on(street) for street in query.streets]
    number = query.number
    letters = [unit[-1] for unit in query.apartments if UNIT_LETTER.fullmatch(unit)]
    lettered = [f"{number}{letter}" for letter in letters if number]  # "12 Elm St, Apt A" is 12A
    for typed in *query.numbers, *lettered:
        found = (street.houses_at(typed, reads_rows=gazetteer.has_rows) for street in streets)
        if houses := list(chain.from_iterable(found)):
            return "exact", houses
    if number is None:
        return "none", []
    alike = [house for street in streets for house in street.houses_like(number)]
    estimates = _interpolated(gazetteer, query, number)
    if number != number.base:  # 12A and 12 1/2 may be other houses than 12.
        return "close", alike or estimates
    return ("interpolated", estimates) if estimates else ("close", alike)


def _interpolated(gazetteer: Gazetteer, query: _Query, number: HouseNumber) -> list[House]:
    """Estimate where a number is, from each range on the address's streets that includes it."""
    return [
        House("", known.street, known.point_of(number.value), zip_code=known.zip_code)
        for street in query.streets
        for known in gazetteer.ranges.get(street, [])
        if known.includes(number)
    ]


def _on_street_as_typed(gazetteer: Gazetteer, houses: list[House], query: _Query) -> list[House]:
    """Where both N Elm St and Elm St N are known, keep the houses on the one that was typed."""
    typed_key, typed_form = key_of_street(query.typed_street), direction_form(query.typed_street)
    if not gazetteer.names.has_two_forms(typed_key):
        return houses
    return [house for house in houses if direction_form(words_in(house.street)) == typed_form]


def _is_only_candidate(
    gazetteer: Gazetteer, query: _Query, houses: list[House], point: Point
) -> bool:
    """Return whether the `houses` found at `point` are the address, and not its namesake.

    The index may lack the real house, so finding only one is not enough.
    """
    has_zip_code = any(house.zip_code == query.zip_code != "" for house in houses)
    if gazetteer.names.are_one_street(query.streets):
        return has_zip_code or not (
            _town_has_own_street(gazetteer, query, houses)
            or _may_be_elsewhere(gazetteer, query, point)
        )
    # A road with two names has the house under both. Otherwise only a ZIP code rules a street out.
    others = set(query.streets) - {key_of_street(words_in(house.street)) for house in houses}
    zip_codes = {
        entry.zip_code
        for street in others
        for entry in (*gazetteer.houses.get(street, ()), *gazetteer.ranges.get(street, ()))
    }
    return not others or (has_zip_code and query.zip_code not in zip_codes)


def _town_has_own_street(gazetteer: Gazetteer, query: _Query, houses: list[House]) -> bool:
    """Return whether the houses found are in another town, and the typed town could have its own.

    It could if it has a street of this name, with numbers on both sides of the typed one.
    """
    number = query.number
    for street in query.streets:
        values_by_town = gazetteer.numbers_on(street).values_by_town
        named = [town for town in values_by_town if town and query.town[: len(town)] == town]
        town = max(named, key=len, default=())
        if number and town and all(words_in(house.town) not in (town, ()) for house in houses):
            return min(values_by_town[town]) <= number.value <= max(values_by_town[town])
    return False


def _houses_in_town(gazetteer: Gazetteer, houses: list[House], query: _Query) -> list[House]:
    """Return the houses that agree with a typed address's ZIP code, or failing that its town.

    A house with no town recorded agrees with any. If none is in the town, those near it are kept.
    """
    if query.zip_code:
        if same_zip_code := [house for house in houses if house.zip_code == query.zip_code]:
            return same_zip_code
        houses = [house for house in houses if not house.zip_code]
    ranks = {
        town: likeness(query.town, words_in(town))
        for town in {house.town for house in houses}
        if may_be_same_town(query.town, words_in(town))
    }
    if ranks:
        best = max(ranks.values())
        return [house for house in houses if ranks.get(house.town) == best or not house.town]
    town_words = telling_words(query.town)
    known_words = town_words & gazetteer.town_points.keys()
    return [
        house
        for house in houses
        if not (town_words and house.town)
        or (known_words and all(gazetteer.is_near_town(word, house.point) for word in known_words))
    ]


def _may_be_elsewhere(gazetteer: Gazetteer, query: _Query, point: Point) -> bool:
    """Return whether the address found at `point` could also be on another street of that name.

    That can happen when the address index (`gazetteer`) lacks some houses.
    """
    if gazetteer.is_complete:
        return False
    pieces = [
        (street, piece) for street in query.streets for piece in gazetteer.separate_streets(street)
    ]
    if len(pieces) < 2:
        return False
    found_street: list[Point] = []
    for _, piece in pieces:
        if _is_near_any(point, piece):
            found_street += piece
    return not all(
        _is_near_any(point, piece)
        or _are_in_line(found_street or [point], piece)
        or _is_ruled_out(gazetteer, street, piece, query)
        for street, piece in pieces
    )


def _are_in_line(first_piece: list[Point], second_piece: list[Point]) -> bool:
    """Return whether two pieces of street point at each other.

    Such pieces are usually one interrupted street in a grid, with one sequence of house numbers.
    """
    flat = LocalProjection(first_piece[0])
    first, second = flat.meters(first_piece), flat.meters(second_piece)
    offset = second.mean(axis=0) - first.mean(axis=0)
    axes = _main_axis(first), _main_axis(second)
    return all(abs(axis @ offset) > IN_LINE_COSINE * np.hypot(*offset) for axis in axes)


def _main_axis(points: Array) -> Array:
    """Return the unit vector along which a set of points is most spread out."""
    axis: Array = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)[2][0]
    return axis


def _is_near_any(point: Point, others: list[Point]) -> bool:
    """Return whether a point is within twice `SAME_PLACE_METERS` of any of the others."""
    return bool(np.hypot(*LocalProjection(point).meters(others).T).min() < 2 * SAME_PLACE_METERS)


def _is_ruled_out(gazetteer: Gazetteer, street: str, piece: list[Point], query: _Query) -> bool:
    """Return whether the known houses on one piece of a street show that an address is not there.

    `piece` is the points of one of several separate streets with this name, and `query` is the
    address. It is not there if those houses are in another town, if its number is outside their
    range, or if they are so completely mapped that the number would be among them.
    """
    points = set(piece)
    house_by_number = {
        number: house
        for number, houses in gazetteer.numbers_on(street).by_number.items()
        for house in houses
        if house.point in points
    }
    town_words = {word for house in house_by_number.values() for word in words_in(house.town)}
    names_a_known_town = query.town & gazetteer.town_points.keys()
    if town_words and names_a_known_town and town_words.isdisjoint(query.town):
        return True
    typed = query.number
    if typed is None:  # a house's name is not repeated on another street
        return True
    numbers = {number.value for number in house_by_number if number.prefix == typed.prefix}
    if len(numbers) < 3:
        return False
    lowest, highest = min(numbers), max(numbers)
    is_outside = not lowest <= typed.value <= highest
    return is_outside or len(numbers) > WELL_MAPPED_SHARE * (highest - lowest)


def _guess_from_street(gazetteer: Gazetteer, query: _Query) -> AddressMatch:
    """Return likely points for an address (`query`) whose street is known but whose house is not.

    If only one street has that name, the guess is its house with the closest number. Otherwise, or
    if there is no such house, there is a guess in the middle of each street of that name.
    """
    pieces = [piece for street in query.streets for piece in gazetteer.separate_streets(street)]
    if len(pieces) == 1 and (closest := _point_of_closest_number(gazetteer, query)):
        return AddressMatch("street only", (closest,))
    middles = [sorted(piece)[len(piece) // 2] for piece in pieces]
    return AddressMatch("street only", _distinct_guesses(middles))


def _point_of_closest_number(gazetteer: Gazetteer, query: _Query) -> Point | None:
    """Return the point of the known house whose number is closest to a typed address's, or None.

    It looks on the streets in `query`, and prefers the same side (odd or even).
    """
    typed = query.number
    if typed is None:
        return None
    scored_points = []
    for street in query.streets:
        for number, houses in gazetteer.numbers_on(street).by_number.items():
            gap = abs(number.value - typed.value)
            score = gap + OTHER_SIDE_PENALTY if gap % 2 else gap
            scored_points.append((number.prefix != typed.prefix, score, houses[0].point))
    return min(scored_points)[-1] if scored_points else None


def _find_intersection(gazetteer: Gazetteer, address: Address) -> AddressMatch | None:
    """Look up an address such as "Elm St & 4th Ave". Return None if it is not an intersection.

    Two known streets that never meet give a result of "none".
    """
    text = next((part for part in address.parts[:2] if not SIDE_NOTE.fullmatch(part)), "")
    names_two_streets = False
    for first_name, second_name in street_pairs(text):
        first_streets, first_quality = _streets_named(gazetteer, first_name)
        second_streets, second_quality = _streets_named(gazetteer, second_name)
        names_two_streets |= bool(first_streets and second_streets)
        points = [
            point
            for first, second in product(first_streets, second_streets)
            for node, point in gazetteer.road_nodes.get(first, {}).items()
            if first != second and node in gazetteer.road_nodes.get(second, {})
        ]
        if not points:
            continue
        qualities = first_quality, second_quality
        if "several" in qualities or not _single_place(points):
            return AddressMatch("several", _distinct_guesses(points))
        x, y = np.mean(points, axis=0).tolist()
        remarks = remarks_in(", ".join(address.parts), [*first_streets, *second_streets])
        lines = [gazetteer.lines_of(streets) for streets in (first_streets, second_streets)]
        quality = max(qualities, key=["exact", "respelt", "close"].index)
        return AddressMatch(quality, (curb_point(remarks, points, lines) or (x, y),))
    return AddressMatch("none") if names_two_streets and not HOUSE_NUMBER.match(text) else None


def _streets_named(gazetteer: Gazetteer, text: str) -> tuple[list[str], Quality]:
    """Return the keys of the known streets that one name of a corner may mean, and how surely.

    A town may follow the name. A typo is allowed only if nothing else matches.
    """
    names = gazetteer.names
    for words, rest in street_splits(words_in(text)):
        if CORNER_SEPARATOR.search(text) and rest:
            continue  # what follows is another street, and not a town
        if streets := [*names.exact_matches(words), *names.partial_matches(words)]:
            return streets, "exact"
        if streets := names.typo_matches(words):
            return streets, names.quality_of_typo(words, streets)
    return [], "none"


def _single_place(points: list[Point]) -> Point | None:
    """Return the most central of these points if all the others are near it, and otherwise None.

    This decides whether several matches for an address are really one place.
    """
    if len(points) < 2:
        return points[0] if points else None
    meters = LocalProjection(points[0]).meters(points)
    central = int(np.hypot(*(meters - meters.mean(axis=0)).T).argmin())
    farthest_meters = np.hypot(*(meters - meters[central]).T).max()
    return points[central] if farthest_meters <= SAME_PLACE_METERS else None


def _distinct_guesses(points: list[Point]) -> tuple[Point, ...]:
    """Pick a few possible points for an address to offer the planner, skipping near duplicates."""
    guesses: list[Point] = []
    for point in points:
        if len(guesses) < MAX_GUESSES and not (guesses and _is_near_any(point, guesses)):
            guesses.append(point)
    return tuple(guesses)
