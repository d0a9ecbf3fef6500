"""Look an address up. A wrong point in silence is worse than none, so any doubt is a question."""

import re
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from solver.addresses.gazetteer import Gazetteer, House
from solver.addresses.parsing import (
    CORNER,
    DIRECTIONS,
    NUMBER,
    TYPES,
    Address,
    Words,
    number_key,
    numbers_in,
    parse,
    words_in,
)
from solver.model.district import Point
from solver.model.roster import Quality
from solver.travel.flat import Flat

ONE_PLACE_METERS = 100
"""Points of one address that are all this near the middle one are one place."""
IN_LINE = 0.8
"""The cosine of the widest angle between a street and the way to another piece of it."""
MOST_GUESSES = 5
REGIONS = {"usa", "united", "states", "kingdom", "england", "wales", "scotland", "canada"}

WELL_MAPPED = 0.6
"""On a street with this share of its numbers on the map, one that is missing is not there."""


class Found(NamedTuple):
    quality: Quality
    points: tuple[Point, ...] = ()
    """The one place if it is sure, and otherwise the guesses."""

    @property
    def is_sure(self) -> bool:
        return self.quality in ("exact", "respelt", "interpolated")


class _Query(NamedTuple):
    numbers: list[str]
    """What the house may be called, the likeliest first."""
    streets: list[str]
    town: Words
    postcode: str


def geocode(known: Gazetteer, text: str) -> Found:
    address, names = parse(text), known.names
    if corner := _corner(known, address):
        return corner
    for numbers, words, town in _readings(address):
        for matcher in names.exactly, names.in_part, names.but_for_a_slip:
            if streets := matcher(words):
                query = _Query(numbers, streets, town, address.postcode)
                if not numbers:
                    return _street_only(known, query)
                found = _house(known, query, is_whole=matcher != names.in_part)
                if matcher == names.but_for_a_slip and found.is_sure:
                    is_real = names.may_be_another(words, streets)
                    return found._replace(quality="several" if is_real else "respelt")
                return found
    return Found("none")


def _readings(address: Address) -> Iterator[tuple[list[str], Words, Words]]:
    """Each way of taking it as a house, a street and a town, the longest street first."""
    numbers: list[str] = []
    for at, part in enumerate(address.parts):
        number, later = NUMBER.match(part), words_in(" ".join(address.parts[at + 1 :]))
        own = [number_key(number[1])] if number else []
        if number and number.end() == len(part):
            numbers += own
            continue
        words = words_in(part[number.end() :] if number else part)
        if numbers:  # as in "12, High St" and "330, 331 High St"
            own = [";".join(numbers + own), *own]
        forms = [(own or [*map(number_key, address.parts[:at][-1:])], words)]
        if number and len(words) > 1 and len(words[0]) == 1 and words[0] not in DIRECTIONS:
            forms.append(([own[-1] + words[0]], words[1:]))
        for house, rest in forms:
            for street, after in _splits(rest):
                if after and after[0][0].isdigit() and not house:
                    yield [after[0]], street, (*after[1:], *later)
                else:
                    yield house or address.flats, street, (*after, *later)
        if number:
            return  # what follows a house and its street is a town, however like a street's name


def _splits(words: Words) -> Iterator[tuple[Words, Words]]:
    """Into a street and what follows. "Park Road East" is never taken for "Park Road"."""
    yield words, ()
    for end in range(len(words) - 1, 0, -1):
        last, following = words[end - 1], words[end]
        may_end = (end > 1 and (last in TYPES or last in DIRECTIONS)) or following[0].isdigit()
        if may_end and following not in TYPES and following not in DIRECTIONS:
            yield words[:end], words[end:]


def _house(known: Gazetteer, query: _Query, *, is_whole: bool) -> Found:
    houses = [own for street in query.streets for own in _numbered(known, street, query.numbers)]
    quality: Quality = "exact"
    if not houses and (digits := re.fullmatch(r"(\d{1,6})[a-z]?", query.numbers[-1])):
        spans = (own for street in query.streets for own in known.spans.get(street, []))
        quality, number = "interpolated", int(digits[1])
        houses = [
            House("", own.street, own.point_of(number), postcode=own.postcode)
            for own in spans
            if own.holds(number)
        ]
    if not houses:
        return _street_only(known, query)
    fitting = _in_that_town(known, houses, query)
    point = _one_place([own.point for own in fitting])
    is_settled = any(query.postcode and own.postcode == query.postcode for own in fitting)
    if point and (is_settled or not _has_rival(known, query, point, is_whole=is_whole)):
        return Found(quality, (point,))
    return Found("several", _guesses([own.point for own in fitting or houses]))


def _numbered(known: Gazetteer, street: str, numbers: list[str]) -> list[House]:
    """The houses of that very number, or else of 12 for 12A, or of 12A for 12."""
    houses, last = known.houses.get(street, {}), numbers[-1]
    bare = re.sub(r"(?<=\d)([a-z]|1/2)$", "", last)
    for number in *numbers, numbers_in(last)[0], bare:
        if number in houses:
            return houses[number]
    return [own for letter in "abcd" * last.isdigit() for own in houses.get(last + letter, [])]


