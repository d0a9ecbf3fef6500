"""What a heading means: whom it speaks of, and what it says of them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from solver.io.reading.fields import PLACE_FIELDS
from solver.io.reading.vocabulary import ENGLISH, english, index, mentions
from solver.model.district import Period


class Meaning(NamedTuple):
    subject: str
    """"school", "stop", "student", "afternoon", "other" for one that is unknown, or nothing."""
    attribute: str


SUBJECTS = index(
    {
        "school": "school schools sch schl campus building site ep destination attendance",
        "stop": "stop stops busstop pickup",
        "student": "student pupil rider child passenger home house residence",
    }
)
SUBJECT_WORDS = tuple(SUBJECTS)
FILLER = index(
    {
        "": "of the at per in bus time tm active assigned attending attended s total eligible "
        "legal",
        "place": "decimal degrees deg dd wgs wgs84 84 coord coordinate gps geo geocode geocoded "
        "utm grid epsg nad83 nad etrs89 osgb bng itm lambert l93 sp stateplane",
        "unit": "ft feet usft us m metres meters metros meter km kilometres kilometers mi miles "
        "min mins minutes minuten minutos sec secs seconds h hr hrs hours hhmm hh mm after "
        "since midnight",
    }
)
ATTRIBUTES = index(
    {
        "id": "id code number no num nr key identifier",
        "spare_id": "featureid objectid fid",
        "name": "name fullname",
        "address": "address description desc intersection label corner",
        "latitude": "latitude lat ylat laty",
        "longitude": "longitude lon long lng xlon lonx xlong",
        "position": "latlon latlng latlong latitudelongitude coordinates coords position location "
        "point geometry geom wkt latandlon lonlat lnglat longlat longitudelatitude",
        "x": "x easting pointx xcoord xeasting eastingx",
        "y": "y northing pointy ycoord ynorthing northingy",
        "students": "count load headcount ridership demand boardings boarding pax qty quantity on "
        "ons pickups",
        "start_time": "start starts starttime bell belltime bellstart startbell ambell bellam "
        "amstart startam firstbell opens opening begin begins am daystart startday classstart "
        "classesbegin",
        "end_time": "end ends endtime dismissal dismiss dismissalbell bellend endbell pmbell "
        "bellpm pmend endpm pmdismissal lastbell finish release closes closing pm dayend endday "
        "classend classesend finalbell",
        "am_earliest": "amearliest amearly earliestarrival earliestam",
        "am_latest": "amlatest amlate latestarrival latestam",
        "pm_earliest": "pmearliest pmearly earliestdeparture earliestloading earliestpm",
        "pm_latest": "pmlatest pmlate latestdeparture latestloading latestpm",
        "max_ride_minutes": "maxride maximumride ridelimit longestride maxriding maxtransport "
        "ridemax maxrideduration maxridelength",
        "riders_per_seat": "ridersseat studentsseat pupilsseat seatriders ridersbench "
        "studentsbench riderstoaseat studentstoaseat toaseat toseat passengersseat",
        "group": "group groups groupname groupid sharegroup sharinggroup sharedgroup tripgroup "
        "sharedtripgroup sharedtrips sharetrips campusgroup",
        "earlier_minutes": "earlier maxearlier",
        "later_minutes": "later maxlater",
        "curb_side": "curbside kerbside doorside sameside curbsideonly kerbsideonly doorsideonly "
        "rightsideonly nocross nocrossing notcross",
        "personal": "firstname lastname surname givenname familyname first last lastfirst "
        "namelastname dob birthdate dateofbirth datebirth",
        "grade": "grade gradelevel gr",
        "trip": "trip",
        "day": "day dayweek",
        "period": "ampm pmam period direction runtype triptype routetype tofrom inout amorpm "
        "shift sentido sens richtung leg",
    }
)
PEOPLE = r"(student|rider|pupil|kid|passenger|child)"
COUNT = re.compile(
    rf"(number|no|num|nr|count)?({PEOPLE}s|children)(number|no|count|boarding|waiting|riding|on)?"
    rf"|(number|no|num|nr|count){PEOPLE}|{PEOPLE}(count|load|qty)"
)
COUNTED = "students riders pupils kids children passengers pax count load boardings ridership total"
"""Words that leave no doubt that a column of numbers counts people."""
SEATED = "ambulatory amb ambul seated regular reg general gen gened mainstream standard"
GROUPS = (
    f"{SEATED} boys girls male female sped special sen ese courtesy paid paying hazard elementary "
    "elem middle high primary secondary prek kindergarten kg grades grade gr k ed education es "
    "ms hs"
)
RUNNING = "cumulative cum running accumulated aboard onboard progressive acumulado cumul"
TRANSPORT = (
    "transport ride rides riding eligibility eligible elig status active inactive ineligible walk "
    "withdrawn mode opt optout exit leaving"
)
RIDING = (
    f"{TRANSPORT} bus route run rider riders transported am pm pickup dropoff student pupil school "
    "stop enroll enrol enrollment enrolment date type method code number no num nr id name flag "
    "indicator assigned assignment approved required requested request needed entitled entitlement "
    "uses use takes is has will does not non opted car y yes of for by the in out home today"
)
"""A heading says who rides only if it has no other words than these."""
NEEDING = "need", "needs", "requires", "wants"
"""They ask who rides in "Needs transport", but not in "Transport needs"."""
HARMLESS = (
    "zip zipcode postal postcode street address city state phone telephone tel fax email mobile "
    "cell route run bus vehicle seq sequence order id number no code year age grade tier zone "
    "district gender sex distance dist miles mile km capacity seats driver teacher homeroom room "
    "guardian parent contact mother father relationship custody primary emergency office updated "
    "created modified date score accuracy elevation altitude z fid objectid iep ell 504 lunch "
    "principal language dwell duration minutes seconds tessellate extrude visibility"
)
"""A heading with one of these words is no cause for doubt, whatever is under it."""
YEAR = re.compile(r"(?<!\d)(?:(?:20)?[2-9]\d ?[-/–_] ?(?:20)?[2-9]\d|20\d\d)(?!\d)")
GRADE = re.compile(r"(grade |gr |year )?(pk|tk|k|[1-9]|1[0-2])(st|nd|rd|th)?( grade)?")
CUT_SHORT = 10
"""A shapefile cuts its headings to this many letters."""
WHOLE_WORDS = "students count name latitude longitude dismissal number time code wheelchair start"


def period_of(text: str) -> Period | None:
    """The one period that a heading or a title speaks of."""
    am, pm = mentions(text, "am"), mentions(text, "pm")
    return None if am == pm else "am" if am else "pm"


def speaks_of_riding(heading: str) -> bool:
    """Whether all its words do. "Bus rider" says who rides; "Bus aide" and "IEP status" do not."""
    words = english(re.sub(r"[(\[].*", "", heading[:100]))
    needs = next((at for at, word in enumerate(words[:-1]) if word in NEEDING), None)
    rest = {word for at, word in enumerate(words) if at != needs and not word.isdigit()}
    is_about = mentions(heading, f"{TRANSPORT} bus route run rider enrollment enrolment")
    return is_about and rest <= set(RIDING.split())


def meaning_of(heading: str) -> Meaning | None:
    """A remark in brackets counts where it helps, as in "Bell (PM)", and is dropped otherwise."""
    words = english(heading)
    if sorted(words) in (["am", "bus"], ["bus", "pm"]):
        return _of_a_period(heading)
    if GRADE.fullmatch(" ".join(words)):
        return Meaning("", "more_students")
    return (
        _meaning(words)
        or _wheelchairs(heading)
        or _qualified(heading)
        or _of_a_period(heading)
        or _meaning(english(re.sub(r"[(\[].*", "", heading[:100])))
        or _meaning(english(YEAR.sub("", heading[:100])))
        or (_completed(words) if len(heading) == CUT_SHORT else None)
        or _by_key_word(heading)
    )


def _meaning(words: Sequence[str]) -> Meaning | None:
    if tuple(words) in (("gps",), ("coordinate",)):
        return Meaning("", "position")
    if set(words) - {"number", "count"} == {"total"}:
        return Meaning("", "total")
    if tuple(words[-1:]) == ("total",) and "".join(words[:-1]) in ("student", "rider"):
        return Meaning("", "students")
    if "assigned" in words and set(words) <= {"assigned", "number", "total"}:
        return Meaning("", "students")
    words = [word for word in dict.fromkeys(words) if word not in FILLER]
    if len(words) > 1 and words[0] in SUBJECTS and SUBJECTS[words[0]] == SUBJECTS.get(words[1]):
        words = words[1:]  # as in "Destination School"
    if COUNT.fullmatch("".join(word for word in words if word != "stop")):
        return Meaning("", "students")
    joined = "".join(words)
    if joined in ATTRIBUTES:
        return Meaning("", ATTRIBUTES[joined])
    if not (joined.startswith(SUBJECT_WORDS) or joined.endswith(SUBJECT_WORDS)):
        return None
    for word, subject in SUBJECTS.items():
        if joined == word:
            is_vague = word in ("pickup", "home", "house", "stops", "attendance")
            return None if is_vague else Meaning(subject, "itself")
        for rest in joined.removeprefix(word), joined.removesuffix(word):
            if rest != joined and rest in ATTRIBUTES:
                return Meaning(subject, ATTRIBUTES[rest])
    return None


def _wheelchairs(heading: str) -> Meaning | None:
    """ "Students incl. wheelchairs" counts students, and "of which wheelchairs" does not."""
    words = english(heading)
    if "wheelchair" not in words or mentions(heading, "accessible access"):
        return None
    before = words[: words.index("wheelchair")]
    if {"non", "not", "no", "excl", "excluding", "without", "sans", "sin", "ohne"} & set(
        before[-1:]
    ):
        is_count = before != ("no",)
    else:
        is_count = "including" in before[1:] and not re.search(r"(?i)which|dont|davon", heading)
    period = period_of(heading)
    return Meaning(
        "", "wheelchairs" if not is_count else f"{period}_students" if period else "students"
    )


def _qualified(heading: str) -> Meaning | None:
    """A database's name for a column, after that of its table."""
    *tables, column = re.split(r"\.|__|::|!", heading[:100].strip("."))
    meaning = meaning_of(column) if tables and not period_of(" ".join(tables)) else None
    if meaning == ("", "personal") and not mentions(tables[-1], "student students pupil pupils"):
        return None  # a guardian's, most likely
    if not meaning or meaning.subject or meaning.attribute not in (*PLACE_FIELDS, "id", "name"):
        return meaning
    words = [word.removesuffix("s") for word in english(tables[-1])]
    subject = next((SUBJECTS[word] for word in words if word in SUBJECTS), "")
    return (
        Meaning(subject, meaning.attribute)
        if subject or meaning.attribute in PLACE_FIELDS
        else None
    )


