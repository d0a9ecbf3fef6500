"""What a heading means: whom it speaks of, and what it says of them."""

import re
import unicodedata
from typing import NamedTuple


class Meaning(NamedTuple):
    subject: str
    """"school", "stop", "student", or nothing."""
    attribute: str


def _index(groups: dict[str, str]) -> dict[str, str]:
    return {word: key for key, words in groups.items() for word in words.split()}


SUBJECTS = _index(
    {
        "school": "school schools sch schl campus building site ep destination",
        "stop": "stop stops busstop pickup",
        "student": "student pupil rider child home house residence",
    }
)
FILLER = frozenset(
    {
        "of",
        "the",
        "at",
        "per",
        "in",
        "bus",
        "time",
        "current",
        "assigned",
        "attending",
        "attended",
        "decimal",
        "degrees",
        "deg",
        "dd",
        "wgs",
        "wgs84",
        "84",
        "coord",
        "coordinate",
        "gps",
        "geo",
        "s",
        "ft",
        "feet",
        "m",
        "min",
        "mins",
        "minutes",
        "hhmm",
        "hh",
        "mm",
        "total",
        "eligible",
    }
)
ATTRIBUTES = _index(
    {
        "id": "id code number no num nr key identifier",
        "spare_id": "featureid objectid fid",
        "name": "name fullname",
        "address": "address description desc intersection label corner",
        "latitude": "latitude lat ylat laty",
        "longitude": "longitude lon long lng xlon lonx xlong",
        "position": (
            "latlon latlng latlong latitudelongitude coordinates coords position location point "
            "geometry "
            "geom wkt latandlon lonlat lnglat longlat longitudelatitude"
        ),
        "x": "x easting pointx xcoord",
        "y": "y northing pointy ycoord",
        "students": "count load headcount ridership demand boardings pax qty quantity",
        "start_time": (
            "start starts starttime bell belltime bellstart startbell ambell bellam amstart "
            "startam morning morningbell morningstart firstbell opens opening begin begins am"
        ),
        "end_time": (
            "end ends endtime dismissal dismiss dismissalbell bellend endbell pmbell bellpm pmend "
            "endpm pmdismissal afternoon afternoonbell lastbell finish release closes closing pm"
        ),
        "am_earliest": "amearliest amearly earliestarrival earliestam",
        "am_latest": "amlatest amlate latestarrival latestam",
        "pm_earliest": "pmearliest pmearly earliestdeparture earliestloading earliestpm",
        "pm_latest": "pmlatest pmlate latestdeparture latestloading latestpm",
        "max_ride_minutes": "maxride maximumride ridelimit",
        "earlier_minutes": "earlier maxearlier",
        "later_minutes": "later maxlater",
        "curb_side": (
            "curbside kerbside doorside sameside curbsideonly kerbsideonly doorsideonly "
            "rightsideonly nocross nocrossing donotcross"
        ),
        "personal": (
            "firstname lastname surname givenname familyname dob birthdate dateofbirth datebirth"
        ),
        "grade": "grade gradelevel",
        "trip": "trip",
    }
)
PEOPLE = r"(student|rider|pupil|kid|passenger|child)"
COUNT = re.compile(
    rf"(number|no|num|nr|n|count)?({PEOPLE}s|children)(number|no|count|boarding|waiting|riding)?"
    rf"|(number|no|num|nr|n|count){PEOPLE}|{PEOPLE}(count|cnt|load|qty)"
)


def folded(text: str) -> str:
    """Text without its case and spacing, for comparing."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


def words_of(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:100]).replace("#", " number ")
    return re.findall(r"[a-z0-9]+", unicodedata.normalize("NFKD", spaced).lower())


def meaning_of(heading: str) -> Meaning | None:
    """A remark in brackets counts where it helps, as in "Bell (PM)", and is dropped otherwise."""
    return _meaning(words_of(heading)) or _meaning(words_of(re.sub(r"[(\[].*", "", heading[:100])))


def _meaning(words: list[str]) -> Meaning | None:
    if words in (["gps"], ["coordinate"]):
        return Meaning("", "position")
    if words[-1:] == ["total"] and "".join(words[:-1]) in ("student", "rider"):
        return Meaning("", "students")
    words = [word for word in words if word not in FILLER]
    if COUNT.fullmatch("".join(word for word in words if word != "stop")):
        return Meaning("", "students")
    joined = "".join(words)
    if joined in ATTRIBUTES:
        return Meaning("", ATTRIBUTES[joined])
    for word, subject in SUBJECTS.items():
        if joined == word:
            return (
                Meaning(subject, "itself")
                if word not in ("pickup", "home", "house", "stops")
                else None
            )
        for rest in joined.removeprefix(word), joined.removesuffix(word):
            if rest != joined and rest in ATTRIBUTES:
                return Meaning(subject, ATTRIBUTES[rest])
    return None