def _in_that_town(known: Gazetteer, houses: list[House], query: _Query) -> list[House]:
    """Without those of another postcode, or of another town where that tells them apart."""
    if query.postcode:
        if same := [own for own in houses if own.postcode == query.postcode]:
            return same
        houses = [own for own in houses if not own.postcode]
    town = {own for own in query.town if len(own) > 2 and own.isalpha() and own not in REGIONS}
    if same := [own for own in houses if town & set(words_in(own.town))]:
        return [own for own in houses if own in same or not own.town]
    named = town & known.towns.keys()
    return [
        own
        for own in houses
        if not (town and own.town) or any(known.is_by_town(word, own.point) for word in named)
    ]


def _has_rival(known: Gazetteer, query: _Query, point: Point, *, is_whole: bool) -> bool:
    """Whether another street of that name might have the number, without the map saying so."""
    if len(query.streets) > 1 and not is_whole:
        return True
    pieces = [(street, own) for street in query.streets for own in known.pieces(street)]
    if known.is_complete or len(pieces) < 2:
        return False
    ours = [near for _, own in pieces if _is_near(point, own) for near in own] or [point]
    return not all(
        _is_near(point, own) or _are_in_line(ours, own) or _rules_out(known, street, own, query)
        for street, own in pieces
    )


def _are_in_line(one: list[Point], other: list[Point]) -> bool:
    """As are the pieces of one street in a grid, which share their numbering."""
    ours, theirs = map(Flat(one[0]).meters, (one, other))
    link = theirs.mean(axis=0) - ours.mean(axis=0)
    axes = [
        np.linalg.svd(own - own.mean(axis=0), full_matrices=False)[2][0] for own in (ours, theirs)
    ]
    return all(abs(own @ link) > IN_LINE * np.hypot(*link) for own in axes)


def _is_near(point: Point, piece: list[Point]) -> bool:
    return bool(np.hypot(*Flat(point).meters(piece).T).min() < 2 * ONE_PLACE_METERS)


def _rules_out(known: Gazetteer, street: str, piece: list[Point], query: _Query) -> bool:
    """Whether a street's own houses show that the address is not on it."""
    points = set(piece)
    houses = {
        key: own
        for key, some in known.houses.get(street, {}).items()
        for own in some
        if own.point in points
    }
    towns = {word for own in houses.values() for word in words_in(own.town)}
    if towns and query.town & known.towns.keys() and not set(query.town) & towns:
        return True
    numbers = [int(key) for key in houses if key.isdecimal()]
    digits = re.match(r"\d+", query.numbers[-1])
    if not digits:  # a house's name is its own
        return True
    if len(numbers) < 3:
        return False
    is_outside = not min(numbers) <= int(digits[0]) <= max(numbers)
    return is_outside or len(numbers) > WELL_MAPPED * (max(numbers) - min(numbers))


def _street_only(known: Gazetteer, query: _Query) -> Found:
    """The guess is at the nearest number, or else in the middle of each street of that name."""
    digits = re.match(r"\d{1,6}", "".join(query.numbers[-1:]))
    numbered = [
        (abs(int(key) - int(digits[0])) + 20 * ((int(key) - int(digits[0])) % 2), some[0].point)
        for street in query.streets
        for key, some in known.houses.get(street, {}).items()
        if digits and key.isdecimal()
    ]
    pieces = [own for street in query.streets for own in known.pieces(street)]
    middles = [sorted(own)[len(own) // 2] for own in pieces]
    is_one = numbered and len(pieces) == 1
    return Found("street only", _guesses([min(numbered)[1]] if is_one else middles))


def _corner(known: Gazetteer, address: Address) -> Found | None:
    text = re.sub(r"^(?:corner|cnr) (?:of )?", "", "".join(address.parts[:1]))
    points: list[Point] = []
    has_streets = False
    for mark in CORNER.finditer(text):
        one, other = (_named(known, own) for own in (text[: mark.start()], text[mark.end() :]))
        has_streets |= bool(one and other)
        for ours, theirs in product(one, other):
            nodes, others = known.roads.get(ours, {}), known.roads.get(theirs, {})
            points += [nodes[node] for node in nodes if ours != theirs and node in others]
    if not points:
        return Found("none") if has_streets and not NUMBER.match(text) else None
    if _one_place(points):
        x, y = np.mean(points, axis=0).tolist()
        return Found("exact", ((x, y),))
    return Found("several", _guesses(points))


def _named(known: Gazetteer, text: str) -> list[str]:
    words, names = words_in(text), known.names
    return [*names.exactly(words), *names.in_part(words)] or names.but_for_a_slip(words)


def _one_place(points: list[Point]) -> Point | None:
    """The middle one of them, if the others are near it."""
    if len(points) < 2:
        return points[0] if points else None
    meters = Flat(points[0]).meters(points)
    middle = int(np.hypot(*(meters - meters.mean(axis=0)).T).argmin())
    return (
        points[middle] if np.hypot(*(meters - meters[middle]).T).max() <= ONE_PLACE_METERS else None
    )


def _guesses(points: list[Point]) -> tuple[Point, ...]:
    kept: list[Point] = []
    for point in points:
        if len(kept) < MOST_GUESSES and not (kept and _is_near(point, kept)):
            kept.append(point)
    return tuple(kept)
