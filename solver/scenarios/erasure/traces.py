"""All by which a child can be recognized outside their own record."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from solver.model.home_stops import street_of
from solver.model.student import Student

ERASED_STUDENT = "an erased student"
ERASED_TEXT = "(erased)"
SHORTEST_ID = 5
"""A shorter id is not looked for in text, where it is more likely a bus's number or a count."""
SHORTEST_NOTE = 12
"""A shorter note, such as "Asthma", may be written anywhere about anyone."""
NUMBERED_THINGS = "bus", "route", "school", "stop", "trip"
"""After one of these words, an id or a name of one word is that thing's, and not a child's."""
EVERYDAY_NAMES = frozenset(
    re.findall(
        r"\w+",
        """an april august autumn bell bill black blue brown case chance chase cross day do drew
        east faith field ford friday go grace grant gray green hall he hill hope house january joy
        june lane little long love major march mark max may miles monday north park pat ray rose
        short small so south spring street summer sunday van walker way west white will winter
        young""",
    )
)
"""Names that a note may use as plain words, as in "May not be left alone"."""


class Scrubber:
    """Replaces whole phrases in a text. Case matters only for a phrase of one word."""

    def __init__(self, replacements: Mapping[str, str], spared: Iterable[str] = ()) -> None:
        """`spared` has other children's phrases, which stay even if they include one of these."""
        self._replacements = {phrase: text for phrase, text in replacements.items() if phrase}
        self._compile([*self._replacements])
        kept = {phrase for phrase in spared if self._pattern.search(phrase)}
        self._compile([*kept, *(phrase for phrase in self._replacements if phrase not in kept)])
        self._replacements |= dict.fromkeys(kept, "")

    def _compile(self, phrases: list[str]) -> None:
        self._phrases = sorted(phrases, key=len, reverse=True)
        groups = (
            f"((?i:{re.escape(phrase)}))" if " " in phrase else f"({re.escape(phrase)})"
            for phrase in self._phrases
        )
        self._pattern = re.compile(rf"(?<!\w)(?:{'|'.join(groups) or '(?!)'})(?!\w)")

    def __call__(self, text: str) -> str:
        return self._pattern.sub(self._replacement, text)

    def _replacement(self, match: re.Match[str]) -> str:
        text = self._replacements[self._phrases[(match.lastindex or 1) - 1]]
        if not text:
            return match[0]
        return text if match.start() else text[0].upper() + text[1:]


