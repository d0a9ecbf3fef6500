"""Split a typed address into its parts, and standardize the spelling of street names."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

Words = tuple[str, ...]
"""The words of a name, in lower case and without punctuation."""


def _spelling_table(text: str) -> dict[str, tuple[str, str]]:
    """Map each spelling in groups such as "avenue/ave/av" to its long form and its short form.

    The long and short forms are the first two in the group. A lone word is both.
    """
    table: dict[str, tuple[str, str]] = {}
    for group in text.split():
        spellings = group.split("/")
        long_form = spellings[0]
        short_form = spellings[1] if len(spellings) > 1 else long_form
        table |= dict.fromkeys(spellings, (long_form, short_form))
    return table


STREET_TYPES = _spelling_table(
    "street/st/str/saint road/rd avenue/ave/av/avn boulevard/blvd/boul drive/dr/drv lane/ln/la "
    "court/ct/crt place/pl terrace/ter/terr/tce circle/cir/circ close/cl/cls crescent/cres/cr "
    "square/sq parkway/pkwy/pky highway/hwy way/wy trail/trl grove/gr/grv/gro gardens/gdns "
    "park/pk alley/aly plaza/plz heights/hts loop/lp cove/cv crossing/xing parade/pde walk/wlk "
    "turnpike/tpke green/grn view/vw hill/hl rise row mews path pike run"
)
DIRECTIONS = _spelling_table(
    "north/n/nth south/s/sth east/e west/w northeast/ne northwest/nw southeast/se southwest/sw"
)
OTHER_ABBREVIATIONS = _spelling_table(
    "mount/mt fort/ft point/pt upper/upr lower/lwr route/rte/rt county/co extension/ext"
)
SPELLINGS = STREET_TYPES | DIRECTIONS | OTHER_ABBREVIATIONS
"""The long and the short form of every word in an address that may be abbreviated."""
ORDINAL_WORDS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth"
)
ORDINALS = {word: str(number) for number, word in enumerate(ORDINAL_WORDS.split(), start=1)}
APARTMENT = re.compile(
    r"\b(?:ground|first|second|third|top|basement|\d+(?:st|nd|rd|th)) (?:floor|fl)\b(?: flat\b)?"
    r"|(?:\b(?:apt|apartment|flat|unit|suite|ste|room|rm|floor|lot|bldg|trlr|spc)(?![a-z]) ?#?|#) ?"
    r"(?:[a-z]?-?\d+-?[a-z]?|[a-z])\b"
)
"""A floor, such as "2nd floor", or a unit, such as "apt 4b" or "#12"."""
ZIP_CODE = re.compile(
    r"(?<=[ ,])(?:(\d{5})(?:-\d{4})?|([a-z]{1,2}\d[a-z\d]? ?\d[a-z]{2})|([a-z]\d[a-z] ?\d[a-z]\d))"
    r"(?:[ ,]+(?:usa?|uk|united \w+|canada))?[ ,]*$"
)
"""A ZIP code, or a British or Canadian postal code, at the end or just before the country."""
ONE_NUMBER = r"\d+(?!\d|st\b|nd\b|rd\b|th\b)(?:[a-z]\b| 1/2)?"
HOUSE_NUMBER = re.compile(
    rf"(?:no |number )?(?:\w{{1,2}}/(?=\d+ \D))?({ONE_NUMBER}(?: ?[-;&/] ?{ONE_NUMBER})*)"
    r"(?: |$|(?=[a-z]{3}))"
)
"""A house number such as "12", "12a", "12 1/2" or "81-85", but not an ordinal such as "4th"."""
CORNER_SEPARATOR = re.compile(r" ?(?:&|@|/|\+|\band\b|\bat\b) ?")
"""What comes between the two streets of an intersection."""
MAX_ADDRESS_LENGTH = 200
MAX_NUMBER_SPAN = 60
"""Two numbers with a hyphen are a range of houses only if they are at most this far apart."""


class Address(NamedTuple):
    """A typed address, split into parts."""

    parts: list[str]
    """The text between the commas, in lower case and without any apartment or ZIP code."""
    zip_code: str
    apartments: list[str]


def parse_address(text: str) -> Address:
    """Split a typed address into its ZIP code, its apartment numbers and its remaining parts.

    The parts are separated by commas, line breaks or apartment numbers, and put in lower case.
    """
    plain = re.sub(r"[\r\n]+", ",", _normalize(text[:MAX_ADDRESS_LENGTH]))
    plain = re.sub(r" +", " ", plain)
    plain = re.sub(r"(?<=\d) to (?=\d)", "-", plain)
    zip_code = ""
    if match := ZIP_CODE.search(plain):
        zip_code = zip_code_key(next(filter(None, match.groups())))
        before_zip_code = plain[: match.start()]
        if re.search(r"[a-z]", before_zip_code):
            plain = before_zip_code
    parts = [part.strip(" -") for part in APARTMENT.sub(",", plain).split(",")]
    apartments = list(map(number_key, APARTMENT.findall(plain)))
    return Address([part for part in parts if part], zip_code, apartments)


def _normalize(text: str) -> str:
    """Return text in lower case, without accents or apostrophes, and with periods as spaces."""
    unaccented = re.sub("[\u0300-\u036f'\u2019]", "", unicodedata.normalize("NFKD", text))
    lowercase = unaccented.casefold().replace("\u2013", "-").replace("\u2044", "/")
    return re.sub(r"[.\t]", " ", lowercase)


def zip_code_key(text: str) -> str:
    """Standardize a ZIP or postal code for comparing: lower case, with no spaces or +4 ending."""
    return re.sub(r"\s|-\d{4}$", "", text.casefold())


def number_key(text: str) -> str:
    """Standardize a house's number or name for comparing, so "012 A" becomes "12a".

    Several numbers are separated by semicolons, as in "22;24".
    """
    return re.sub(r"[^\w;/-]|^0+", "", _normalize(text).replace("&", ";").replace(",", ";"))


def split_house_numbers(key: str) -> list[str]:
    """List the single numbers of a building that has several: "81-85" gives 81, 83 and 85."""
    numbers: list[str] = []
    for part in re.split("[;/]", key):
        ends = [int(digits) for digits in re.findall(r"\d{1,6}", part)]
        is_pair = re.fullmatch(r"\d+-\d+", part) and len(ends) == 2
        if is_pair and 0 < ends[1] - ends[0] <= MAX_NUMBER_SPAN:
            first, last = ends
            step = 1 if (last - first) % 2 else 2
            numbers += map(str, range(first, last + 1, step))
        else:
            numbers.append(part)
    return numbers


@lru_cache(maxsize=50_000)
def words_in(name: str) -> Words:
    """Split a name into lowercase words, with ordinals such as "Fourth" and "4th" as "4"."""
    words = re.findall(r"[^\W_]+", _normalize(name))
    return tuple(ORDINALS.get(word) or re.sub(r"(?<=\d)(st|nd|rd|th)$", "", word) for word in words)


def standard_spelling(words: Words, *, short: bool = False) -> Words:
    """Write out each address abbreviation, so "st" becomes "street". With `short`, abbreviate."""
    standardized = []
    for word in words:
        long_form, short_form = SPELLINGS.get(word, (word, word))
        standardized.append(short_form if short else long_form)
    return tuple(standardized)


def street_key(words: Words) -> str:
    """Return a key that is the same for every correct spelling of a street's name.

    A direction may be at either end, so "N Elm St" and "Elm Street North" have the same key.
    """
    full_name = standard_spelling(words)
    if len(full_name) > 2 and full_name[0] in DIRECTIONS and full_name[-1] in STREET_TYPES:
        full_name = (*full_name[1:], full_name[0])
    return "".join(full_name)


def shortened_keys(words: Words) -> set[str]:
    """Return the shorter ways that someone might type a street's name, each with no spaces.

    They lack its type, its direction or both: "N Elm St" gives "northelm", "elmstreet" and "elm".
    """
    full_name = standard_spelling(words)
    undirected = full_name
    if len(undirected) > 2 and undirected[-1] in DIRECTIONS:
        undirected = undirected[:-1]
    if len(undirected) > 2 and undirected[0] in DIRECTIONS:
        undirected = undirected[1:]
    untyped = [
        name[:-1] for name in (full_name, undirected) if len(name) > 1 and name[-1] in STREET_TYPES
    ]
    return {"".join(name) for name in (undirected, *untyped)} - {"".join(full_name)}
