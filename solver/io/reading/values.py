"""Numbers, places and times as people and spreadsheets write them. A bad one is a ValueError."""

import re
import unicodedata
from collections.abc import Iterable

from solver.io import limits
from solver.model.district import Point

HOUR = 3600
LARGEST = 1e9
DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+")
ANGLE = re.compile(
    r"([NSEW]?)\s*(-?[\d.,]+)\s*[°º]?\s*(?:([\d.,]+)\s*['\u2032]\s*)?(?:([\d.,]+)\s*[\"\u2033]\s*)?([NSEW]?)"
)
AXIS_LABEL = re.compile(r"(lat|lon|lng)[a-z]*\s*[:=]?\s*", re.IGNORECASE)
DATE = re.compile(r"^\d{1,4}[-/]\d{1,2}[-/]\d{1,4}[ t]")
CLOCK = re.compile(r"(\d{1,2})(?:[:.,h]?(\d\d)(?:[:.m](\d\d)(?:\.\d+)?s?)?|h)?(?:m|hrs?|h|uhr)?")
YES = frozenset(
    {"yes", "y", "true", "t", "1", "x", "✓", "✔", "required"}
    | {"sí", "si", "sim", "s", "oui", "o", "ja", "j", "vrai", "wahr", "verdadero", "verdadeiro"}
)
NO = frozenset(
    {"", "no", "n", "false", "f", "0", "-", "–", "—", "none", "n/a"}
    | {"não", "nao", "non", "nein", "faux", "falsch", "falso"}
)
ERROR = re.compile(r"#(N/A|NV|N/D|NOT CALCULATED|ERROR!?|[¡¿]?[A-Z/0_]+[!?])|Err:\d+")
"""What a spreadsheet shows for a formula that failed."""
DASHES = "-", "–", "—"
LONGEST_VALUE = 80


def quoted(text: str) -> str:
    return f'"{text[:60]}…"' if len(text) > 60 else f'"{text}"'


def number(text: str, what: str, *, decimal_comma: bool | None = True) -> float:
    """`decimal_comma` says what the comma of "1,234" is, or is None where that cannot be told."""
    if not text:
        raise ValueError(f"the {what} is missing")
    if len(text) < 10 and text.isascii() and text.isdigit():
        return float(text)
    plain = re.sub(
        r"(?<=\d)[ '\u00a0\u202f\u2019](?=\d{3}(?!\d))", "", text[:LONGEST_VALUE]
    ).replace("\u2212", "-")
    plain = plain if plain.isascii() else unicodedata.normalize("NFKC", plain)
    if "," in plain and "." in plain:
        plain = plain.replace("," if plain.rfind(".") > plain.rfind(",") else ".", "")
    elif GROUPED.fullmatch(plain) and (plain.count(",") > 1 or decimal_comma is False):
        plain = plain.replace(",", "")
    elif GROUPED.fullmatch(plain) and decimal_comma is None:
        raise ValueError(
            f"the {what} {quoted(text)} could be {plain.replace(',', '')} or "
            f"{plain.replace(',', '.')}; write one of those"
        )
    plain = plain.replace(",", ".")
    if not DECIMAL.fullmatch(plain) or abs(float(plain)) > LARGEST or len(text) > LONGEST_VALUE:
        raise ValueError(f"the {what} {quoted(text)} is not a usable number")
    return float(plain)


def is_number(text: str) -> bool:
    return bool(re.fullmatch(r"-?\d[\d.,]*", text))


def is_small_count(text: str) -> bool:
    return text in DASHES or bool(re.fullmatch(r"\d{1,3}([.,]0+)?", text, re.ASCII))


def holds_point(text: str) -> bool:
    return len(re.findall(r"\d[.,°]\s?\d", text[:200])) > 1 or text.startswith("POINT")


def comma_is_decimal(texts: Iterable[str], *, by_format: bool) -> bool | None:
    """What a comma means in these numbers, judged by any one that can be read only one way."""
    for text in texts:
        if text.count(",") > 1 or text.rfind(".") > text.rfind(","):
            return False
        if "," in text and not GROUPED.fullmatch(text):
            return True
    return by_format or None


def count(text: str) -> int:
    value = 0.0 if text in DASHES else number(text, "number of students")
    if value < 0:
        raise ValueError(f"the number of students, {text}, is negative")
    if not value.is_integer() or value > limits.STUDENTS_PER_STOP:
        raise ValueError(
            f"the number of students {quoted(text)} is not a whole number up to "
            f"{limits.STUDENTS_PER_STOP:,}"
        )
    return int(value)


