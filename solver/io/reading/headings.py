"""Work out what a column's heading means, from its words alone."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from solver.io.reading.fields import PLACE_FIELDS
from solver.io.reading.vocabulary import (
    ENGLISH,
    VOCABULARY,
    WORDS,
    english_words,
    mentions,
    word_index,
)
from solver.model.district import Period


class Meaning(NamedTuple):
    """What a heading says. "School Lat" has the subject "school" and the attribute "latitude"."""

    subject: str
    """Whom it is about: "school", "stop", "student", "afternoon" (the afternoon stop), "other"
    (someone unknown), or "" if it names nobody."""
    attribute: str
    """What it gives, which is usually a field's name. A bare "School" or "Stop" gives "itself"."""


SUBJECTS = word_index(VOCABULARY["subjects"])
SUBJECT_WORDS = tuple(SUBJECTS)
FILLER = word_index(VOCABULARY["filler"])
ATTRIBUTES = word_index(VOCABULARY["attributes"])
PEOPLE = r"(student|rider|pupil|kid|passenger|child)"
COUNT_HEADING = re.compile(
    rf"(number|no|num|nr|count)?({PEOPLE}s|children)(number|no|count|boarding|waiting|riding|on)?"
    rf"|(number|no|num|nr|count){PEOPLE}|{PEOPLE}(count|load|qty)"
)
HEADCOUNT_WORDS = WORDS["headcount"]
HARMLESS_WORDS = WORDS["harmless"]
RUNNING_TOTAL_WORDS = WORDS["running_total"]
SEATED_WORDS = WORDS["seated"]
SUBGROUP_WORDS = f"{SEATED_WORDS} {WORDS['subgroup']}"
TRANSPORT_WORDS = WORDS["transport"]
RIDING_WORDS = f"{TRANSPORT_WORDS} {WORDS['riding']}"
YEAR = re.compile(r"(?<!\d)(?:(?:20)?[2-9]\d ?[-/–_] ?(?:20)?[2-9]\d|20\d\d)(?!\d)")
GRADE = re.compile(r"(grade |gr |year )?(pk|tk|k|[1-9]|1[0-2])(st|nd|rd|th)?( grade)?")
SHAPEFILE_HEADING_LENGTH = 10
"""A shapefile cuts its headings to this many letters."""


def period_of(text: str) -> Period | None:
    """Return "am" or "pm" if a heading or title mentions just one of them, and otherwise None."""
    says_am, says_pm = mentions(text, "am"), mentions(text, "pm")
    if says_am == says_pm:
        return None
    return "am" if says_am else "pm"


def _before_brackets(heading: str) -> str:
    """Return the part of a column heading before its first "(" or "[", up to 100 characters."""
    return re.sub(r"[(\[].*", "", heading[:100])


def is_about_riding(heading: str) -> bool:
    """Return whether every word of a heading is about who rides.

    "Bus rider" is. "Bus aide" and "IEP status" are not.
    """
    words = list(english_words(_before_brackets(heading)))
    need_verb = next((word for word in words[:-1] if word in WORDS["need"].split()), None)
    if need_verb:
        words.remove(need_verb)
    if not mentions(heading, f"{TRANSPORT_WORDS} bus route run rider enrollment enrolment"):
        return False
    return {word for word in words if not word.isdigit()} <= set(RIDING_WORDS.split())


def meaning_of(heading: str) -> Meaning | None:
    """Return whom a column heading is about and what it gives, or None if not recognized.

    "School Lat" gives ("school", "latitude"). A remark in brackets counts where it helps, as in
    "Bell (PM)", and is dropped otherwise.
    """
    words = english_words(heading)
    if sorted(words) in (["am", "bus"], ["bus", "pm"]):
        return _period_meaning(heading)
    if GRADE.fullmatch(" ".join(words)):
        return Meaning("", "more_students")
    return (
        _exact_meaning(words)
        or _ride_days_meaning(heading)
        or _wheelchair_meaning(heading)
        or _database_meaning(heading)
        or _period_meaning(heading)
        or _exact_meaning(english_words(_before_brackets(heading)))
        or _exact_meaning(english_words(YEAR.sub("", heading[:100])))
        or (_truncated_meaning(words) if len(heading) == SHAPEFILE_HEADING_LENGTH else None)
        or _keyword_meaning(heading)
    )


def _exact_meaning(words: Sequence[str]) -> Meaning | None:
    """Return whom a heading is about and what it gives, if all its words are known, or None.

    The words "school" and "lat" give ("school", "latitude"). Words such as "of" are ignored.
    """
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
    if COUNT_HEADING.fullmatch("".join(word for word in words if word != "stop")):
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


def _ride_days_meaning(heading: str) -> Meaning | None:
    """Return the meaning of a heading for the weekdays of some rides, such as "PM bus days"."""
    words = set(english_words(_before_brackets(heading)))
    if "day" not in words or not words <= set(WORDS["ride_day"].split()):
        return None
    period = period_of(heading)
    if not period and words & {"dropoff", "daycare", "sitter", "aftercare"}:
        period = "pm"
    elif not period and "pickup" in words:
        period = "am"
    return Meaning("", f"{period}_days" if period else "day")