def _completed(words: Sequence[str]) -> Meaning | None:
    known = [*WHOLE_WORDS.split(), *(own for own in ENGLISH if words and len(words[-1]) > 4)]
    wholes = (own for own in known if words and own.startswith(words[-1]))
    headings = (" ".join([*words[:-1], whole]) + " " * CUT_SHORT for whole in wholes)
    return next(filter(None, map(meaning_of, headings)), None)


def _of_a_period(heading: str) -> Meaning | None:
    period = period_of(heading) or ("pm" if mentions(heading, "dropoff") else None)
    words = [
        word for word in english(heading) if word not in ("am", "pm", "pickup", "dropoff", "out")
    ]
    if not period:
        return None
    rest = _meaning(words) or Meaning("", "")
    if rest.attribute in PLACE_FIELDS:
        return Meaning("stop" if period == "am" else "afternoon", rest.attribute)
    if rest.attribute in ("students", "total") or (rest == ("", "id") and "bus" not in words):
        return Meaning("", f"{period}_students")
    if mentions(heading, GROUPS) and not mentions(heading, "bell start end dismissal time"):
        return Meaning("", "more_students")
    names_stops = "stop" in words and set(words) <= {*RIDING.split(), *ATTRIBUTES}
    if names_stops or speaks_of_riding(heading):
        return Meaning("", f"{period}_rides")
    return None


def _by_key_word(heading: str) -> Meaning | None:
    """What one word of an otherwise unknown heading suggests. The values must bear it out."""
    words = english(heading)
    subject = next((SUBJECTS[word] for word in words if SUBJECTS.get(word) == "school"), "other")
    axes = {ATTRIBUTES[word] for word in words if word in ATTRIBUTES} & set(PLACE_FIELDS)
    if len(axes - {"position"}) == 1:
        return Meaning(subject, min(axes - {"position"}))
    if mentions(heading, RUNNING) or "on board" in " ".join(words):
        return Meaning("", "total")
    rest = [word for word in words if not mentions(word, GROUPS) and not word.isdigit()]
    named = _meaning(rest) if rest else Meaning("", "students")
    if mentions(heading, GROUPS) and named == ("", "students") and words != ("grades",):
        return Meaning("", "more_students")
    if not mentions(heading, TRANSPORT) or not speaks_of_riding(heading):
        return None
    way = " ".join(
        word for word in words if word not in ("transport", "mode", "type", "method", "code")
    )
    return Meaning("", {"in": "am_rides", "out": "pm_rides", "home": "pm_rides"}.get(way, "rides"))
