"""The parts of an address as people type it, and the spellings of a street's name."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

Words = tuple[str, ...]


def _forms(text: str) -> dict[str, tuple[str, str]]:
    """From each spelling to the long and the short one, which come first in its group."""
    groups = [own.split("/") for own in text.split()]
    return {word: (own[0], own[min(1, len(own) - 1)]) for own in groups for word in own}


TYPES = _forms(
    "street/st/str/saint road/rd avenue/ave/av/avn boulevard/blvd/boul drive/dr/drv lane/ln/la "
    "court/ct/crt place/pl terrace/ter/terr/tce circle/cir/circ close/cl/cls crescent/cres/cr "
    "square/sq parkway/pkwy/pky highway/hwy way/wy trail/trl grove/gr/grv/gro gardens/gdns "
    "park/pk alley/aly plaza/plz heights/hts loop/lp cove/cv crossing/xing parade/pde walk/wlk "
    "turnpike/tpke green/grn view/vw hill/hl rise row mews path pike run"
)
DIRECTIONS = _forms(
    "north/n/nth south/s/sth east/e west/w northeast/ne northwest/nw southeast/se southwest/sw"
)
OTHERS = _forms(
    "mount/mt fort/ft point/pt upper/upr lower/lwr route/rte/rt county/co extension/ext"
)
SPELLINGS = TYPES | DIRECTIONS | OTHERS
ORDINAL_WORDS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth"
)
ORDINALS = {word: str(number) for number, word in enumerate(ORDINAL_WORDS.split(), start=1)}
FLAT = re.compile(
    r"\b(?:ground|first|second|third|top|basement|\d+(?:st|nd|rd|th)) (?:floor|fl)\b(?: flat\b)?"
    r"|(?:\b(?:apt|apartment|flat|unit|suite|ste|room|rm|floor|lot|bldg|trlr|spc)(?![a-z]) ?#?|#) ?"
    r"(?:[a-z]?-?\d+-?[a-z]?|[a-z])\b"
)
POSTCODE = re.compile(
    r"(?<=[ ,])(?:(\d{5})(?:-\d{4})?|([a-z]{1,2}\d[a-z\d]? ?\d[a-z]{2})|([a-z]\d[a-z] ?\d[a-z]\d))"
    r"(?:[ ,]+(?:usa?|uk|united \w+|canada))?[ ,]*$"
)
ONE_NUMBER = r"\d+(?!\d|st\b|nd\b|rd\b|th\b)(?:[a-z]\b| 1/2)?"
NUMBER = re.compile(
    rf"(?:no |number )?(?:\w{{1,2}}/(?=\d+ \D))?({ONE_NUMBER}(?: ?[-;&/] ?{ONE_NUMBER})*)"
    r"(?: |$|(?=[a-z]{3}))"
)
CORNER = re.compile(r" ?(?:&|@|/|\+|\band\b|\bat\b) ?")
LONGEST = 200


class Address(NamedTuple):
    parts: list[str]
    """What the commas set apart, in lower case and without any flat or postcode."""
    postcode: str
    flats: list[str]


def parse(text: str) -> Address:
    plain = re.sub(r" +", " ", re.sub(r"[\r\n]+", ",", _plain(text[:LONGEST])))
    plain = re.sub(r"(?<=\d) to (?=\d)", "-", plain)
    postcode = found = POSTCODE.search(plain)
    if found and re.search(r"[a-z]", plain[: found.start()]):
        plain = plain[: found.start()]
    parts = (own.strip(" -") for own in FLAT.sub(",", plain).split(","))
    return Address(
        [own for own in parts if own],
        postcode_key(next(filter(None, postcode.groups()))) if postcode else "",
        list(map(number_key, FLAT.findall(plain))),
    )


def _plain(text: str) -> str:
    bare = re.sub("[\u0300-\u036f'\u2019]", "", unicodedata.normalize("NFKD", text))
    return re.sub(r"[.\t]", " ", bare.casefold().replace("\u2013", "-").replace("\u2044", "/"))


def postcode_key(text: str) -> str:
    return re.sub(r"\s|-\d{4}$", "", text.casefold())


def number_key(text: str) -> str:
    """A house's number or name, for comparing."""
    return re.sub(r"[^\w;/-]|^0+", "", _plain(text).replace("&", ";").replace(",", ";"))


def numbers_in(key: str) -> list[str]:
    """The single numbers of a building that has several, as in "81-85" or "22;24"."""
    numbers: list[str] = []
    for part in re.split("[;/]", key):
        ends = [int(own) for own in re.findall(r"\d{1,6}", part)]
        if re.fullmatch(r"\d+-\d+", part) and len(ends) == 2 and 0 < ends[1] - ends[0] <= 60:
            numbers += map(str, range(ends[0], ends[1] + 1, 2 - (ends[1] - ends[0]) % 2))
        else:
            numbers.append(part)
    return numbers


@lru_cache(maxsize=50_000)
def words_in(name: str) -> Words:
    """With "Fourth" and "4th" as "4"."""
    words = re.findall(r"[^\W_]+", _plain(name))
    return tuple(ORDINALS.get(own) or re.sub(r"(?<=\d)(st|nd|rd|th)$", "", own) for own in words)


def spelt(words: Words, *, short: bool = False) -> Words:
    """With each word in its long form, or its short one."""
    return tuple(SPELLINGS[own][short] if own in SPELLINGS else own for own in words)


def street_key(words: Words) -> str:
    """The same for every right spelling of a name. A direction may stand at either end."""
    long = spelt(words)
    if len(long) > 2 and long[0] in DIRECTIONS and long[-1] in TYPES:
        long = (*long[1:], long[0])
    return "".join(long)


def stems(words: Words) -> set[str]:
    """The keys of a name without its type, its direction or both, as "Elm" for "N Elm St"."""
    long = spelt(words)
    bare = long[:-1] if len(long) > 2 and long[-1] in DIRECTIONS else long
    bare = bare[1:] if len(bare) > 2 and bare[0] in DIRECTIONS else bare
    typeless = (own[:-1] for own in (long, bare) if len(own) > 1 and own[-1] in TYPES)
    return {"".join(own) for own in (bare, *typeless)} - {"".join(long)}
