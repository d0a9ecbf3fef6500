"""Look up a house in a gazetteer, by its number or name and its street."""

import re
from itertools import chain
from typing import NamedTuple

import numpy as np

from solver.addresses.gazetteer import Gazetteer
from solver.addresses.house import House
from solver.addresses.house_numbers import HouseNumber, numbers_in
from solver.addresses.matches import AddressMatch, distinct_guesses, is_near_any, single_place
from solver.addresses.namesakes import Area
from solver.addresses.parsing import Address
from solver.addresses.readings import Reading, possible_readings
from solver.addresses.street_names import direction_form, key_of_street
from solver.addresses.towns import likeness, may_be_same_town, telling_words
from solver.model.arrays import Array
from solver.model.district import Point
from solver.model.street_spelling import DIRECTIONS, Words, words_in
from solver.model.student import Quality
from solver.travel.flat import LocalProjection

IN_LINE_COSINE = 0.8
"""The cosine of the widest angle between a street and the direction to another piece of it."""
UNIT_LETTER = re.compile(r"(?:apt|apartment|unit|flat)?[a-z]")
WELL_MAPPED_SHARE = 0.6
"""If the map has this share of a street's numbers, a missing one is assumed not to exist."""
OTHER_SIDE_PENALTY = 20
"""In guessing, a house on the other side of the street counts as this many numbers farther off."""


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


def match_address(gazetteer: Gazetteer, address: Address, urbanization: Words) -> AddressMatch:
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
    point = single_place(points) if local_houses else None
    if point:
        elsewhere = _places_on_namesakes(gazetteer, query, local_houses[points.index(point)])
        if not elsewhere and _is_only_candidate(gazetteer, query, local_houses, point):
            return AddressMatch(quality if is_in_urbanization else "close", (point,))
        points += elsewhere
    return AddressMatch("several", distinct_guesses(points))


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
        if is_near_any(point, piece):
            found_street += piece
    return not all(
        is_near_any(point, piece)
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
    return AddressMatch("street only", distinct_guesses(middles))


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