def degrees(text: str, what: str) -> float:
    """Decimal degrees, or degrees, minutes and seconds, with a sign or a compass letter."""
    if len(text) < LONGEST_VALUE and DECIMAL.fullmatch(text) and abs(float(text)) <= 180:
        return float(text)
    parts = None if DECIMAL.fullmatch(text) else ANGLE.fullmatch(text[:LONGEST_VALUE].upper())
    if parts is None:
        value = number(text, what)
    else:
        value = sum(
            abs(number(part or "0", what)) / 60**power
            for power, part in enumerate(parts.groups()[1:4])
        )
        value *= -1 if parts[2].startswith("-") or {parts[1], parts[5]} & {"S", "W"} else 1
    if abs(value) > 180:
        raise ValueError(
            f"the {what} {quoted(text)} is not in degrees; for a grid or a plane, choose the "
            "columns as x and y"
        )
    return value


def position(text: str, *, longitude_first: bool = False) -> Point:
    """Longitude and latitude, from "lat, lon" or from well-known text."""
    if not text:
        raise ValueError("the latitude and longitude are missing")
    inner = text[: 2 * LONGEST_VALUE].strip("()[] ")
    if inner.upper().startswith("POINT"):
        inner, longitude_first = " ".join(inner[5:].strip("( Zz").split()[:2]), True
    if labels := AXIS_LABEL.findall(inner):
        inner, longitude_first = AXIS_LABEL.sub("", inner), labels[0].lower() != "lat"
    for separator in r"\s*[;/|]\s*", r"\s*,\s+", ",", r"\s+", r"(?<=[NS])\s+":
        parts = re.split(separator, inner)
        if len(parts) == 4 and separator == "," and " " not in inner:
            parts = [f"{parts[0]}.{parts[1]}", f"{parts[2]}.{parts[3]}"]
        if len(parts) == 2:
            latitude, longitude = parts[::-1] if longitude_first else parts
            return degrees(longitude, "longitude"), degrees(latitude, "latitude")
    raise ValueError(f"{quoted(text)} is not a point; write it as 42.36, -71.06")


def plane_point(text: str) -> Point:
    """x and y, from well-known text."""
    parts = re.fullmatch(r"POINT\s*Z?\s*\(\s*(\S+)\s+([^\s)]+)[^)]*\)", text[:200].upper())
    if not parts:
        raise ValueError(f"{quoted(text)} is not a point" if text else "the place is missing")
    return number(parts[1], "x"), number(parts[2], "y")


def points_are_minutes(texts: Iterable[str]) -> bool:
    """Whether some time here, such as 7.3 or 8.15, cannot be in decimal hours."""
    return any(re.fullmatch(r"[1-9]\d?[.,]([1-4]|(?!25|50|00)[0-5]\d)", text) for text in texts)


def time_of_day(
    text: str, what: str, *, afternoon: bool, points_are_minutes: bool = False
) -> float:
    """Seconds after midnight. No school starts before 4 or lets out before 7, so those are PM."""
    plain = DATE.sub("", text[:LONGEST_VALUE].lower())
    plain = "".join(plain.split()).removeprefix("pt")
    half = re.search(r"([ap])\.?(m\.?)?$", plain)
    plain = plain[: half.start()] if half else plain
    if re.fullmatch(r"0?[.,]\d+", plain):  # a spreadsheet's share of a day
        seconds = round(float(plain.replace(",", ".")) * 24 * HOUR)
    else:
        plain = re.sub(r"(?<=\d{3})\.0+$", "", plain)
        if re.fullmatch(r"\d\d?[.,]5", plain) and not points_are_minutes:
            raise ValueError(
                f"the {what} {quoted(text)} could be {plain[:-2]}:30 or {plain[:-2]}:50; write one "
                "of those"
            )
        # A spreadsheet drops the last zero of 7.30.
        parts = CLOCK.fullmatch(plain + "0" if re.fullmatch(r"\d\d?[.,]\d", plain) else plain)
        hour, minute, second = (int(part or 0) for part in parts.groups()) if parts else (99, 0, 0)
        if hour > 23 or minute > 59 or second > 59 or (half and half[1] == "a" and hour > 12):
            raise ValueError(
                f"the {what} {quoted(text)} is not a time; write it as 7:30 AM or 14:45"
            )
        if half and hour <= 12:
            hour = hour % 12 + 12 * (half[1] == "p")
        seconds = HOUR * hour + 60 * minute + second
    if seconds < HOUR:
        raise ValueError(f"the {what} {quoted(text)} is at midnight; write it as 7:30 AM or 14:45")
    return float(seconds + 12 * HOUR * (seconds < (7 if afternoon else 4) * HOUR))


def yes_or_no(text: str) -> bool | None:
    """None for text that is neither. An empty cell is a no."""
    word = text.strip().casefold().removesuffix(".0")
    return True if word in YES else False if word in NO else None