class Traces:
    """A child's keys, homes and phrases. What another child has too is that child's, and stays."""

    def __init__(self, records: Sequence[Student], others: Sequence[Student]) -> None:
        """`records` has every record of the child, and `others` those of everyone else."""
        self.keys = frozenset(record.key for record in records)
        self.labels = frozenset((record.label, record.name) for record in records)
        self.all_points = {point for record in records for point in record.points if point}
        """Every home and daycare of the child's."""
        housemates = [other for other in others if not self.all_points.isdisjoint(other.points)]
        self.own_points = self.all_points.difference(*(other.points for other in housemates))
        """Those at which no other child has ever been."""
        self.shared_addresses = {
            place.point: address
            for other in housemates
            for place in other.places
            if place.point and (address := _without_apartment(place.address))
        }
        """Another child's address for each point at which they live."""

        names = _phrases(records, _names)
        full_names = dict.fromkeys((name for name in names if " " in name), ERASED_STUDENT)
        addresses = _phrases(records, _addresses)
        houses = dict.fromkeys(filter(_names_a_house, addresses), ERASED_TEXT)
        ids = dict.fromkeys(_phrases(records, _long_id), ERASED_TEXT)
        identity = dict.fromkeys(_phrases(records, _contacts), ERASED_TEXT) | ids | houses
        own_notes = _phrases(records, _long_notes) - _phrases(others, _long_notes)
        notes = dict.fromkeys(own_notes, ERASED_TEXT)
        anything = dict.fromkeys(addresses, ERASED_TEXT) | notes | identity
        anything |= dict.fromkeys(names, ERASED_STUDENT)

        # A line of history cannot tell two children of one name apart, so neither keeps it there.
        self._other_names = _phrases(others, _names) - names
        other_addresses = _phrases(others, _addresses)
        spared = self._other_names | other_addresses | _phrases(others, _long_id)
        spared |= _phrases(others, _contacts) - names
        short_marks = ids.keys() | (names - full_names.keys())
        spared |= {f"{thing} {word}" for thing in NUMBERED_THINGS for word in short_marks}
        self._given_names = {
            word
            for word in _name_words(record.name for record in records)
            - _name_words(other.name for other in housemates)
            if word.lower() not in EVERYDAY_NAMES
        }
        self._given_name_scrubbers: dict[frozenset[str], Scrubber] = {}

        self.without_anything = Scrubber(anything, spared)
        """This is for what Bellroute wrote about the child, such as history and warnings."""
        self.without_identity = Scrubber(identity | full_names, spared)
        """This is for text about other things, so it takes only what can mean nobody else."""
        self.without_notes = Scrubber(notes)
        self.without_addresses = Scrubber(houses, other_addresses)
        self.without_name = Scrubber(ids | full_names, spared)
        """This leaves homes and phones, which another child's driver may need."""

    def is_name_shared_by(self, students: Iterable[Student]) -> bool:
        """Tell whether one of these students, or a guardian of theirs, has the child's name."""
        return any(self.without_name(name) != name for name in _names_of_families(students))

    def without_given_name(self, note: str, students: Iterable[Student]) -> str:
        """Scrub a note about these students of the child's stop or family, where "Ada" is enough.

        A name stays if one of them, or a guardian of theirs, has it too.
        """
        words = frozenset(self._given_names - _name_words(_names_of_families(students)))
        if words not in self._given_name_scrubbers:
            replacements = dict.fromkeys(words, ERASED_STUDENT)
            self._given_name_scrubbers[words] = Scrubber(replacements, self._other_names)
        return self._given_name_scrubbers[words](note)


def _phrases(
    records: Iterable[Student], phrases_of: Callable[[Student], Iterable[str]]
) -> set[str]:
    return {phrase for record in records for phrase in phrases_of(record) if phrase}


def _names(record: Student) -> Iterator[str]:
    """Yield what a screen calls a student, and the same with the family name on the other side."""
    yield record.title
    family, comma, given = record.name.partition(", ")
    if comma:
        yield f"{given} {family}"
    elif " " in record.name:
        given, _, family = record.name.rpartition(" ")
        yield f"{family}, {given}"


def _names_of_families(students: Iterable[Student]) -> Iterator[str]:
    for student in students:
        yield from (student.name, student.guardian)


def _name_words(names: Iterable[str]) -> set[str]:
    return {word for name in names for word in re.findall(r"[^\s,.;]{2,}", name)}


def _addresses(record: Student) -> Iterator[str]:
    for place in (*record.places, *(contacts.home for contacts in record.home_contacts)):
        if place.address:
            yield from (place.whole_address, place.address, _without_apartment(place.address))


def _names_a_house(address: str) -> bool:
    """Tell a house's address from a whole street or a corner, which other children use too."""
    return bool(street_of(address) or ("&" not in address and re.search(r"\b\d+\b", address)))


def _without_apartment(address: str) -> str:
    return address.partition(", Apt")[0]


def _long_id(record: Student) -> Iterator[str]:
    if len(record.id) >= SHORTEST_ID:
        yield record.id


def _contacts(record: Student) -> Iterator[str]:
    for contacts in (record.guardian, record.phone):
        yield from (contact for contact in contacts.split("; ") if len(contact) >= SHORTEST_ID)


def _long_notes(record: Student) -> Iterator[str]:
    yield from (note for note in (record.note, record.medical_alert) if len(note) >= SHORTEST_NOTE)
