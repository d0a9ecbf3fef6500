"""Find the known streets that a typed name may mean."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from rapidfuzz import process
from rapidfuzz.distance import OSA

from solver.model.route_names import Route, are_one_road, parse_route, routes_meant
from solver.model.street_spelling import (
    DIRECTIONS,
    STREET_TYPES,
    Words,
    shortened_keys,
    standard_spelling,
    street_key,
)
from solver.model.student import Quality

MIN_TYPO_WORD_LENGTH = 3
"""A difference in a shorter word, as in "Avenue A" and "Avenue B", makes another name."""
COMMON_STREET_WORDS = (
    "ash bay bear bell birch blake brook cliff cook dale dean deer dell dove east elk elm fair "
    "fern fir ford fox gale gate glen gold hale hall ham hart high hill holly hope king lake lark "
    "lee lime long lord love main mall maple marsh mead mill moor moss new oak old park peach pear "
    "pearl pine pond pool port reed ridge river rock rose ross sand vale vine wall ward wash water "
    "well west wood york alden angel angle barn brain brian carter crater dairy lamond sliver"
)
"""A name with one of these words is as likely to be a street missing from the map as a typo."""


@lru_cache(maxsize=50_000)
def key_of_street(words: Words) -> str:
    """Return a key that is the same for every correct spelling of a street's or a route's name."""
    route = parse_route(words)
    return route.key if route else street_key(words)


def direction_form(words: Words) -> tuple[str, ...]:
    """Return what `key_of_street` ignores about a name's direction, though it may matter.

    N Elm St and Elm St N have different forms, and so do E St and East St.
    """
    if len(words) == 2 and not parse_route(words):
        return tuple(word for word in words if word in DIRECTIONS and len(word) == 1)
    return ("first",) if words and words[0] in DIRECTIONS else ()


class StreetNames:
    """Matches a typed street name to known streets, which it returns as `key_of_street` keys."""

    def __init__(self, names: Iterable[Words]) -> None:
        self._full_names: dict[str, Words] = {}
        self._keys_by_spelling = defaultdict[str, set[str]](set)
        self._keys_by_shortened_name = defaultdict[str, set[str]](set)
        self._routes_by_digits = defaultdict[str, dict[str, Route]](dict)
        self._words_by_key = defaultdict[str, set[str]](set)
        self._routes: dict[str, Route] = {}
        self._direction_forms = defaultdict[str, set[tuple[str, ...]]](set)
        for words in names:
            key = key_of_street(words)
            self._direction_forms[key].add(direction_form(words))
            if route := parse_route(words):
                self._routes[key] = self._routes_by_digits[route.digits][key] = route
                continue
            self._full_names[key] = standard_spelling(words)
            self._words_by_key[key].update(self._full_names[key])
            for spelling in _usual_spellings(words):
                self._keys_by_spelling[spelling].add(key)
            for shortened in shortened_keys(words):
                self._keys_by_shortened_name[shortened].add(key)
        self._spellings = list(self._keys_by_spelling)
        self._real_words = set(COMMON_STREET_WORDS.split()).union(*self._full_names.values())

    def has_two_forms(self, street: str) -> bool:
        """Return whether a key stands for two known names, such as N Elm St and Elm St N."""
        return len(self._direction_forms.get(street, ())) > 1

    def is_written_like(self, words: Words, street: str) -> bool:
        """Return whether a typed name has its direction at the same end as a known street."""
        return direction_form(words) in self._direction_forms.get(street, ())

    def lacks_direction(self, words: Words, streets: list[str]) -> bool:
        """Return whether a typed name leaves out a direction that all of these streets have."""
        typed = set(standard_spelling(words))
        left_out = (set(self._full_names[street]) - typed for street in streets)
        return all(not missing.isdisjoint(DIRECTIONS) for missing in left_out)

    def are_one_street(self, streets: list[str]) -> bool:
        """Return whether these keys are one street's, which a route with two names may have."""
        routes = [self._routes[street] for street in streets if street in self._routes]
        return len(streets) == 1 or (len(routes) == len(streets) and are_one_road(routes))

    def quality_of_typo(self, words: Words, streets: list[str]) -> Quality:
        """Say how surely a typed name is a slip for the `streets` that are one letter from it.

        It may be a real street that is not known, as Marlin is to Martin. So only two swapped
        letters or a slip in the street's type is "respelt", and only if the result is no name.
        """
        known_words = set[str]().union(*(self._words_by_key[street] for street in streets))
        typed_words = standard_spelling(words)
        differing_words = set(typed_words) - known_words
        if differing_words & self._real_words:
            return "several"
        is_slip = all(
            any(sorted(word) == sorted(known) for known in known_words)
            or (word == typed_words[-1] and self._differ_only_in_type(typed_words, streets))
            for word in differing_words
        )
        return "respelt" if is_slip else "close"

    def _differ_only_in_type(self, typed_words: Words, streets: list[str]) -> bool:
        """Return whether a typed name is the same as these streets' up to their types."""
        names = [self._full_names[street] for street in streets]
        return all(name[:-1] == typed_words[:-1] and name[-1] in STREET_TYPES for name in names)

    def exact_matches(self, words: Words) -> list[str]:
        """Return the street with this name, however it is abbreviated, or an empty list.

        A route such as "Hwy 61" may give several.
        """
        if route := parse_route(words):
            known = self._routes_by_digits.get(route.digits, {}).values()
            if meant := routes_meant(route, known):
                return sorted(other.key for other in meant)
        key = street_key(words)
        return [key] if key in self._full_names else []

    def partial_matches(self, words: Words) -> list[str]:
        """Return the known streets that a typed name may mean if it lacks a type or direction.

        `words` are the name's words. For example, "Elm" matches N Elm St.
        """
        return sorted(self._keys_by_shortened_name.get("".join(standard_spelling(words)), ()))

    def typo_matches(self, words: Words) -> list[str]:
        """Return the known streets that are one typo away from a typed name.

        A street with another number, compass direction or type (such as Rd for St) does not count.
        """
        if parse_route(words):
            return []
        similar_keys = {
            key
            for typed in _usual_spellings(words)
            for spelling, _, _ in process.extract(
                typed, self._spellings, scorer=OSA.distance, score_cutoff=1, limit=None
            )
            for key in self._keys_by_spelling[spelling]
        }
        typed_name = standard_spelling(words)
        return sorted(
            key for key in similar_keys if _may_differ_by_typo(typed_name, self._full_names[key])
        )


def _usual_spellings(words: Words) -> set[str]:
    """Return the usual spellings of a street's name, without spaces, for finding typos.

    They are as given, in full, abbreviated, and with only the last word abbreviated.
    """
    abbreviated = standard_spelling(words, short=True)
    last_word_abbreviated = (*words[:-1], *abbreviated[-1:])
    return {
        "".join(name)
        for name in (words, standard_spelling(words), abbreviated, last_word_abbreviated)
    }


def _may_differ_by_typo(typed: Words, known: Words) -> bool:
    """Return whether the words in which two street names differ could be a typing mistake.

    They cannot if a direction was typed, if a number differs, if one street type stands for
    another, or if the known word is very short.
    """
    only_typed, only_known = set(typed) - set(known), set(known) - set(typed)
    if not (only_typed and only_known):
        return False
    if only_typed & set(DIRECTIONS) or not all(word.isalpha() for word in only_typed | only_known):
        return False
    if only_known <= set(DIRECTIONS) and max(map(len, only_typed)) == 1:
        return False  # In "12 B Elm St", B is the house's letter.
    if only_typed & set(STREET_TYPES) and only_known & set(STREET_TYPES):
        return False
    return max(map(len, only_known)) >= MIN_TYPO_WORD_LENGTH
