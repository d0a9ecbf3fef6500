"""Look up a typed address in a gazetteer, as a corner or else as a house.

A wrong point that nobody notices is worse than no point. So an uncertain match gives only guesses,
for the planner to check.
"""

from solver.addresses.corner_lookup import find_intersection
from solver.addresses.gazetteer import Gazetteer
from solver.addresses.house_lookup import match_address
from solver.addresses.house_numbers import HOUSE_NUMBER
from solver.addresses.mail_forms import MAILBOX, split_urbanization
from solver.addresses.matches import AddressMatch, distinct_guesses
from solver.addresses.parsing import MAX_ADDRESS_LENGTH, parse_address
from solver.addresses.readings import with_comma_before


def geocode(gazetteer: Gazetteer, text: str) -> AddressMatch:
    """Find a typed address, or an intersection such as "Elm St & 4th Ave", among known addresses.

    The street is matched exactly if possible, then without its type or direction, and then with
    one typo. The result has one point if the match is sure, and otherwise any guesses.
    """
    text, urbanization = split_urbanization(text[:MAX_ADDRESS_LENGTH])
    text, box_count = MAILBOX.subn(",", text)
    address = parse_address(text)
    if intersection := find_intersection(gazetteer, address):
        return intersection
    if box_count and not any(map(HOUSE_NUMBER.match, address.parts)):
        return AddressMatch("none")
    found = match_address(gazetteer, address, urbanization)
    split = with_comma_before(gazetteer.town_openings, address)
    if split is None:
        return found
    # "Main St West Bend" is in West Bend. It can be on Main St West only if Bend is a town too.
    with_comma, shorter_town = split
    in_town = match_address(gazetteer, with_comma, urbanization)
    if not (found.points and shorter_town in gazetteer.first_town_words):
        return in_town
    if not in_town.points:
        return found
    return AddressMatch("several", distinct_guesses([*in_town.points, *found.points]))