def _wheelchair_meaning(heading: str) -> Meaning | None:
    """Return whether a heading that mentions wheelchairs counts them, or counts students.

    "Students incl. wheelchairs" and "Non-wheelchair" count students; "of which wheelchairs" counts
    wheelchairs. A heading that is not about wheelchair riders gives None.
    """
    words = english_words(heading)
    if "wheelchair" not in words or mentions(heading, "accessible access"):
        return None
    before = words[: words.index("wheelchair")]
    if before and before[-1] in WORDS["negation"].split():
        counts_students = before != ("no",)  # "No. wheelchairs" is their number
    else:
        is_part = re.search(r"(?i)which|dont|davon", heading)
        counts_students = "including" in before[1:] and not is_part
    if not counts_students:
        return Meaning("", "wheelchairs")
    period = period_of(heading)
    return Meaning("", f"{period}_students" if period else "students")


def _database_meaning(heading: str) -> Meaning | None:
    """Return the meaning of a heading in a database's form, such as "student.firstName"."""
    *tables, column = re.split(r"\.|__|::|!", heading[:100].strip("."))
    meaning = meaning_of(column) if tables and not period_of(" ".join(tables)) else None
    if meaning == ("", "personal") and not mentions(tables[-1], "student students pupil pupils"):
        return None  # a guardian's, most likely
    if not meaning or meaning.subject or meaning.attribute not in (*PLACE_FIELDS, "id", "name"):
        return meaning
    words = [word.removesuffix("s") for word in english_words(tables[-1])]
    subject = next((SUBJECTS[word] for word in words if word in SUBJECTS), "")
    if subject or meaning.attribute in PLACE_FIELDS:
        return Meaning(subject, meaning.attribute)
    return None


def _truncated_meaning(words: Sequence[str]) -> Meaning | None:
    """Return the meaning of a heading whose last word a shapefile cut, such as "STOP_LATIT"."""
    if not words:
        return None
    *first_words, cut_word = words
    candidates = WORDS["often_cut"].split()
    if len(cut_word) > 4:
        candidates += ENGLISH
    # The padding keeps the completed heading from being taken for a cut one again.
    padding = " " * SHAPEFILE_HEADING_LENGTH
    for candidate in candidates:
        if candidate.startswith(cut_word):
            meaning = meaning_of(" ".join([*first_words, candidate]) + padding)
            if meaning:
                return meaning
    return None


def _period_meaning(heading: str) -> Meaning | None:
    """Return the meaning of a heading for just the morning or afternoon, such as "PM riders"."""
    period = period_of(heading) or ("pm" if mentions(heading, "dropoff") else None)
    if not period:
        return None
    period_words = "am", "pm", "pickup", "dropoff", "out"
    words = [word for word in english_words(heading) if word not in period_words]
    rest = _exact_meaning(words) or Meaning("", "")
    if rest.attribute in PLACE_FIELDS:
        return Meaning("stop" if period == "am" else "afternoon", rest.attribute)
    if rest.attribute in ("students", "total") or (rest == ("", "id") and "bus" not in words):
        return Meaning("", f"{period}_students")
    if mentions(heading, SUBGROUP_WORDS) and not mentions(heading, "bell start end dismissal time"):
        return Meaning("", "more_students")
    names_stops = "stop" in words and set(words) <= {*RIDING_WORDS.split(), *ATTRIBUTES}
    if names_stops or is_about_riding(heading):
        return Meaning("", f"{period}_rides")
    return None


def _keyword_meaning(heading: str) -> Meaning | None:
    """Guess what a column holds from a telling word, such as "latitude", in an unknown heading.

    Returns whom the column is about and what it gives, such as ("school", "latitude"), or None. The
    guess still has to be checked against the column's cells.
    """
    words = english_words(heading)
    attributes = {ATTRIBUTES[word] for word in words if word in ATTRIBUTES}
    axes = (attributes & set(PLACE_FIELDS)) - {"position"}
    if len(axes) == 1:
        if mentions(heading, "daycare childcare sitter babysitter") and not period_of(heading):
            return Meaning("afternoon", axes.pop())
        names_school = any(SUBJECTS.get(word) == "school" for word in words)
        return Meaning("school" if names_school else "other", axes.pop())
    if mentions(heading, RUNNING_TOTAL_WORDS) or "on board" in " ".join(words):
        return Meaning("", "total")
    rest = [word for word in words if not mentions(word, SUBGROUP_WORDS) and not word.isdigit()]
    rest_meaning = _exact_meaning(rest) if rest else Meaning("", "students")
    if (
        mentions(heading, SUBGROUP_WORDS)
        and rest_meaning == ("", "students")
        and words != ("grades",)
    ):
        return Meaning("", "more_students")
    if not mentions(heading, TRANSPORT_WORDS) or not is_about_riding(heading):
        return None
    direction = " ".join(
        word for word in words if word not in ("transport", "mode", "type", "method", "code")
    )
    attribute_by_direction = {"in": "am_rides", "out": "pm_rides", "home": "pm_rides"}
    return Meaning("", attribute_by_direction.get(direction, "rides"))
