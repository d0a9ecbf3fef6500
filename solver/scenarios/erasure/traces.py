"""All by which a child can be recognized outside their own record."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from solver.model.student import Student

ERASED_STUDENT = "an erased student"
ERASED_TEXT = "(erased)"
SHORTEST_ID = 5
"""A shorter id is not looked for in text, where it is more likely a bus's number or a count."""
SHORTEST_NOTE = 12
"""A shorter note, such as "Asthma", may be written anywhere about anyone."""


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

        names = dict.fromkeys(_phrases(records, _names), ERASED_STUDENT)
        addresses = dict.fromkeys(_phrases(records, _addresses), ERASED_TEXT)
        details = dict.fromkeys(_phrases(records, _details), ERASED_TEXT)
        # A text cannot tell two children of one name apart, so neither keeps it there.
        other_names = {other.title for other in others} - names.keys()
        other_addresses = _phrases(others, _addresses)
        given_names = _name_words(records) - _name_words(housemates)

        self.without_anything = Scrubber(
            details | addresses | names, other_names | other_addresses | _phrases(others, _details)
        )
        self.without_addresses = Scrubber(addresses, other_addresses)
        full_names = {name: text for name, text in names.items() if " " in name}
        self.without_name = Scrubber(full_names, other_names)
        self.without_given_name = Scrubber(dict.fromkeys(given_names, ERASED_STUDENT), other_names)
        """This is for notes about the child's own stop and family, where "Ada" is enough."""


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


def _name_words(records: Iterable[Student]) -> set[str]:
    return {word for record in records for word in re.findall(r"[^\s,.]{2,}", record.name)}


def _addresses(record: Student) -> Iterator[str]:
    for place in (*record.places, *(contacts.home for contacts in record.home_contacts)):
        if place.address:
            yield from (place.whole_address, place.address, _without_apartment(place.address))


def _without_apartment(address: str) -> str:
    return address.partition(", Apt")[0]


def _details(record: Student) -> Iterator[str]:
    """Yield a student's id, guardians, phones and notes."""
    if len(record.id) >= SHORTEST_ID:
        yield record.id
    for contacts in (record.guardian, record.phone):
        yield from (contact for contact in contacts.split("; ") if len(contact) >= SHORTEST_ID)
    yield from (note for note in (record.note, record.medical_alert) if len(note) >= SHORTEST_NOTE)
