"""Look up an intersection, such as "Elm St & 4th Ave", in a gazetteer."""

from itertools import product

import numpy as np

from solver.addresses.corners import CORNER_SEPARATOR, SIDE_NOTE, street_pairs
from solver.addresses.curbs import curb_point, remarks_in
from solver.addresses.gazetteer import Gazetteer
from solver.addresses.house_numbers import HOUSE_NUMBER
from solver.addresses.matches import AddressMatch, distinct_guesses, single_place
from solver.addresses.parsing import Address
from solver.addresses.readings import street_splits
from solver.model.street_spelling import words_in
from solver.model.student import Quality


def find_intersection(gazetteer: Gazetteer, address: Address) -> AddressMatch | None:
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
        if "several" in qualities or not single_place(points):
            return AddressMatch("several", distinct_guesses(points))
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
