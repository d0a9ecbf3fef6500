"""Which known streets a typed name may mean."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from solver.addresses.parsing import DIRECTIONS, TYPES, Words, spelt, stems, street_key

SHORTEST_WORD = 3
"""A slip in a shorter word, such as "Avenue A" for "Avenue B", is another name."""
USUAL_WORDS = (
    "ash bay bear bell birch blake brook cliff cook dale dean deer dell dove east elk elm fair "
    "fern fir ford fox gale gate glen gold hale hall ham hart high hill holly hope king lake lark "
    "lee lime long lord love main mall maple marsh mead mill moor moss new oak old park peach pear "
    "pearl pine pond pool port reed ridge river rock rose ross sand vale vine wall ward wash water "
    "well west wood york"
)
"""A name with one of these is as likely a street that is missing as a slip for one that is not."""


class StreetNames:
    def __init__(self, names: Iterable[Words]) -> None:
        self._words: dict[str, Words] = {}
        self._by_stem, self._by_slip = (
            defaultdict[str, set[str]](set),
            defaultdict[str, set[str]](set),
        )
        self._spellings = defaultdict[str, set[str]](set)
        for words in names:
            key = street_key(words)
            self._words[key] = spelt(words)
            self._spellings[key] |= _spellings(words)
            for stem in stems(words):
                self._by_stem[stem].add(key)
        self._real_words = set(USUAL_WORDS.split()).union(*self._words.values())
        for key, spellings in self._spellings.items():
            for shorter in {own for text in spellings for own in _with_a_letter_less(text)}:
                self._by_slip[shorter].add(key)

    def may_be_another(self, words: Words, streets: list[str]) -> bool:
        """Whether what looks like a slip for these streets is a name in its own right."""
        differing = set(spelt(words)).difference(*(self._words[own] for own in streets))
        return bool(differing & self._real_words)

    def exactly(self, words: Words) -> list[str]:
        return [key] if (key := street_key(words)) in self._words else []

    def in_part(self, words: Words) -> list[str]:
        """The streets whose names have a type or a direction that this one lacks."""
        return sorted(self._by_stem.get("".join(spelt(words)), ()))

    def but_for_a_slip(self, words: Words) -> list[str]:
        """Those one letter away, but never with another number, direction or type."""
        typed = _spellings(words)
        shorter = (own for text in typed for own in _with_a_letter_less(text))
        near = {key for own in shorter for key in self._by_slip.get(own, ())}
        return sorted(
            key
            for key in near
            if _may_be_a_slip(spelt(words), self._words[key])
            and any(_is_one_slip(ours, theirs) for ours in typed for theirs in self._spellings[key])
        )


def _spellings(words: Words) -> set[str]:
    short = spelt(words, short=True)
    return {"".join(own) for own in (words, spelt(words), short, (*words[:-1], *short[-1:]))}


def _with_a_letter_less(text: str) -> Iterator[str]:
    yield text
    yield from (text[:at] + text[at + 1 :] for at in range(len(text)))


def _is_one_slip(ours: str, theirs: str) -> bool:
    """Whether one letter is added, dropped or changed, or two have changed places."""
    at = next((n for n, (a, b) in enumerate(zip(ours, theirs, strict=False)) if a != b), None)
    if at is None:
        return abs(len(ours) - len(theirs)) <= 1
    ours, theirs = ours[at:], theirs[at:]
    swapped = ours[1:2] + ours[:1] + ours[2:]
    return theirs in (ours[1:], swapped) or theirs[1:] in (ours, ours[1:])


def _may_be_a_slip(typed: Words, known: Words) -> bool:
    ours, theirs = set(typed) - set(known), set(known) - set(typed)
    if ours & set(DIRECTIONS) or any(not own.isalpha() for own in ours | theirs):
        return False
    if ours & set(TYPES) and theirs & set(TYPES):
        return False
    return bool(theirs) and max(map(len, theirs)) >= SHORTEST_WORD and bool(ours)
