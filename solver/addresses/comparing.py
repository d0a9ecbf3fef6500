"""Whether two addresses, as people typed them, name one place."""

from functools import lru_cache
from typing import NamedTuple

from solver.addresses.parsing import CORNER, Words, parse, spelt, words_in


class ParsedAddress(NamedTuple):
    house: Words
    """The house number and street, with each word in its long form and without any apartment."""
    town: Words
    postcode: str


@lru_cache(maxsize=50_000)
def parsed(text: str) -> ParsedAddress:
    parts, postcode, _ = parse(text)
    first = 2 if parts and parts[0].isdigit() else 1  # as in "12, High St"
    house, town = " ".join(parts[:first]), " ".join(parts[first:])
    return ParsedAddress(spelt(words_in(house)), words_in(town), postcode)


def is_same_address(one: str, other: str) -> bool:
    """Spelling and apartments do not count, nor does a town or postcode that only one has."""
    if one == other:
        return True
    first, second = parsed(one), parsed(other)
    towns_agree = all(a == b for a, b in zip(first.town, second.town, strict=False))
    postcodes_agree = not (first.postcode and second.postcode) or first.postcode == second.postcode
    return first.house == second.house and towns_agree and postcodes_agree


def names_one_place(text: str) -> bool:
    """Whether all who give this address live together, as with "12 Elm St" but not "Unknown"."""
    house = parsed(text).house
    has_number = len(house) > 1 and any(word[0].isdigit() for word in (house[0], house[-1]))
    is_corner = len(house) > 2 and bool(CORNER.search(text.casefold()))
    return (has_number or is_corner) and "box" not in house
